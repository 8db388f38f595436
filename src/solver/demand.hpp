#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "partonflow/options.hpp"

namespace partonflow::detail::inline solver {

/// No user can ask for a smaller x.
inline constexpr double kSmallestX = 1e-9;

/// The largest that is no larger, apart from rounding.
inline double power_of_ten_within(double accuracy) {
  return std::pow(10.0, std::floor(std::log10(accuracy) + 1e-9));
}

struct AccuracyGoal {
  double aim = 0;        ///< The first grid is laid out for this.
  double accepted = 0;   ///< A larger error of the solver's is refined away.
  double tolerated = 0;  ///< A larger error, with the input's own, draws a warning.
  double floor =
      0;  ///< The scale of a value is never less than this share of the largest column at its point.
  bool is_asked = true;  ///< Or implied, as for a formula. If not, less work is spent on it.
  /// An error of the grid in x up to this many times the input's own is left alone.
  double noise_allowance = 0;
  /// The accuracy is stated for this part of a table's range.
  double x_from = 0;
  double x_to = 1;
  /// Where a flavour passes through zero, only a larger floor may give a figure that means anything.
  std::optional<double> raises_floor_above = {};
  /// The aim is a power of ten, and the result must be no worse than that for any looser one.
  bool is_on_ladder = false;
};

/// Where a result must be how accurate.
struct Demand {
  double accuracy = 0;
  double x_max = 0;
  std::vector<Point> points = {};  ///< If any, these alone.
  AccuracyGoal goal = {};          ///< `accuracy` may be more or less than it accepts.

  double u_min() const { return -std::log(x_max); }
};

/// Where a result misses its accuracy through the fault of its input.
struct Spoilage {
  double x_from = 1;
  double x_to = 0;
  double accuracy = 0;  ///< That was wanted.
};

}  // namespace partonflow::detail::inline solver
