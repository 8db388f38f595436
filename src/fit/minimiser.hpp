#pragma once

#include "fit/basis.hpp"

namespace partonflow::detail::inline fit {

/// What to minimise over, and how far.
struct Descent {
  std::vector<std::size_t> varied;
  int most_steps = 0;
  /// In chi-square. At the default, the parameters are within 1% of their errors of the minimum.
  double tolerance = 1e-4;
  VectorXd target = {};  ///< If it is given, the residuals are drawn to this, and not to zero.
  /// It is shown the start, and each better point.
  std::function<void(const Evaluation&)> on_step = {};
};

struct Minimum {
  Evaluation at;
  Slopes slopes;
  int steps = 0;
  double distance = 0;  ///< How much further chi-square is expected to fall.
  bool has_converged = false;
  std::string rejection = {};  ///< Why the last invalid point was invalid.
};

/// By the trust-region method of Levenberg and Marquardt, with steps that are bent to follow a curved valley.
/// A parameter stays on its bound while it presses on it. A flat direction is held still, unless chi-square
/// falls along it. It throws only if the start has no slopes.
Minimum minimise(const Objective& objective, Evaluation start, const Descent& descent);

}  // namespace partonflow::detail::inline fit
