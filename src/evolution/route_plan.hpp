#pragma once

#include <vector>

#include "evolution/physics.hpp"

namespace partonflow::detail::inline evolution {

/// Either a range, or single scales.
struct Destination {
  double q_min = 0;
  double q_max = 0;
  std::vector<double> scales = {};
};

/// Throws RangeError if the way meets the Landau pole.
Route plan_route(const Physics& physics, double q_start, int nf_start, const Destination& destination,
                 double accuracy);

}  // namespace partonflow::detail::inline evolution
