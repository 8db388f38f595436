#pragma once

#include <array>
#include <vector>

namespace partonflow::detail::inline numerics {

/// The cubic on [0, 1] with the given values and slopes at its ends.
inline double hermite(double t, double left, double left_slope, double right, double right_slope) {
  const double rise = right - left;
  return left + t * (left_slope + t * (3 * rise - 2 * left_slope - right_slope +
                                       t * (left_slope + right_slope - 2 * rise)));
}

/// The i with knots[i] <= at < knots[i + 1], kept within the first and the last cell.
std::size_t cell_of(const std::vector<double>& knots, double at);

/// The weights of up to four neighbouring knots, from `first` on, for linear interpolation or for a
/// cubic whose slope at a knot is the plain mean of the secants beside it, as in LHAPDF.
struct Stencil {
  std::size_t first = 0;
  std::size_t count = 0;
  std::array<double, 4> weights{};
};
Stencil stencil(const std::vector<double>& knots, double at, bool is_cubic);

}  // namespace partonflow::detail::inline numerics
