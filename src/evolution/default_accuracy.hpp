#pragma once

#include "partonflow/evolver.hpp"
#include "solver/demand.hpp"

// The one place that says which accuracy a run aims at, and when it warns: docs/accuracy.md.
namespace partonflow::detail::inline evolution {

inline constexpr double kDefaultAccuracy = 1e-6;
inline constexpr double kBestAccuracy = 1e-8;
/// As in AccuracyGoal.
inline constexpr double kFloor = 1e-4;
/// The same where knots limit the accuracy, since they seldom pin down a small flavour any better.
inline constexpr double kFloorForKnots = 1e-2;
/// Coefficient functions magnify the roughness of an error, so their distributions are solved this much
/// better.
inline constexpr double kGainForObservables = 10;

/// With `is_for_many`, the grid is to serve other inputs too.
AccuracyGoal accuracy_goal(const Options& options, const Input& input, bool is_for_many = false);

/// For an input without errors.
inline AccuracyGoal exact_goal(double accuracy = kDefaultAccuracy) {
  return {accuracy, accuracy, accuracy, kFloor};
}

/// For a table when nothing is asked.
AccuracyGoal unasked_goal(double aim);

struct EvolverAccess {
  /// One that solves `gain` times better than asked, and warns only of what was asked.
  static Evolver with_gain(Evolver evolver, double gain) {
    evolver.gain_ = gain;
    return evolver;
  }
  static double gain(const Evolver& evolver) { return evolver.gain_; }
  static EvolverCache& cache(const Evolver& evolver) { return *evolver.cache_; }
};

}  // namespace partonflow::detail::inline evolution
