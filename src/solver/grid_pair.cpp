#include "solver/grid_pair.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace partonflow::detail::inline solver {
namespace {

/// More nodes in every piece. The first is also split, as degree gains little on a power of 1 - x.
std::vector<Piece> finer(const std::vector<Piece>& pieces) {
  const Piece& first = pieces.front();
  std::vector<Piece> result = {{0, first.to / 6, first.degree / 2 + 2},
                               {first.to / 6, first.to, first.degree + 1}};
  for (const Piece& piece : std::span(pieces).subspan(1)) {
    result.push_back({piece.from, piece.to, piece.degree + 2 + piece.degree / 12});
  }
  return result;
}

/// For each place, the length of the stretch that is nearer to it than to the others.
std::vector<double> stretches_around(const std::vector<double>& places) {
  std::vector<std::size_t> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return places[i]; });
  std::vector<double> stretches(places.size(), 1e-30);
  for (std::size_t k = 1; k < order.size(); ++k) {
    const double half = (places[order[k]] - places[order[k - 1]]) / 2;
    stretches[order[k - 1]] += half;
    stretches[order[k]] += half;
  }
  stretches[order.front()] += places[order.front()];
  return stretches;
}

}  // namespace

std::vector<double> probes_within(const Piece& piece) {
  constexpr double kSpacing = 0.06;
  const auto step = [](double u) { return kSpacing / (1 + 10 * std::exp(-u)); };
  std::vector<double> probes;
  for (double u = piece.from + step(piece.from) / 2; u < piece.to;) {
    probes.push_back(u);
    u += step(u);
  }
  return probes;
}

GridPair::Targets GridPair::targets_at(const Piece& piece, Index first, std::span<const double> u) {
  Targets targets{first, std::ssize(u), {}};
  Buffer places(padded(targets.count), 0.0);
  std::ranges::transform(u, places.begin(), [&](double place) { return piece.fraction(place); });
  targets.basis.resize((piece.degree + 1) * places.size());
  piece.rule().basis(places, targets.basis.data());
  return targets;
}

GridPair::GridPair(const std::vector<Piece>& pieces) : GridPair(pieces, finer(pieces)) {}

GridPair::GridPair(const std::vector<Piece>& pieces, const std::vector<Piece>& finer_pieces)
    : main_(Grid(pieces)), check_(Grid(finer_pieces)) {
  const Grid& check = check_.grid();
  std::vector<double> u(main_.grid().u().begin() + 1, main_.grid().u().end());
  u.insert(u.end(), check.u().begin() + 1, check.u().end());
  for (Index p = 0; p < std::ssize(pieces); ++p) {
    const Index first = p == 0 ? 1 : check.first_node(p + 1);
    check_targets_.push_back(targets_at(
        pieces[p], first, std::span(check.u()).subspan(first, check.first_node(p + 2) + 1 - first)));
    const std::vector<double> probes = probes_within(pieces[p]);
    probe_targets_.push_back(targets_at(pieces[p], std::ssize(u), probes));
    u.insert(u.end(), probes.begin(), probes.end());
  }
  for (std::vector<Targets>* targets : {&check_targets_, &probe_targets_}) {
    for (std::size_t p = 1; p < pieces.size(); ++p) (*targets)[p].offset = (*targets)[p - 1].end();
  }
  const std::vector<double>& nodes = main_.grid().u();
  for (const double place : u) {
    const auto above = std::lower_bound(nodes.begin() + 2, nodes.end() - 1, place);
    nearest_nodes_.push_back(above - nodes.begin() - (place - above[-1] < *above - place ? 1 : 0));
  }
  stretches_ = stretches_around(u);
  for (const double place : u) x_.push_back(std::exp(-place));
}

std::span<const double> GridPair::sample_points(bool with_probes) const {
  return std::span(x_).first(with_probes ? std::ssize(x_) : probe_targets_.front().first);
}

void GridPair::unpack(const double* samples, Index columns, bool for_check, double* out, Index stride) const {
  const Grid& grid = (for_check ? check_ : main_).grid();
  if (for_check) samples += (main_.grid().size() - 1) * columns;
  for (Index c = 0; c < columns; ++c, out += stride) {
    out[0] = 0;
    for (Index i = 1; i < grid.size(); ++i) out[i] = samples[(i - 1) * columns + c];
    std::fill(out + grid.size(), out + grid.stride(), 0.0);
  }
}

