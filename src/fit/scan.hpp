#pragma once

#include "fit/curvature.hpp"

namespace partonflow::detail::inline fit {

/// Gives the point at `times` the distance that should raise chi-square by one. `from` is a valid point on
/// the way. It may throw Error.
using Path = std::function<Evaluation(double times, const Evaluation& from)>;

struct Scanned {
  Evaluation at;                    ///< It has the rise to 1%, or is the farthest point below that.
  std::optional<Evaluation> above;  ///< The nearest point beyond, if `at` falls short.
};

/// Goes out from the minimum along a path, until chi-square has risen by `rise`.
Scanned scan_to_rise(const Curvature& curvature, double rise, const Path& path);

}  // namespace partonflow::detail::inline fit
