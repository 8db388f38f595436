#pragma once

#include <memory>

#include "evolution/assessment.hpp"

namespace partonflow::detail {

struct Problem {
  Model model;
  Route route;
  Demand demand;
  double x_min = 0;
  /// The accuracy is an aim that nobody asked for: spend less on it, and do not warn if it is missed.
  bool best_effort = false;
  std::function<void()> checkpoint = {};
  /// The solution must be this much better than the demand.
  double margin = 1;
};

/// Solves on two grids, compares, and refines until the demand is met or nothing more can be gained.
std::shared_ptr<TableData> solve(Problem problem, const Source& source, GridCache& cache);

}  // namespace partonflow::detail
