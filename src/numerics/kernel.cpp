#include "numerics/kernel.hpp"

#include <algorithm>
#include <cmath>
#include "numerics/quadrature.hpp"

namespace partonflow::detail::inline numerics {
KernelSum operator+(KernelSum left, const KernelSum& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

KernelSum operator*(double factor, KernelSum sum) {
  for (Summand& summand : sum) summand.factor *= factor;
  return sum;
}

KernelSum operator*(const KernelSum& left, const KernelSum& right) {
  KernelSum result;
  for (const Summand& outer : left) {
    for (const Summand& inner : right) {
      result.push_back({outer.factor * inner.factor, outer.kernel, inner.kernel});
    }
  }
  return result;
}

double moment_of(const KernelSum& kernel, double n) {
  Quadrature quadrature;
  quadrature.cover_all();
  const auto of_single = [&](const Kernel& single) {
    double sum = single.delta;
    for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
      const Fraction z(quadrature.nodes[k]);
      double plus = 0;
      for (auto power = single.plus.rbegin(); power != single.plus.rend(); ++power)
        plus = plus * z.l1 + *power;
      const double regular = single.regular == nullptr ? 0 : single.regular(z);
      sum += quadrature.weights[k] *
             (regular * std::exp(n * z.l0) + plus * z.over_x1 * z.x * std::expm1((n - 1) * z.l0));
    }
    return sum;
  };
  double sum = 0;
  for (const auto& [factor, outer, inner] : kernel)
    sum += factor * of_single(*outer) * (inner == nullptr ? 1 : of_single(*inner));
  return sum;
}

}  // namespace partonflow::detail::inline numerics
