#include "solver/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

namespace partonflow::detail::inline solver {
namespace {

/// Coefficients whose alternating sum is this share of their size come from a singularity at a piece's start.
constexpr double kAlternatingShare = 0.8;
/// An error oscillates within its piece, so only this much of it is left in an integral over that piece.
constexpr double kShareInIntegral = 0.3;
constexpr double kShareInOtherColumns = 0.01;
/// A piece is refined if it has this share of the strongest one's influence. Less costs nodes; more, rounds.
constexpr double kLeastShareOfBlame = 0.25;
/// Coefficients that fall faster than this converge well, so degree is cheaper than splitting.
constexpr double kGeometric = 0.55;
constexpr double kFastestDecay = 0.15;  ///< A faster one is taken for chance.
constexpr double kDigitsPerGrading = 1.3;
/// The fitter is asked for no more than this in one round, and for no more pieces.
constexpr double kLargestGainOfFit = 20;
constexpr std::size_t kMostPartsOfFit = 7;
constexpr double kDegreesPerDigitInQ = 1.4;
/// While the error in x is this many times that in Q, the second is mostly the noise of the first.
constexpr double kNoiseInQ = 30;

/// What the finer solution shows of one column in one piece, apart from errors that came from elsewhere.
struct Roughness {
  double size = 0;        ///< Of what the piece's polynomial cannot follow.
  double decay = 1;       ///< From one Chebyshev coefficient to the next.
  bool at_start = false;  ///< It sits at the piece's large-x end, as after a kink.
};

Roughness roughness_of(const Piece& piece, const Piece& finer, const double* values) {
  const std::vector<double> c = finer.rule().coefficients(values);
  const auto envelope = [&](int k) { return std::max(std::abs(c[k]), std::abs(c[k - 1])) + 1e-300; };
  const int middle = std::max(1, finer.degree / 2);
  Roughness roughness;
  roughness.decay =
      std::pow(envelope(finer.degree - 1) / envelope(middle), 1.0 / std::max(1, finer.degree - 1 - middle));

  double alternating = 0;
  double total = 0;
  for (int k = middle; k <= finer.degree; ++k) {
    const double weighted = c[k] * k * k * k;
    alternating += k % 2 == 0 ? weighted : -weighted;
    total += std::abs(weighted);
    if (k > piece.degree) roughness.size += 2 * std::abs(c[k]);
  }
  roughness.at_start = std::abs(alternating) > kAlternatingShare * total;
  return roughness;
}

struct Blame {
  double factor = 0;  ///< By which the piece's error must fall.
  Roughness roughness;
  bool from_input = false;
  bool is_steep = false;  ///< Its values span so many decades that no degree would do.
};

class Diagnosis {
 public:
  Diagnosis(const TableData& table, const Sweep& check) : layout_(*table.layout), check_(check) {
    const Grid& grid = layout_.grid();
    const Grid& finer = layout_.grids->check().grid();
    for (Index s = 0; s < std::ssize(layout_.route); ++s) {
      for (Index c = 0; c < layout_.checked; ++c) {
        for (Index p = 0; p < grid.piece_count(); ++p) {
          Roughness roughness = roughness_of(grid.pieces()[p], finer.pieces()[p + 1],
                                             check.end(s, 0)[c] + finer.first_node(p + 1));
          // Nothing has travelled yet at the input, and nothing ever does into the first piece.
          if (s == 0 || p == 0) roughness.size = table.x_error({s, 1}, c, p) / 2;
          roughness_.push_back(roughness);
        }
      }
    }
  }

  void blame(const Excess& excess, double factor, std::vector<Blame>& blames) const {
    const std::vector<Piece>& pieces = layout_.grid().pieces();
    std::vector<Blame> suspects(excess.piece + 1);
    double strongest = 0;
    for (Index p = 0; p <= excess.piece; ++p) {
      const double spacing = pieces[p].width() / pieces[p].degree;
      const double distance = pieces[excess.piece].from - pieces[p].to + pieces[excess.piece].width() / 20;
      const double reach = p == excess.piece ? 1 : kShareInIntegral * spacing / (spacing + distance);
      for (Index s = excess.slab;; s = layout_.route[s].parent) {
        for (Index c = 0; c < layout_.checked; ++c) {
          const Roughness& roughness = at(s, c, p);
          const double influence = roughness.size * reach * (c == excess.column ? 1 : kShareInOtherColumns);
          if (influence > suspects[p].factor) {
            suspects[p] = {influence, roughness, at(0, c, p).size > roughness.size / 2};
          }
        }
        if (s == 0) break;
      }
      strongest = std::max(strongest, suspects[p].factor);
    }
    if (is_steep(excess.slab, excess.piece)) {
      blames[excess.piece] = {std::max(blames[excess.piece].factor, factor), {}, false, true};
    }
    for (Index p = 0; p <= excess.piece && strongest > 0; ++p) {
      const double share = suspects[p].factor / strongest;
      suspects[p].factor = factor * share;
      if (share > kLeastShareOfBlame && suspects[p].factor > blames[p].factor && !blames[p].is_steep)
        blames[p] = suspects[p];
    }
  }

