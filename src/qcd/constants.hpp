#pragma once

#include <numbers>
#include <vector>

namespace partonflow::detail {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kCF = 4.0 / 3;
inline constexpr double kCA = 3;
inline constexpr double kTR = 0.5;
inline constexpr double kHbarC = 0.1973269804;  ///< GeV fm

/// With a = alpha_s / 2 pi, the expansion parameter throughout: da/dln(mu^2) = -b0 a^2 - b1 a^3 - b2 a^4.
struct Beta {
  double b0;
  double b1;
  double b2;

  std::vector<double> terms() const { return {b0, b1, b2}; }
};

/// The terms beyond `loops` are zero.
constexpr Beta beta_function(int nf, int loops) {
  return {(33.0 - 2 * nf) / 6, loops > 1 ? (153.0 - 19 * nf) / 6 : 0,
          loops > 2 ? (2857 - 5033.0 / 9 * nf + 325.0 / 27 * nf * nf) / 16 : 0};
}

}  // namespace partonflow::detail
