#include "bf1/toeplitz.hpp"

#include <algorithm>
#include <cmath>

namespace partonflow::detail::inline bf1 {

RectangleRule::RectangleRule(const KernelSum& kernel, Index nodes, double step) {
  const Matrix zero{Buffer(padded(nodes), 0.0), Buffer(padded(nodes), 0.0)};
  single_ = zero;
  for (const Summand& summand : kernel) {
    if (summand.inner == nullptr) {
      add_kernel(single_, summand.factor, *summand.kernel, step);
    } else {
      auto& [outer, inner] = products_.emplace_back(zero, zero);
      add_kernel(outer, summand.factor, *summand.kernel, step);
      add_kernel(inner, 1, *summand.inner, step);
    }
  }
}

void RectangleRule::add_kernel(Matrix& matrix, double factor, const Kernel& kernel, double step) {
  double subtracted = 0;
  for (std::size_t j = 1; j < matrix.bands.size(); ++j) {
    const Fraction z(static_cast<double>(j) * step);
    const double dz = -z.x * std::expm1(-step);
    double singular = 0;
    double end_term = 0;
    double power = 1;
    for (std::size_t k = 0; k < kernel.plus.size(); ++k, power *= z.l1) {
      singular += kernel.plus[k] * power * z.over_x1;
      end_term += kernel.plus[k] * power * z.l1 / static_cast<double>(k + 1);
    }
    subtracted += dz * singular;
    matrix.bands[j] += factor * dz * (singular + (kernel.regular != nullptr ? kernel.regular(z) : 0));
    matrix.diagonal[j] += factor * (kernel.delta + end_term - subtracted);
  }
}

void RectangleRule::apply(const Matrix& matrix, const double* in, double factor, double* out) {
  constexpr Index kBlock = 6 * kChunk;
  const Index length = std::ssize(matrix.bands);
  // Zeros before the function let a block of rows share one loop over the bands.
  Buffer shifted(kBlock + length, 0.0);
  std::transform(in, in + length, &shifted[kBlock], [&](double value) { return factor * value; });
  simd().add_pointwise(matrix.diagonal.data(), &shifted[kBlock], out, length);
  for (Index first = 0; first < length; first += kBlock) {
    const Index end = std::min(first + kBlock, length);
    multiply({.depth = end,
              .chunks = (end - first) / kChunk,
              .left = matrix.bands.data(),
              .right = &shifted[kBlock + first],
              .right_row = -1,
              .out = out + first,
              .accumulate = true});
  }
}

void RectangleRule::apply(const double* in, double factor, double* out) const {
  apply(single_, in, factor, out);
  for (const auto& [outer, inner] : products_) {
    Buffer between(inner.bands.size(), 0.0);
    apply(inner, in, 1, between.data());
    apply(outer, between.data(), factor, out);
  }
}

}  // namespace partonflow::detail::inline bf1
