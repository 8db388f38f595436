#pragma once

#include <array>
#include <compare>
#include <numbers>
#include <vector>

namespace partonflow::detail {

inline constexpr double kZeta2 = std::numbers::pi * std::numbers::pi / 6;
inline constexpr double kZeta3 = 1.2020569031595942854;

/// A momentum fraction x with the functions of it that kernels share, all accurate as x goes to 1.
struct Fraction {
  explicit Fraction(double minus_log);

  double x;
  double x1;      ///< 1 - x
  double over_x;  ///< 1 / x
  double over_x1;
  double l0;         ///< ln x
  double l1;         ///< ln(1 - x)
  double lp;         ///< ln(1 + x)
  double li2;        ///< Li2(1 - x)
  double li2_minus;  ///< Li2(-x)
  double s12;        ///< The Nielsen polylogarithm S_{1,2}(1 - x)
};

/// regular(x) + sum over k of plus[k] [ln^k(1-x) / (1-x)]_+ + delta * delta(1-x)
struct Kernel {
  double (*regular)(const Fraction&) = nullptr;
  std::array<double, 4> plus{};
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

}  // namespace partonflow::detail
