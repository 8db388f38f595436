#include "fit/scan.hpp"

#include <algorithm>
#include <cmath>

namespace partonflow::detail::inline fit {

Scanned scan_to_rise(const Curvature& curvature, double rise, const Path& path) {
  constexpr int kMostPoints = 25;
  constexpr double kFarthest = 100;  // In units of the expected distance.
  /// The root of the rise is nearly linear in the distance.
  struct End {
    double times = 0;
    double root = 0;
  };
  const double wanted = std::sqrt(rise);
  Scanned found{curvature.minimum().at};
  End low;
  std::optional<End> high;
  double times = wanted;
  for (int k = 0; k < kMostPoints && times < kFarthest * wanted; ++k) {
    try {
      Evaluation point = path(times, found.at);
      const double own = curvature.rise_at(point);
      if (std::abs(own - rise) < 0.01 * rise) return {std::move(point)};
      if (own > rise) {
        high = {times, std::sqrt(own)};
        found.above = std::move(point);
      } else {
        low = {times, own > 0 ? std::sqrt(own) : 0};
        found.at = std::move(point);
      }
    } catch (const Error&) {
      high = {times, 2 * wanted - low.root};
    }
    if (high && high->times - low.times < 1e-3 * high->times) break;
    times =
        high ? std::lerp(low.times, high->times,
                         std::clamp((wanted - low.root) / (high->root - low.root), 0.1, k < 3 ? 0.99 : 0.9))
             : times * std::min(std::pow(wanted / (low.root + 1e-9), k < 2 ? 1 : 2), 2.0);
  }
  return found;
}

}  // namespace partonflow::detail::inline fit
