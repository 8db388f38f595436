#pragma once

#include <functional>

#include "data/residuals.hpp"
#include "fit/parameters.hpp"

namespace partonflow::detail::inline fit {

using Matrix = std::vector<std::vector<double>>;

struct LeastSquares {
  /// None where the point is rejected.
  std::function<std::optional<Residuals>(const std::vector<double>& values)> residuals;
  /// With their slopes in each parameter.
  std::function<Residuals(const std::vector<double>& values)> linearised;
  std::vector<Bounds> bounds;
  /// Is shown the start, and each better point.
  std::function<void(const std::vector<double>& values, double chi2)> on_step = {};
};

struct Minimum {
  std::vector<double> values;
  Residuals residuals = {};
  int steps = 0;
  double distance = 0;  ///< How much further chi-square is expected to fall.
  bool has_converged = false;
};

double chi2_of(const Residuals& residuals);

/// By the trust-region method of Levenberg and Marquardt. A parameter stays on its bound while it presses on
/// it.
Minimum minimise(const LeastSquares& problem, std::vector<double> start, int most_steps);

/// The shape of chi-square at a minimum.
struct Curvature {
  explicit Curvature(const Residuals& residuals);

  /// [axis][parameter]: each raises chi-square by one, and the covariance is the sum of their squares.
  Matrix axes;
  /// For each direction in which chi-square does not change, the parameters that take part.
  std::vector<std::vector<std::size_t>> flat;
};

}  // namespace partonflow::detail::inline fit
