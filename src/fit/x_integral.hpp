#pragma once

#include <functional>
#include <span>
#include <vector>

namespace partonflow::detail::inline fit {

/// One value of an integrand.
struct IntegrandValue {
  double value = 0;
  double terms = 0;  ///< The sum of the sizes of what was added up, which sets its rounding.
};

/// Several functions of x, whose integrals over ln x from 0 to 1 are wanted.
struct Integrands {
  std::size_t count = 0;
  double x_min = 0;  ///< They are not sampled below this.
  /// Gives [x][function].
  std::function<std::vector<IntegrandValue>(std::span<const double> x)> sample;
};

struct XIntegral {
  double value = 0;
  double error = 0;  ///< It is infinite if the integral diverges at small x.
  double scale = 0;  ///< The integral of the function's size.
};

/// A quadrature that is fitted to some integrands: panels in ln(x / (1 - x)) that are split at kinks and
/// peaks, and below them a tail that is summed by Shanks's transformation, which is exact for sums of powers.
class XRule {
 public:
  /// Scans the whole range finely. Its samples are less than 1% of x apart.
  explicit XRule(const Integrands& integrands);

  /// With their errors, for integrands like those that the rule was fitted to.
  std::vector<XIntegral> integrals(const Integrands& integrands) const;
  /// True if these are about as good as those that the rule was fitted to.
  bool suits(std::span<const XIntegral> found) const;
  /// The values alone, from fewer samples, for differences between integrands that are nearly the same.
  std::vector<double> quick_values(const Integrands& integrands) const;

  /// How the tail of one integrand is summed: from so many blocks, with so many powers.
  struct Tail {
    int blocks = 0;
    int powers = 0;
  };

 private:
  std::vector<std::vector<double>> tail_blocks(const Integrands& integrands) const;

  std::vector<double> edges_;     ///< They rise from the start of the tail.
  std::vector<bool> is_notable_;  ///< For each panel.
  double block_width_ = 0;
  std::vector<Tail> tails_;
  std::vector<double> reached_;  ///< The errors over the scales, when it was fitted.
};

}  // namespace partonflow::detail::inline fit
