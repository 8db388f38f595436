#pragma once

#include <cmath>
#include <vector>

#include "numerics/simd.hpp"

namespace partonflow::detail::inline solver {

inline constexpr int kHighestDegreeInQ = 20;

/// The solver's time is ln(ln Q^2 - pole), in which the equations' weights are nearly constant.
struct Clock {
  double pole = 0;
  int branch = 0;  ///< Tells the model which form its weights take while this clock runs.

  double time(double q) const { return std::log(2 * std::log(q) - pole); }
  double q(double time) const { return std::exp((pole + std::exp(time)) / 2); }
};

enum class Move { start, evolve, match_up, match_down };
/// Which of a slab's scales belong to the result.
enum class Coverage { none, end, all };

/// One step on the way from the input to the scales asked for. It begins where its parent ends.
struct Slab {
  Move move = Move::start;
  int parent = 0;
  int stage = 0;  ///< Among the model's, at its end.
  double q_from = 0;
  double q_to = 0;
  Coverage coverage = Coverage::none;
  int degree = 0;  ///< Of the interpolation in time. With 0, only the end is kept.
  Clock clock = {};
  double time_from = 0;
  double time_to = 0;

  Index nodes() const { return degree + 1; }
  /// The nodes that are not copies of the parent's end.
  Index new_nodes() const { return std::max(degree, 1); }
  /// The start's time, then those of the new nodes.
  std::vector<double> times() const;
  /// From 0 at the start to 1 at the end.
  double fraction(double time) const;
};

/// Parents come before their children, and the input is first.
using Route = std::vector<Slab>;

/// Appends a slab in parts that end at these fractions of it, and returns the place of the last.
int append_in_parts(Route& route, const Slab& whole, const std::vector<double>& ends);

/// Raises the degree of each slab by increases[slab], and halves those whose degree would be too high.
Route refined_route(const Route& route, const std::vector<int>& increases);

/// The same increase for every slab that is interpolated.
Route raised_route(const Route& route, int increase);

/// Cuts a short part off the first slabs after the input, if they are longer in time than `longest`. Errors
/// are known at the slabs' ends, but peak soon after the start, and most of all those of a rough input.
Route with_early_checks(const Route& route, double longest);

/// The lowest and the highest stage on a route.
std::pair<int, int> stage_span(const Route& route);

}  // namespace partonflow::detail::inline solver
