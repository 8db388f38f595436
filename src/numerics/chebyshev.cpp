#include "numerics/chebyshev.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace partonflow::detail::inline numerics {

const Chebyshev& Chebyshev::of_degree(int degree) {
  static const auto all = [] {
    std::array<Chebyshev, kMaxDegree + 1> rules;
    for (int n = 0; n <= kMaxDegree; ++n) {
      Chebyshev& rule = rules[n];
      rule.degree = n;
      for (int j = 1; j <= n; ++j) rule.nodes[j] = std::pow(std::sin(std::numbers::pi * j / (2 * n)), 2);
      for (int j = 0; j <= n; ++j) {
        double product = 1;
        for (int k = 0; k <= n; ++k) product *= k == j ? 1 : rule.nodes[j] - rule.nodes[k];
        rule.weights[j] = 1 / product;
      }
    }
    return rules;
  }();
  return all.at(degree);
}

void Chebyshev::basis(double s, double* out) const {
  double product = 1;
  for (int j = 0; j <= degree; ++j) {
    out[j] = weights[j] * product;
    product *= s - nodes[j];
  }
  product = 1;
  for (int j = degree; j >= 0; --j) {
    out[j] *= product;
    product *= s - nodes[j];
  }
}

std::vector<double> Chebyshev::coefficients(const double* values) const {
  std::vector<double> result(degree + 1);
  for (int j = 0; j <= degree; ++j) {
    const double place = 2 * nodes[j] - 1;
    const double weighted = values[j] * (j == 0 || j == degree ? 1.0 : 2.0) / degree;
    double previous = place;
    double current = 1;
    for (double& coefficient : result) {
      coefficient += weighted * current;
      const double next = 2 * place * current - previous;
      previous = current;
      current = next;
    }
  }
  result.front() /= 2;
  result.back() /= 2;
  return result;
}

}  // namespace partonflow::detail::inline numerics
