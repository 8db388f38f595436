#include "numerics/stencil.hpp"

#include <algorithm>
#include <utility>

namespace partonflow::detail::inline numerics {

std::size_t cell_of(const std::vector<double>& knots, double at) {
  return std::upper_bound(knots.begin() + 1, knots.end() - 1, at) - knots.begin() - 1;
}

Stencil stencil(const std::vector<double>& knots, double at, bool is_cubic) {
  const std::size_t cell = cell_of(knots, at);
  const double width = knots[cell + 1] - knots[cell];
  const double t = (at - knots[cell]) / width;
  if (!is_cubic) return {cell, 2, {1 - t, t}};
  Stencil result{cell > 0 ? cell - 1 : 0};
  result.count = std::min(cell + 3, knots.size()) - result.first;
  const auto weight = [&](std::size_t knot) -> double& { return result.weights[knot - result.first]; };
  const auto add_slope = [&](std::size_t knot, double factor) {
    const std::size_t first = knot > 0 ? knot - 1 : 0;
    const std::size_t last = std::min(knot + 1, knots.size() - 1);
    for (std::size_t left = first; left < last; ++left) {
      const double share =
          factor * width / (knots[left + 1] - knots[left]) / static_cast<double>(last - first);
      weight(left + 1) += share;
      weight(left) -= share;
    }
  };
  weight(cell) = hermite(t, 1, 0, 0, 0);
  weight(cell + 1) = hermite(t, 0, 0, 1, 0);
  add_slope(cell, hermite(t, 0, 1, 0, 0));
  add_slope(cell + 1, hermite(t, 0, 0, 0, 1));
  return result;
}

}  // namespace partonflow::detail::inline numerics
