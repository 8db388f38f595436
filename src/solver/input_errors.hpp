#pragma once

#include <span>

#include "solver/sweep.hpp"

// An input's errors go through the evolution as further inputs.
namespace partonflow::detail::inline solver {

/// Lays errors from GridPair::sample_points, with the probes, on the main grid in one of the patterns.
void lay_out_errors(const Layout& layout, const double* samples, Index pattern, double* out, Index stride);

/// Stores input i of a sweep of such a pattern. With `without`, the sweep was of that one's input plus
/// `share` of the pattern, as nonlinear equations need.
void store_errors(TableData& table, Index pattern, const Sweep& sweep, Index i,
                  const Sweep* without = nullptr, double share = 1);

}  // namespace partonflow::detail::inline solver
