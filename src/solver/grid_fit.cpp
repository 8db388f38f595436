#include "solver/grid_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace partonflow::detail::inline solver {
namespace {

/// Evolution soon fills in a column that starts far below the others.
constexpr double kLenientFloor = 1e-2;
constexpr double kGrading = 5;
constexpr int kMostAddedDegrees = 6;

double largest_of(const double* values, Index count) {
  double largest = 0;
  for (Index c = 0; c < count; ++c) largest = std::max(largest, std::abs(values[c]));
  return largest;
}

}  // namespace

int usual_degree(double accuracy) { return static_cast<int>(std::lround(3.4 - 1.6 * std::log10(accuracy))); }

int graded_degree(double accuracy, double share) {
  return std::clamp(static_cast<int>(std::lround(usual_degree(accuracy) + 2 * std::log10(share))), 3,
                    usual_degree(accuracy));
}

std::vector<Piece> usual_pieces(double x_min, const Demand& demand, double extra_digits_at_small_x) {
  // Tuned on the benchmark's input. Powers of 1 - x call for edges in a geometric series, and
  // powers of x for pieces of bounded width.
  constexpr double kWidest = 9.3;
  constexpr std::array<std::array<double, 5>, 5> kEdges = {{{0.13, 0.46, 1.12, 4.93, 11.5},
                                                            {0.13, 0.46, 1.12, 4.93, 11.5},
                                                            {0.13, 0.42, 1.16, 4.21, 11.5},
                                                            {0.13, 0.4, 1.16, 4.1, 11.5},
                                                            {0.13, 0.4, 1.16, 4.1, 11.5}}};
  constexpr std::array<std::array<double, 5>, 5> kDegrees = {
      {{5, 7, 6, 8, 6}, {7, 11, 8, 12, 9}, {12, 12, 11, 14, 14}, {17, 16, 15, 19, 19}, {21, 20, 18, 23, 23}}};
  // The rows are for 2, 4, 6, 8 and 10 digits. Below 3, a failed attempt costs more than is saved.
  constexpr std::array kShareOfExtraDigits = {0.0, 0.0, 0.3, 1.0, 1.0};
  const auto entry = [&](const auto& table, std::size_t k, double extra_digits = 0) {
    const double row = std::clamp((extra_digits - std::log10(demand.accuracy)) / 2 - 1, 0.5, 3.99);
    const auto below = static_cast<std::size_t>(row);
    return std::lerp(table[below][k], table[below + 1][k], row - std::floor(row));
  };
  const double u_max = -std::log(x_min);
  std::vector<Piece> pieces;
  const auto extend = [&](double to, std::size_t like) {
    const double from = pieces.empty() ? 0 : pieces.back().to;
    if (from < u_max)
      pieces.push_back({from, to * 1.15 > u_max ? u_max : to,
                        static_cast<int>(std::lround(
                            entry(kDegrees, like, kShareOfExtraDigits[like] * extra_digits_at_small_x)))});
  };
  extend(std::min({demand.u_min(), -std::log(0.9), u_max / 2}), 0);
  while (pieces.back().to < std::min(0.1, u_max))
    extend(std::min(pieces.back().to * 3.5, entry(kEdges, 0)), 1);
  for (std::size_t k = 1; k < kEdges.front().size(); ++k) extend(entry(kEdges, k), k);
  while (pieces.back().to < u_max) extend(pieces.back().to + kWidest, 3);
  return pieces;
}

