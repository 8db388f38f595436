#pragma once

#include <numbers>

namespace partonflow::detail::inline numerics {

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

/// Li2(x), for x up to 1.
double dilogarithm_of(double x);

/// The functions of weight 3 that only a few kernels need. Their errors are absolute, about 1e-15.
struct Trilogarithms {
  explicit Trilogarithms(const Fraction& z);

  double li3;        ///< Li3(1 - x)
  double li3_minus;  ///< Li3(-x)
  double s12_minus;  ///< S_{1,2}(-x)
};

/// Li3(r) - Li3(-r), for r = (1 - x) / (1 + x).
double odd_trilogarithm(const Fraction& z);

/// Harmonic polylogarithms of x, named by their indices with m for -1: hm01 is H(-1, 0, 1; x).
/// Remiddi and Vermaseren, hep-ph/9905237.
struct HarmonicPolylogarithms {
  explicit HarmonicPolylogarithms(const Fraction& z);

  double h0, h1, hm;
  double h00, h01, h10, h11, hm0;
  double h000, h001, h010, h011, h100, h101, h110, h111, h0m0, hm00, hm01, hmm0;
};

}  // namespace partonflow::detail::inline numerics
