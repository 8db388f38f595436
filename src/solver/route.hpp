#pragma once

#include <vector>

#include "evolution/equations.hpp"

namespace partonflow::detail {

enum class Move { start, evolve, match_up, match_down };
/// Which of a slab's scales belong to the result.
enum class Coverage { none, end, all };

/// One step on the way from the input to the scales asked for. It begins where its parent ends.
struct Slab {
  Move move = Move::start;
  int parent = 0;
  int nf = 0;  ///< At its end.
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

/// Either a range, or single scales.
struct Destination {
  double q_min = 0;
  double q_max = 0;
  std::vector<double> scales = {};
};

/// Throws RangeError if the way meets the Landau pole.
Route plan_route(const Theory& theory, const Coupling& coupling, double q_start, int nf_start,
                 const Destination& destination, double accuracy);

/// Raises the degree of each slab by increases[slab], and halves those whose degree would be too high.
Route refined_route(const Route& route, const std::vector<int>& increases);

/// Makes the first slabs after the input short. Errors are known at the slabs' ends, and those of a rough
/// input peak soon after the start.
Route with_early_checks(const Route& route);

/// The fewest and the most flavours on a route.
std::pair<int, int> flavour_span(const Route& route);

}  // namespace partonflow::detail
