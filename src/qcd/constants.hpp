#pragma once

#include <numbers>
#include <vector>

namespace partonflow::detail::inline qcd {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kCF = 4.0 / 3;
inline constexpr double kCA = 3;
inline constexpr double kTR = 0.5;
inline constexpr double kHbarC = 0.1973269804;  ///< GeV fm

/// With a = alpha_s / 2 pi, the expansion parameter throughout: da/dln(mu^2) = -b0 a^2 - b1 a^3 - ...
struct Beta {
  double b0;
  double b1;
  double b2;
  double b3;

  std::vector<double> terms() const { return {b0, b1, b2, b3}; }
};

/// The terms beyond `loops` are zero. The fourth: van Ritbergen, Vermaseren and Larin, hep-ph/9701390.
constexpr Beta beta_function(int nf, int loops) {
  return {(33.0 - 2 * nf) / 6, loops > 1 ? (153.0 - 19 * nf) / 6 : 0,
          loops > 2 ? (2857 - 5033.0 / 9 * nf + 325.0 / 27 * nf * nf) / 16 : 0,
          loops > 3
              ? (29242.964136194 + nf * (-6946.2896170036 + nf * (405.08904045986 + nf * 1093.0 / 729))) / 16
              : 0};
}

}  // namespace partonflow::detail::inline qcd