 private:
  bool is_steep(Index s, Index p) const {
    constexpr double kWidestRange = 1e3;
    const Grid& finer = layout_.grids->check().grid();
    const auto largest = [&](Index slab, Index node) {
      double size = 0;
      for (Index c = 0; c < layout_.checked; ++c)
        size = std::max(size, std::abs(check_.end(slab, 0)[c][node]));
      return size;
    };
    return std::ranges::any_of(std::array<Index, 2>{s, layout_.route[s].parent}, [&](Index slab) {
      const auto [low, high] =
          std::minmax({largest(slab, finer.first_node(p + 1)), largest(slab, finer.first_node(p + 2))});
      return low > 0 && high > kWidestRange * low;
    });
  }

  const Roughness& at(Index s, Index c, Index p) const {
    return roughness_[(s * layout_.checked + c) * layout_.grid().piece_count() + p];
  }

  const Layout& layout_;
  const Sweep& check_;
  std::vector<Roughness> roughness_;
};

/// Pieces that shrink geometrically towards the start.
std::vector<Piece> graded(Piece piece, double factor, double accuracy) {
  constexpr double kRatio = 4;
  const int levels = std::clamp(1 + static_cast<int>(std::log10(factor) / kDigitsPerGrading), 1, 3);
  piece.degree = std::min(piece.degree + 1, usual_degree(accuracy));
  std::vector<Piece> parts = {piece};
  for (int level = 0; level < levels; ++level) {
    const Piece whole = parts.front();
    const double cut = whole.from + whole.width() / kRatio;
    parts.front().from = cut;
    parts.insert(parts.begin(), {whole.from, cut, std::max(whole.degree - 2, 4)});
  }
  return parts;
}

std::vector<Piece> halves(const Piece& piece, double accuracy) {
  const double middle = piece.to < 1 ? std::sqrt(piece.from * piece.to) : (piece.from + piece.to) / 2;
  const int degree = std::min(piece.degree, usual_degree(accuracy) + 2);
  return {{piece.from, middle, degree}, {middle, piece.to, degree}};
}

std::vector<Piece> refined(const Piece& piece, const Blame& blame, const GridFitter& fitter, double accuracy,
                           Index room) {
  const double factor = std::clamp(2 * blame.factor, 2.0, 1e6);
  const double decay = std::max(blame.roughness.decay, kFastestDecay);
  if (piece.from == 0) return graded(piece, factor, accuracy);
  if (blame.is_steep) return halves(piece, accuracy);
  if (decay < kGeometric || piece.degree < usual_degree(accuracy) / 2) {
    const int increase = even_at_least(std::log(factor) / -std::log(std::min(decay, kGeometric)));
    if (piece.degree < kHighestDegreeInX && piece.degree + increase <= kHighestDegreeInX + 1)
      return {{piece.from, piece.to, std::min(piece.degree + increase, kHighestDegreeInX)}};
  } else if (blame.from_input) {
    const auto parts =
        fitter.fit(piece, fitter.misfit(piece) / std::min(factor, kLargestGainOfFit), room + piece.degree);
    if (parts && parts->size() <= kMostPartsOfFit && node_count(*parts) > piece.degree) return *parts;
  } else if (blame.roughness.at_start) {
    return graded(piece, factor, accuracy);
  }
  return halves(piece, accuracy);
}

}  // namespace

std::vector<Piece> refined_pieces(const TableData& table, const Sweep& check,
                                  const std::vector<Excess>& excesses, const GridFitter& fitter,
                                  double accuracy, Index most_nodes) {
  const std::vector<Piece>& pieces = table.layout->grid().pieces();
  std::map<std::tuple<Index, Index, Index>, double> factors;
  for (const Excess& excess : excesses) {
    double& factor = factors[{excess.slab, excess.column, excess.piece}];
    if (excess.from_x > accuracy / 2) factor = std::max(factor, excess.from_x / accuracy);
  }
  const Diagnosis diagnosis(table, check);
  std::vector<Blame> blames(pieces.size());
  for (const auto& [place, factor] : factors) {
    if (factor > 0)
      diagnosis.blame({std::get<0>(place), std::get<1>(place), std::get<2>(place)}, factor, blames);
  }

  std::vector<std::size_t> order(pieces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t p) { return blames[p].factor; });
  std::vector<Piece> result;
  Index room = most_nodes - node_count(pieces);
  for (const std::size_t p : order) {
    std::vector<Piece> parts = {pieces[p]};
    if (blames[p].factor > 0 && pieces[p].width() > 1e-11)
      parts = refined(pieces[p], blames[p], fitter, accuracy, room);
    if (node_count(parts) - pieces[p].degree > room) parts = {pieces[p]};
    room -= node_count(parts) - pieces[p].degree;
    result.insert(result.end(), parts.begin(), parts.end());
  }
  std::ranges::sort(result, {}, &Piece::from);
  return result;
}

std::vector<int> degree_increases(const Route& route, const std::vector<Excess>& excesses, double accuracy) {
  std::vector<int> increases(route.size());
  for (const Excess& excess : excesses) {
    if (excess.from_q <= accuracy / 2 || excess.from_q < excess.from_x / kNoiseInQ) continue;
    const double digits = std::min(std::log10(4 * excess.from_q / accuracy), 6.0);
    increases[excess.slab] =
        std::max(increases[excess.slab], static_cast<int>(std::ceil(kDegreesPerDigitInQ * digits)));
  }
  return increases;
}

}  // namespace partonflow::detail::inline solver
