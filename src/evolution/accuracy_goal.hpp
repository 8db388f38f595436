#pragma once

#include <optional>

#include "partonflow/evolver.hpp"

// The one place that says which accuracy a run aims at, and when it warns: docs/accuracy.md.
namespace partonflow::detail {

inline constexpr double kDefaultAccuracy = 1e-6;
inline constexpr double kBestAccuracy = 1e-8;
/// The scale of a value is never less than this share of the largest column at its point.
inline constexpr double kFloor = 1e-4;
/// The same where knots limit the accuracy, since they seldom pin down a small flavour any better.
inline constexpr double kFloorForKnots = 1e-2;
/// Coefficient functions magnify the roughness of an error, so their distributions are solved this much
/// better.
inline constexpr double kGainForObservables = 10;

struct AccuracyGoal {
  double aim = kDefaultAccuracy;        ///< The first grid is laid out for this.
  double accepted = kDefaultAccuracy;   ///< A larger error of the solver's is refined away.
  double tolerated = kDefaultAccuracy;  ///< A larger error, with the input's own, draws a warning.
  double floor = kFloor;
  bool is_asked = true;  ///< Or implied, as for a formula. If not, less work is spent on it.
  /// An error of the grid in x up to this many times the input's own is left alone.
  double noise_allowance = 0;
  /// The accuracy is stated for this part of a table's range.
  double x_from = 0;
  double x_to = 1;
  /// Where a flavour passes through zero, only a larger floor may give a figure that means anything.
  std::optional<double> raises_floor_above = {};
};

/// With `is_for_many`, the grid is to serve other inputs too.
AccuracyGoal accuracy_goal(const Options& options, const Input& input, bool is_for_many = false);

/// For a table when nothing is asked.
AccuracyGoal unasked_goal(double aim);

struct EvolverAccess {
  /// One that solves `gain` times better than asked, and warns only of what was asked.
  static Evolver with_gain(Evolver evolver, double gain) {
    evolver.gain_ = gain;
    return evolver;
  }
};

}  // namespace partonflow::detail
