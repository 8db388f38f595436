#pragma once

#include <array>
#include <compare>
#include <vector>

#include "numerics/polylogarithms.hpp"

namespace partonflow::detail::inline numerics {

/// regular(x) + sum over k of plus[k] [ln^k(1-x) / (1-x)]_+ + delta * delta(1-x)
struct Kernel {
  double (*regular)(const Fraction&) = nullptr;
  std::array<double, 6> plus{};
  double delta = 0;
};

/// factor * kernel, or factor * (kernel convolved with inner). Kernels are constants that outlive it.
struct Summand {
  double factor = 1;
  const Kernel* kernel = nullptr;
  const Kernel* inner = nullptr;
  auto operator<=>(const Summand&) const = default;
};

/// A kernel in symbols, which each solver turns into its own kind of matrix.
using KernelSum = std::vector<Summand>;

inline KernelSum sum_of(const Kernel& kernel) { return {{1, &kernel}}; }
KernelSum operator+(KernelSum left, const KernelSum& right);
KernelSum operator*(double factor, KernelSum sum);
inline KernelSum operator-(const KernelSum& left, const KernelSum& right) { return left + -1 * right; }
/// The convolution of two sums that hold no convolutions themselves.
KernelSum operator*(const KernelSum& left, const KernelSum& right);

/// The integral of x^(n-1) times a kernel, for n at least 1 above its last pole.
double moment_of(const KernelSum& kernel, double n);

}  // namespace partonflow::detail::inline numerics
