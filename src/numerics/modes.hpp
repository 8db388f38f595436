#pragma once

#include "numerics/grid.hpp"

// A function on a grid as modes, one in the place of each node: the values on the edges, and between them
// each piece's Chebyshev coefficients from the second on. Those of a smooth function fall fast.
namespace partonflow::detail::inline numerics {

/// For `count` functions. Each row of `out` needs kChunk doubles beyond the grid's stride.
void to_modes(const Grid& grid, Columns in, Index count, double* out, Index out_row);

/// The shape of each of a piece's modes at its nodes, as [mode][node].
const Buffer& mode_shapes(int degree);

/// Over a slab, a value is that at the start plus terms c(k) (T_k(s) - T_k(-1)). This gives the c(k), for k
/// from 1, from the changes at the nodes after the start, as [k][node].
const Buffer& changes_to_terms(int degree);
/// The values at those nodes, as [node][the start, then each k].
const Buffer& terms_to_values(int degree);

}  // namespace partonflow::detail::inline numerics
