#pragma once

#include <span>
#include <vector>

#include "solver/assessment.hpp"

namespace partonflow::detail::inline solver {

/// Inputs for which the usual grid in x will not do take about this many more nodes in each slab too.
inline constexpr int kDemandingDegreesInQ = 2;

struct Forecast {
  std::vector<Piece> pieces;
  int more_degrees_in_q = 0;  ///< None if the usual grid will do.
};

/// What a whole table will need, for an input that misses the usual pieces by `misfits`, as in
/// Attempt::Preview, and whose errors will count `weight` times. Degrees rise in steps, so that similar
/// inputs share a grid and its matrices. `reserve` is as in Problem.
Forecast forecast(const std::vector<Piece>& usual, std::span<const double> misfits, double weight,
                  double reserve);

/// After a smooth input has missed narrowly: one step more for the pieces at fault, and for those before
/// them.
std::vector<Piece> nudged_pieces(std::vector<Piece> pieces, const std::vector<Excess>& excesses,
                                 double accuracy);

}  // namespace partonflow::detail::inline solver
