#include "evolution/default_accuracy.hpp"

#include <algorithm>
#include <limits>

#include "evolution/input_origin.hpp"

namespace partonflow::detail::inline evolution {

namespace {

/// The two grids differ by about this many times the error of a noisy input, however fine they are...
constexpr double kUsualAllowance = 3;
/// ... unless they follow every knot, which is affordable for this many.
constexpr double kAllowanceWhenFollowing = 0.1;
constexpr std::size_t kMostFollowedKnots = 100;
/// With more knots, an accuracy that was asked for still takes the solver well below the noise.
constexpr double kAllowanceWhenAsked = 0.5;
/// A grid is fitted to one input's noise, and that of another is as large only on average.
constexpr double kAllowanceForOthers = 6;
constexpr double kAllowanceForOthersWhenAsked = 1;
/// Estimates are about ten times the error, and nobody asked for a proof of the aim over a whole table.
constexpr double kLeeway = 10;
constexpr double kToleratedOfTable = 1e-3;
constexpr double kToleratedOfSet = 0.05;  ///< Nobody can add rows to it.
constexpr double kLargestUsefulFigure = 1e-2;
/// Outside this range of x, sets are extrapolations whose knots are often rough.
constexpr std::pair kRangeOfSets = {1e-5, 0.7};

/// True where the user asked for an accuracy, or for so few values that a better solution costs little.
bool is_exacting(const Options& options, bool is_for_many) {
  return options.accuracy || (!options.points.empty() && !is_for_many);
}

double noise_allowance(const Options& options, const InputOrigin& origin, bool is_for_many) {
  if (origin.is_followed_exactly) return 0;
  if (is_for_many) return options.accuracy ? kAllowanceForOthersWhenAsked : kAllowanceForOthers;
  if (is_exacting(options, is_for_many) && origin.knot_count <= kMostFollowedKnots)
    return kAllowanceWhenFollowing;
  return options.accuracy ? kAllowanceWhenAsked : kUsualAllowance;
}

AccuracyGoal goal_for_knots(const Options& options, double aim, const InputOrigin& origin, bool is_for_many) {
  AccuracyGoal goal = unasked_goal(aim);
  if (options.accuracy) {
    goal = {.aim = power_of_ten_within(std::max(aim, origin.finest_accuracy)),
            .tolerated = aim,
            .floor = origin.is_set ? kFloorForKnots : kFloor,
            .is_on_ladder = true};
  } else if (origin.is_set) {
    goal.accepted = kToleratedOfTable / 2;
    goal.tolerated = kToleratedOfSet;
    if (options.points.empty()) goal.raises_floor_above = kLargestUsefulFigure;
  }
  if (is_exacting(options, is_for_many) || origin.is_followed_exactly) goal.accepted = goal.aim;
  // A few points cost little, so their first grid has some reserve.
  if (is_exacting(options, is_for_many) && !options.accuracy && !origin.is_followed_exactly)
    goal.aim = std::max(aim / kLeeway, kDefaultAccuracy);
  goal.noise_allowance = noise_allowance(options, origin, is_for_many);
  if (origin.is_set && !options.x_min) goal.x_from = std::min(kRangeOfSets.first, options.x_max / 10);
  if (origin.is_set && options.x_max == Options().x_max && options.x_min < kRangeOfSets.second / 2)
    goal.x_to = kRangeOfSets.second;
  return goal;
}

}  // namespace

AccuracyGoal unasked_goal(double aim) {
  return {aim,
          std::min(kLeeway * aim, kToleratedOfTable / 2),
          kToleratedOfTable,
          kFloorForKnots,
          false,
          kUsualAllowance};
}

AccuracyGoal accuracy_goal(const Options& options, const Input& input, bool is_for_many) {
  const double aim = options.accuracy.value_or(input.bearable_accuracy.value_or(kDefaultAccuracy));
  if (input.origin) return goal_for_knots(options, aim, *input.origin, is_for_many);
  if (input.nucleon && input.nucleon->origin)
    return goal_for_knots(options, aim, *input.nucleon->origin, is_for_many);
  if (options.accuracy || !input.bearable_accuracy) return exact_goal(aim);
  return {aim, aim, std::numeric_limits<double>::infinity(), kFloor, false};
}

}  // namespace partonflow::detail::inline evolution