void GridPair::unpack_nearest(const double* samples, Index columns, bool takes_mean, double* out,
                              Index stride) const {
  for (Index c = 0; c < columns; ++c) std::fill_n(out + c * stride, main_.grid().stride(), 0.0);
  std::vector<double> lengths(main_.grid().size());
  for (std::size_t i = 0; i < nearest_nodes_.size(); ++i) {
    const Index node = nearest_nodes_[i];
    lengths[node] += stretches_[i];
    const double share = stretches_[i] / lengths[node];
    for (Index c = 0; c < columns; ++c, ++samples) {
      double& value = out[c * stride + node];
      value = takes_mean ? value + share * (*samples - value) : std::max(value, *samples);
    }
  }
}

void GridPair::compare_at(const std::vector<Targets>& targets, Columns main, Columns reference, Index columns,
                          double* worst, Buffer& values) const {
  const Grid& grid = main_.grid();
  for (Index p = 0; p < grid.piece_count(); ++p) {
    const Index width = padded(targets[p].count);
    double* interpolated = values.data() + columns * targets[p].offset;
    multiply({.rows = columns,
              .depth = grid.pieces()[p].degree + 1,
              .chunks = width / kChunk,
              .left = main.values + grid.first_node(p),
              .left_row = main.stride,
              .right = targets[p].basis.data(),
              .right_row = width,
              .out = interpolated,
              .out_row = width});
    simd().raise_to_difference({interpolated, width}, {reference.values + targets[p].first, reference.stride},
                               columns, targets[p].count, worst + p, grid.piece_count());
  }
}

void GridPair::compare(Columns main, Columns check, Index columns, double* worst, Buffer& differences) const {
  differences.resize(differences_size(columns));
  compare_at(check_targets_, main, check, columns, worst, differences);
  for (const Targets& targets : check_targets_) {
    for (Index c = 0; c < columns; ++c) {
      double* row = &differences[columns * targets.offset + c * padded(targets.count)];
      std::transform(row, row + targets.count, check[c] + targets.first, row, std::minus{});
    }
  }
}

Index GridPair::differences_size(Index columns) const { return columns * check_targets_.back().end(); }

GridPair::Differences GridPair::differences_in(const Buffer& differences, Index columns, Index piece,
                                               std::optional<Index> node) const {
  // The difference oscillates from node to node, so it takes a few to show its size.
  constexpr Index kReach = 3;
  const Targets& targets = check_targets_[piece];
  Index first = 0;
  Index end = targets.count;
  if (node && piece > 0) {
    const Index middle =
        (*node - main_.grid().first_node(piece)) * targets.count / main_.grid().pieces()[piece].degree;
    first = std::clamp<Index>(middle - kReach, 0, std::max<Index>(end - kReach - 1, 0));
    end = std::min(end, std::max(middle, first) + kReach + 1);
  }
  return {{&differences[columns * targets.offset + first], padded(targets.count)}, end - first};
}

double GridPair::Differences::largest(Index column) const {
  double most = 0;
  for (Index i = 0; i < count; ++i) most = std::max(most, std::abs(rows[column][i]));
  return most;
}

double GridPair::Differences::largest(std::span<const double> weights) const {
  double most = 0;
  for (Index i = 0; i < count; ++i) {
    double sum = 0;
    for (Index c = 0; c < std::ssize(weights); ++c) sum += weights[c] * rows[c][i];
    most = std::max(most, std::abs(sum));
  }
  return most;
}

void GridPair::compare_probes(Columns main, const double* samples, Index sample_columns, Index columns,
                              double* worst) const {
  const Index points = std::ssize(x_);
  Buffer by_column(columns * points);
  for (Index i = probe_targets_.front().first; i < points; ++i) {
    for (Index c = 0; c < columns; ++c) by_column[c * points + i] = samples[i * sample_columns + c];
  }
  Buffer work(columns * probe_targets_.back().end());
  compare_at(probe_targets_, main, {by_column.data(), points}, columns, worst, work);
}

std::shared_ptr<const GridPair> GridCache::get(const std::vector<Piece>& pieces) {
  constexpr Index kMostSquaredNodes = 200'000;  // About 200 MB at NNLO.
  const std::lock_guard lock(mutex_);
  const auto found =
      std::ranges::find_if(recent_, [&](const auto& pair) { return pair->main().grid().pieces() == pieces; });
  if (found != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, found);
    return recent_.front();
  }
  recent_.push_front(std::make_shared<const GridPair>(pieces));
  Index total = 0;
  std::erase_if(recent_, [&](const auto& pair) {
    const bool is_newest = total == 0;
    total += pair->main().grid().size() * pair->main().grid().size();
    return !is_newest && total > kMostSquaredNodes;
  });
  return recent_.front();
}

}  // namespace partonflow::detail::inline solver
