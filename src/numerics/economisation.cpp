#include "numerics/economisation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace partonflow::detail::inline numerics {
namespace {

/// The Chebyshev coefficients on [-radius, radius], by Horner's rule.
Series chebyshev_form(const Series& powers, double radius) {
  Series sum;
  for (int k = kSeriesTerms - 1; k >= 0; --k) {
    Series next(powers[k], radius * sum[0]);
    for (int j = 1; j < kSeriesTerms - 1 - k; ++j) {
      next[j - 1] += radius / 2 * sum[j];
      next[j + 1] += radius / 2 * sum[j];
    }
    sum = next;
  }
  return sum;
}

/// The powers of t in a Chebyshev sum on [0, length], by Clenshaw's rule.
Series power_form(const Series& coefficients, int count, double length) {
  Series last;
  Series before;
  for (int k = count - 1; k >= 0; --k) {
    const double twice = k == 0 ? 1 : 2;
    for (int j = 0; j < count - k; ++j)
      before[j] = twice * ((j == 0 ? 0 : 2 / length * last[j - 1]) - last[j]) - before[j];
    before[0] += coefficients[k];
    std::swap(last, before);
  }
  return last;
}

}  // namespace

std::optional<Series> economised(const Series& about_middle, double length, double tolerance) {
  constexpr int kLast = kSeriesTerms - 1;
  constexpr double kShortest = 1e-3;  // Below this, nothing is gained.
  if (std::abs(length) < kShortest) return std::nullopt;
  const Series coefficients = chebyshev_form(about_middle, length / 2);
  double allowed = tolerance * std::max(std::abs(coefficients[0]), std::abs(coefficients[1]));
  for (const int k : {kLast, kLast - 1}) allowed -= std::abs(about_middle[k] * std::pow(length / 2, k));
  if (std::isnan(allowed) || allowed < 0) return std::nullopt;
  int count = kSeriesTerms;
  for (; count > 1 && std::abs(coefficients[count - 1]) <= allowed; --count)
    allowed -= std::abs(coefficients[count - 1]);
  return power_form(coefficients, count, length);
}

}  // namespace partonflow::detail::inline numerics
