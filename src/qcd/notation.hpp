#pragma once

#include <array>

#include "numerics/kernel.hpp"
#include "qcd/constants.hpp"

// Shorthand for writing kernels as they are printed.
namespace partonflow::detail::inline qcd {

using X = const Fraction&;

/// Most papers expand in alpha_s / 4 pi. These turn their coefficients into those of alpha_s / 2 pi.
inline constexpr double kOneLoop = 1.0 / 2;
inline constexpr double kTwoLoops = 1.0 / 4;
inline constexpr double kThreeLoops = 1.0 / 8;
inline constexpr double kFourLoops = 1.0 / 16;

/// Multiplies CA in the terms of all NLO kernels that go as 1 / (1 - x).
inline constexpr double kCusp = 67.0 / 9 - kPi * kPi / 3;

inline constexpr Kernel kIdentity{nullptr, {}, 1};

constexpr double sq(double v) { return v * v; }
constexpr double cube(double v) { return v * v * v; }

/// c0 + c1 t + c2 t^2 + ...
template <class... Rest>
constexpr double poly(double t, double c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return c0;
  } else {
    return c0 + t * poly(t, rest...);
  }
}

/// The sum over k of nf^(lowest + k) kernels[k].
template <std::size_t N>
KernelSum in_powers_of_nf(const std::array<Kernel, N>& kernels, int nf, int lowest = 0) {
  KernelSum sum;
  double factor = lowest == 0 ? 1 : nf;
  for (const Kernel& kernel : kernels) {
    sum.push_back({factor, &kernel});
    factor *= nf;
  }
  return sum;
}

/// Miyama and Kumano (B.10).
inline double j_function(X z) { return -kZeta2 / 2 - z.l0 * z.lp - z.li2_minus; }

/// The integral S2 of Miyama and Kumano (B.6).
inline double s2_function(X z) { return sq(z.l0) / 2 + 2 * j_function(z); }

}  // namespace partonflow::detail::inline qcd
