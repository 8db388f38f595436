#include "numerics/spline.hpp"

#include <algorithm>
#include <utility>

namespace partonflow::detail {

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

// Boost.Math has twice-differentiable splines for even knots only.
Spline::Spline(std::vector<double> knots, std::vector<double> values)
    : knots_(std::move(knots)), values_(std::move(values)), slopes_(knots_.size()) {
  const std::size_t last = knots_.size() - 1;
  const auto h = [&](std::size_t i) { return knots_[i + 1] - knots_[i]; };
  const auto secant = [&](std::size_t i) { return (values_[i + 1] - values_[i]) / h(i); };
  const auto end_condition = [&](std::size_t outer, std::size_t inner) {
    return ((3 * h(outer) + 2 * h(inner)) * h(inner) * secant(outer) + h(outer) * h(outer) * secant(inner)) /
           (h(outer) + h(inner));
  };
  std::vector<double> upper(last + 1);
  upper[0] = (h(0) + h(1)) / h(1);
  slopes_[0] = end_condition(0, 1) / h(1);
  for (std::size_t i = 1; i < last; ++i) {
    const double pivot = 2 * (h(i - 1) + h(i)) - h(i) * upper[i - 1];
    upper[i] = h(i - 1) / pivot;
    slopes_[i] = (3 * (h(i) * secant(i - 1) + h(i - 1) * secant(i)) - h(i) * slopes_[i - 1]) / pivot;
  }
  const double lower = h(last - 1) + h(last - 2);
  slopes_[last] = (end_condition(last - 1, last - 2) - lower * slopes_[last - 1]) /
                  (h(last - 2) - lower * upper[last - 1]);
  for (std::size_t i = last; i-- > 0;) slopes_[i] -= upper[i] * slopes_[i + 1];
}

double Spline::operator()(double at) const {
  const std::size_t i = cell_of(knots_, at);
  const double width = knots_[i + 1] - knots_[i];
  return hermite((at - knots_[i]) / width, values_[i], slopes_[i] * width, values_[i + 1],
                 slopes_[i + 1] * width);
}

}  // namespace partonflow::detail
