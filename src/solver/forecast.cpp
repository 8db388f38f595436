#include "solver/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "solver/grid_fit.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// How a piece's error behaves. Fitted to 120 random inputs of the forms that fits use, so that nine in ten
/// need no second attempt.
struct Behaviour {
  double up_to;              ///< For pieces that start below this ln(1/x).
  double digits_lost;        ///< In the evolution, mostly where a flavour comes to pass through zero.
  double degrees_per_digit;  ///< Of accuracy gained.
};
constexpr std::array<Behaviour, 3> kBehaviours = {{{0.3, 1.4, 1.3}, {1, 0.85, 1.6}, {1e9, 0.75, 2.3}}};

/// A piece's error travels to smaller x, so the next one gets at least this share of its increase.
constexpr double kShareHandedOn = 0.4;
/// The usual grid is worth a try where it falls short by no more: it is smaller, and already sampled.
constexpr double kDigitsForgiven = 0.2;
/// An input that calls for more is not smooth in that piece, and degree is no cure.
constexpr int kDegreeOfRoughInput = kHighestDegreeInX + 3;
/// Beyond this ln(1/x), every input grows so fast with Q that it takes more nodes there.
constexpr double kDeepIntoSmallX = 14;

/// The piece that ends at x = 1 holds a power of 1 - x. From these misfits on, it gains two degrees, and then
/// is split once more for every so many digits.
constexpr double kDigitsForDegreeAtOne = -1.5;
constexpr double kDigitsForSplitAtOne = 0.6;
constexpr double kDigitsOfMildPower = -0.5;
constexpr double kDigitsPerSplit = 1.5;
constexpr int kMostSplits = 3;
constexpr double kRatioOfSplit = 5;

std::vector<Piece> pieces_at_one(Piece piece, double digits) {
  if (digits < kDigitsForDegreeAtOne) return {piece};
  if (digits < kDigitsForSplitAtOne) return {{0, piece.to, std::min(piece.degree + 2, kHighestDegreeInX)}};
  const int splits =
      std::min(1 + static_cast<int>((digits - kDigitsForSplitAtOne) / kDigitsPerSplit), kMostSplits);
  std::vector<Piece> parts = {piece};
  for (int k = 0; k < splits; ++k) {
    parts.front().from = parts.front().to / kRatioOfSplit;
    parts.insert(parts.begin(), {0, parts.front().from, std::max(parts.front().degree - 1, 4)});
  }
  return parts;
}

/// For all pieces but the first.
std::vector<Piece> raised(std::span<const Piece> usual, std::span<const double> digits, double forgiven) {
  std::vector<Piece> pieces;
  double increase = 0;
  for (Piece piece : usual) {
    const Behaviour& behaviour = *std::ranges::upper_bound(kBehaviours, piece.from, {}, &Behaviour::up_to);
    const double own =
        (digits[pieces.size()] - forgiven + behaviour.digits_lost) * behaviour.degrees_per_digit;
    const bool is_rough = piece.degree + own > kDegreeOfRoughInput;
    increase = is_rough ? 0 : std::max({own, kShareHandedOn * increase - 0.5, 0.0});
    piece.degree = std::min(piece.degree + even_at_least(increase), kHighestDegreeInX);
    pieces.push_back(piece);
  }
  return pieces;
}

}  // namespace

Forecast forecast(const std::vector<Piece>& usual, std::span<const double> misfits, double weight,
                  double reserve) {
  std::vector<double> digits;
  for (const double misfit : misfits)
    digits.push_back(std::log10(std::clamp(weight * reserve * misfit, 1e-9, 1e9)));
  const std::span<const Piece> usual_rest = std::span(usual).subspan(1);
  std::vector<Piece> rest = raised(usual_rest, std::span(digits).subspan(1), 0);
  const bool is_followed =
      std::ranges::equal(raised(usual_rest, std::span(digits).subspan(1), kDigitsForgiven), usual_rest);
  const int for_small_x = usual.back().to > kDeepIntoSmallX ? 1 : 0;
  // A mild power of 1 - x matters only where a flavour passes through zero, and an input that the other
  // pieces follow so well has no such place.
  if (reserve == 1 && digits.front() < kDigitsOfMildPower && is_followed)
    return {usual, for_small_x * kDemandingDegreesInQ};
  // Charm can start below zero at small x, which no look at the input foretells.
  for (std::size_t p = 1; p < usual.size() && !is_followed; ++p) {
    if (usual[p].from > 1 && rest[p - 1] == usual[p])
      rest[p - 1].degree = std::min(usual[p].degree + even_at_least(1), kHighestDegreeInX);
  }
  // The reserve counts twice there, as the misfit of an example vanishes when its power happens to be whole.
  std::vector<Piece> pieces = pieces_at_one(usual.front(), digits.front() + std::log10(reserve));
  pieces.insert(pieces.end(), rest.begin(), rest.end());
  return {pieces, kDemandingDegreesInQ + for_small_x};
}

std::vector<Piece> nudged_pieces(std::vector<Piece> pieces, const std::vector<Excess>& excesses,
                                 double accuracy) {
  std::vector<bool> is_raised(pieces.size());
  for (const Excess& excess : excesses) {
    if (excess.from_x > accuracy / 2)
      is_raised[excess.piece] = is_raised[std::max<Index>(excess.piece - 1, 0)] = true;
  }
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    if (is_raised[p]) pieces[p].degree = std::min(pieces[p].degree + even_at_least(1), kHighestDegreeInX);
  }
  return pieces;
}

}  // namespace partonflow::detail::inline solver
