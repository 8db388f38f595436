#pragma once

#include <memory>

#include "solver/assessment.hpp"

namespace partonflow::detail::inline solver {

/// What the solver needs of an input that was read from knots.
struct KnotInput {
  Source errors;               ///< Absolute, for the columns of the input.
  std::vector<double> breaks;  ///< The x of its kinks and steps.

  std::function<std::string(const Spoilage&)> advice;
  /// True if the input's values scatter there. May be empty.
  std::function<bool(const Spoilage&)> is_noisy = {};
};

struct Problem {
  Model model;
  Route route;
  AccuracyGoal goal;
  double x_min = 0;
  double x_max = 0;
  std::vector<Point> points = {};  ///< If any, the accuracy holds at these alone.
  std::function<void()> checkpoint = {};
  std::optional<KnotInput> knots = {};
  /// The solution is to be this much better than the goal, where that can be done.
  double margin = 1;
  /// The first grid is laid out for this many digits more at small x.
  double extra_digits_at_small_x = 0;

  /// The first grid has this factor of accuracy to spare, for other inputs that are to share it.
  double reserve = 1;
  /// And this many digits, twice as many at small x, for inputs of quite another shape.
  double spare_digits = 0;
  /// If set, it is shown each solution, and returns notices about it.
  std::function<Notices(const Model&, const TableData&, const Sweep&, const Demand&)> review = {};
  /// The route for another aim. Needed where the goal is on the ladder.
  std::function<Route(double aim)> route_for = {};

  Demand demand(double accuracy) const { return {accuracy, x_max, points, goal}; }
};

/// Solves on two grids, compares, and refines until the goal is met or nothing more can be gained.
std::shared_ptr<TableData> solve(const Problem& problem, const Source& source, GridCache& cache);

/// For a table that is worse than it tolerates, through its input.
Notice spoilage_notice(const TableData& table, const std::string& advice);

}  // namespace partonflow::detail::inline solver