std::vector<Piece> cut_at(std::vector<Piece> pieces, const std::vector<double>& x) {
  constexpr std::size_t kMostCuts = 12;
  constexpr double kNearEdge = 0.25;
  std::vector<double> cuts;
  for (const double place : std::span(x).first(std::min(x.size(), kMostCuts))) {
    const double u = -std::log(place);
    const auto piece = std::ranges::upper_bound(pieces, u, {}, &Piece::to);
    if (piece == pieces.end() || u <= piece->from) continue;
    const auto can_move = [&](double edge) {
      return std::ranges::count(cuts, edge) == 0 &&
             std::abs(edge - u) < kNearEdge * std::min(piece->width(), u);
    };
    if (piece != pieces.begin() && can_move(piece->from) && piece - 1 != pieces.begin()) {
      piece->from = piece[-1].to = u;
    } else if (piece + 1 != pieces.end() && piece != pieces.begin() && can_move(piece->to)) {
      piece->to = piece[1].from = u;
    } else {
      const auto degree = [&](double share) {
        return std::max(4, static_cast<int>(std::ceil(piece->degree * std::sqrt(share))));
      };
      const Piece first{piece->from, u, degree(piece->fraction(u))};
      *piece = {u, piece->to, degree(1 - piece->fraction(u))};
      pieces.insert(piece, first);
    }
    cuts.push_back(u);
  }
  return pieces;
}

Index node_count(const std::vector<Piece>& pieces) {
  Index count = 0;
  for (const Piece& piece : pieces) count += piece.degree;
  return count;
}

GridFitter::GridFitter(const Source& source, const Model& model, const Demand& demand, Source errors)
    : source_(source),
      errors_(std::move(errors)),
      noise_share_(std::min(demand.goal.noise_allowance / 2, 1.0)),
      follows_noise_above_(demand.goal.is_asked),
      degree_step_(demand.goal.is_asked || !demand.points.empty() ? 3 : 2),
      columns_(model.columns),
      checked_(model.checked),
      accuracy_(demand.accuracy),
      u_min_(demand.u_min()) {
  // An input may vanish near x_max; the bulk of it then sets a scale below which nothing matters.
  const std::vector<double> values =
      sample(source_, std::array{u_min_, u_min_ + 0.3, u_min_ + 0.7, u_min_ + 1.5, u_min_ + 3});
  negligible_ = 1e-250;
  for (std::size_t i = 0; i < values.size(); i += columns_) {
    negligible_ = std::max(negligible_, 1e-7 * largest_of(&values[i], checked_));
  }
  for (Index c = 0; c < checked_; ++c) {
    scales_at_u_min_.push_back(
        std::max({std::abs(values[c]), kLenientFloor * largest_of(values.data(), checked_), negligible_}));
  }
}

std::vector<double> GridFitter::sample(const Source& source, std::span<const double> u) const {
  std::vector<double> x(u.size());
  std::ranges::transform(u, x.begin(), [](double place) { return std::exp(-place); });
  std::vector<double> values(u.size() * columns_);
  source(x, values.data());
  return values;
}

double GridFitter::narrowest(double u) const { return 1e-2 * accuracy_ * std::max(u, 0.01 * u_min_); }

double GridFitter::misfit(const Piece& piece) const {
  const Chebyshev& rule = piece.rule();
  const Index first = piece.from == 0 ? 1 : 0;
  std::vector<double> u = probes_within(piece);
  for (int j = 0; j < piece.degree; ++j)
    u.push_back(piece.from + piece.width() * (rule.nodes[j] + rule.nodes[j + 1]) / 2);
  const Index tests = std::ssize(u);
  for (Index j = first; j <= piece.degree; ++j) u.push_back(piece.from + piece.width() * rule.nodes[j]);
  const std::vector<double> values = sample(source_, u);
  // The polynomial carries noise from any of its nodes to any place between them.
  std::vector<double> noise(checked_);
  const std::vector<double> errors = errors_ ? sample(errors_, u) : std::vector<double>();
  for (std::size_t i = 0; i < errors.size(); i += columns_) {
    for (Index c = 0; c < checked_; ++c) noise[c] = std::max(noise[c], errors[i + c]);
  }

  double worst = 0;
  std::array<double, kMaxDegree + 1> basis{};
  for (Index t = 0; t < tests; ++t) {
    rule.basis(piece.fraction(u[t]), basis.data());
    const double* exact = &values[t * columns_];
    const double floor = std::max(kLenientFloor * largest_of(exact, checked_), negligible_);
    std::array<double, kMostColumns> residuals{};
    std::copy_n(exact, checked_, residuals.begin());
    for (Index j = first; j <= piece.degree; ++j) {
      const double* at_node = &values[(tests + j - first) * columns_];
      for (Index c = 0; c < checked_; ++c) residuals[c] -= basis[j] * at_node[c];
    }
    for (Index c = 0; c < checked_; ++c) {
      // Above x_max only the integral of the error matters.
      const bool is_above = u[t] < u_min_;
      const double scale = is_above
                               ? scales_at_u_min_[c] * piece.degree * std::max(1.0, u_min_ / piece.width())
                               : std::max(std::abs(exact[c]), floor);
      const double forgiven = is_above && follows_noise_above_ ? 0 : noise_share_ * noise[c];
      worst = std::max(worst, std::max(std::abs(residuals[c]) - forgiven, 0.0) / scale);
    }
  }
  return worst;
}

