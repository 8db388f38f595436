#pragma once

#include <algorithm>
#include <array>

#include "numerics/simd.hpp"

namespace partonflow::detail::inline solver {

/// The numbers that steer the search for a discretisation. They trade time against the chance of meeting the
/// accuracy, and were tuned on the benchmark and on the test SlowErrorEstimate.
struct Tuning {
  /// Time grows as the square of the nodes in x, so less is spent where no accuracy was asked for.
  Index most_nodes = 480;
  Index most_nodes_unasked = 260;
  double first_share_of_nodes = 0.75;  ///< The rest is kept for refining.
  std::size_t most_new_slabs = 40;
  /// No margin takes the solver below this, where its quadrature is the limit.
  double least_aim = 1e-9;

  /// The estimate over the difference between the two grids. The finer grid is not exact, and the largest
  /// difference may lie between its nodes. Where pieces had to be split, it is less of a reference.
  double safety = 2;
  double safety_for_knots = 3;
  double safety_when_rough = 4;

  /// In time, the longest slab that may follow the input.
  double longest_first_slab = 0.7;
  double longest_first_slab_when_rough = 0.375;

  /// A grid that misses the input by this share of the accuracy will fail, so it is not evolved on.
  double hopeless_misfit = 0.1;
  double nonlinear_gain = 2;  ///< The square of a column takes more nodes than the column.
  /// A smaller margin is first tried on the usual grid, which has about that in reserve.
  double least_margin_for_grid = 2;

  /// A forecast grid that misses by less than this factor is raised by a step, and nothing is split.
  double narrow_miss = 4;

  /// The tolerance of the steps in Q, over that of the smallest values, in the first rounds and in all later
  /// ones. The steps may be at fault too: an error can outlast a solution that falls by decades.
  std::array<double, 3> step_care = {0.3, 0.09, 3e-4};
  double demanding_step_care =
      0.01;  ///< In the first round on a forecast grid, where flavours pass through zero.
  double largest_floor_for_steps = 1e-3;
  double loosest_aim_for_steps = 1e-3;  ///< Looser aims start on the same grid, and so get the same result.
  double check_step_share = 1.0 / 3;    ///< So that the two grids' difference shows the steps' error too.

  /// Both grids share the error of the weights' polynomials, so it must be far below that of the steps.
  double weight_error_share = 0.1;
  double least_step_tolerance = 1e-15;
  /// An operator's steps and entries must do for all inputs. Its check takes a term or two more, and so shows
  /// their error.
  double operator_step_care = 0.01;
  double operator_check_step_share = 0.1;

  int most_rounds = 14;
  int most_rounds_without_gain = 3;
  /// A round gains if it brings the worst error, or the shortfall over all places, down to this share.
  double gain_in_worst = 0.7;
  double gain_in_shortfall = 0.9;
  /// A coarse grid can diverge a little before the solution does, so one of higher degree has the last word.
  int degrees_after_blow_up = 6;
  /// With no accuracy asked, a set's table is good enough once the solver has this share of its error.
  double negligible_share_of_set = 0.25;

  /// A failed search may have spent its nodes badly, so it is repeated for an accuracy this much looser...
  double loosening = 10;
  double loosest_search = 1.5e-2;  ///< ... up to this.
  /// Results that are all worse than this are told apart by their mean error, and not by their worst.
  double hopeless_accuracy = 0.1;
  /// Where the input limits the worst error, a finer result is taken if its mean error gains this much.
  double least_digits_gained = 0.05;
};

inline constexpr Tuning kTuning;

/// The tolerance of the steps in Q.
inline double step_tolerance(double care, double floor, double aim) {
  return care * std::min(floor, kTuning.largest_floor_for_steps) * aim;
}

}  // namespace partonflow::detail::inline solver
