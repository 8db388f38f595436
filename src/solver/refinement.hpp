#pragma once

#include <vector>

#include "solver/grid_fit.hpp"

// Improves a discretisation that missed the accuracy.
namespace partonflow::detail::inline solver {

/// Finds the pieces that cause the excesses, which may lie at larger x than these, and refines them,
/// worst first, as far as `most_nodes` allows.
std::vector<Piece> refined_pieces(const TableData& table, const Sweep& check,
                                  const std::vector<Excess>& excesses, const GridFitter& fitter,
                                  double accuracy, Index most_nodes);

/// How much each slab's degree should rise.
std::vector<int> degree_increases(const Route& route, const std::vector<Excess>& excesses, double accuracy);

}  // namespace partonflow::detail::inline solver