Piece GridFitter::longest_piece(Piece piece, double tolerance) const {
  const double least = narrowest(piece.from);
  double good = piece.from;
  double bad = piece.to;
  while (true) {
    const double error = misfit(piece);
    (error <= tolerance ? good : bad) = piece.to;
    const bool is_close = error <= tolerance && error > tolerance / 3;
    if (is_close || bad - good < least / 2) break;
    piece.to = (good + bad) / 2;
  }
  piece.to = good;
  return piece;
}

std::optional<std::vector<Piece>> GridFitter::fit(const Piece& whole, double tolerance,
                                                  Index most_nodes) const {
  for (int extra = 0; extra <= kMostAddedDegrees; extra += degree_step_) {
    const Piece piece{whole.from, whole.to, std::min(whole.degree + extra, kHighestDegreeInX)};
    if (misfit(piece) <= tolerance) return std::vector{piece};
  }
  std::vector<Piece> pieces;
  double widest = whole.width();
  for (double from = whole.from; from < whole.to; from = pieces.back().to) {
    const double least = narrowest(from);
    Piece piece =
        longest_piece({from, std::min(whole.to, from + widest), usual_degree(accuracy_)}, tolerance);
    if (piece.width() < least) {
      // A step. Evolution turns it into a power of the distance, which wants pieces that grow from here.
      piece = {from, from + least, 3};
      widest = least;
    }
    widest *= kGrading;
    if (whole.to - piece.to < least) piece.to = whole.to;
    const Piece lighter{from, piece.to,
                        graded_degree(accuracy_, 10 * piece.width() / std::max(from, u_min_))};
    if (lighter.degree < piece.degree && misfit(lighter) <= tolerance) piece = lighter;
    pieces.push_back(piece);
    if (node_count(pieces) > most_nodes) return std::nullopt;
  }
  return pieces;
}

double GridFitter::peak_of(const std::vector<Piece>& pieces) const {
  double peak = 0;
  for (const Piece& piece : pieces) {
    const std::vector<double> u = probes_within(piece);
    const std::vector<double> values = sample(source_, u);
    for (std::size_t i = 0; i < u.size(); ++i)
      peak = std::max(peak, std::exp(-u[i]) * largest_of(&values[i * columns_], checked_));
  }
  return peak;
}

std::vector<Piece> GridFitter::fit(const std::vector<Piece>& pieces, Index most_nodes) {
  double negligible_share = 1e-6;
  std::optional<double> peak;
  for (double tolerance = accuracy_ / 2; tolerance < 10;) {
    std::vector<Piece> result;
    for (const Piece& whole : pieces) {
      const auto parts = fit(whole, tolerance, most_nodes - node_count(result));
      if (!parts) break;
      result.insert(result.end(), parts->begin(), parts->end());
    }
    if (!result.empty() && result.back().to == pieces.back().to) return result;
    // The tails of a narrow peak fall too fast to follow, and evolution soon covers them.
    if (!peak) peak = peak_of(pieces);
    negligible_ = std::max(negligible_, negligible_share * *peak);
    for (double& scale : scales_at_u_min_) scale = std::max(scale, negligible_);
    negligible_share = std::min(30 * negligible_share, 1e-3);
    tolerance *= 3;
  }
  return pieces;
}

}  // namespace partonflow::detail::inline solver
