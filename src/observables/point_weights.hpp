#pragma once

#include "evolution/physics.hpp"
#include "partonflow/dis.hpp"

namespace partonflow::detail {

/// Throws InputError, with the card key.
void validate(const DisSettings& settings);

inline double factorisation_scale(double q, const DisSettings& settings) {
  return q * std::sqrt(settings.mu_f2_over_q2);
}

/// The smallest x whose distributions a point needs: with target-mass corrections, Nachtmann's variable.
double nachtmann_x(double x, double q, const DisSettings& settings);

/// The weights at the x nodes that interpolate to x.
Buffer interpolation_row(const Layout& layout, double x);

/// An observable is linear in the distributions at mu_f. This finds the factors, as [flavour][x node].
class PointWeights {
 public:
  PointWeights(const Layout& layout, const DisSettings& settings);
  Buffer weights(const DisPoint& point) const;

 private:
  const Layout& layout_;
  const DisSettings& settings_;
  int order_;
};

}  // namespace partonflow::detail
