#pragma once

#include "data/residuals.hpp"
#include "predict/hadrons.hpp"
#include "predict/prediction.hpp"

namespace partonflow::detail::inline predict {

/// Which hadron each data set's target, the denominator of a ratio and the F1 of a spin asymmetry are
/// predicted from.
class DataPlan {
 public:
  /// A denominator prefers the second hadron. With `has_fixed_sides`, a target takes the first and a
  /// denominator the second. Throws InputError for a target or a point that the hadrons do not have.
  DataPlan(std::span<const DataSet> data, const Hadrons& hadrons, const DisSettings& settings,
           bool has_fixed_sides = false);

  /// Of all points, set after set. The points that share a hadron and a target share the work at each scale.
  SharedPrediction prediction(const DisSettings& settings) const;
  ByDataSet by_data_set(const std::vector<double>& values) const;
  /// Says what a data set's target is, and how it was made.
  std::string target_text(std::size_t set, const DisSettings& settings) const;
  /// True if a set is a ratio of targets, or has a spin asymmetry.
  bool has_ratios() const;
  /// On points that were moved into the physical region, on settings that the files override, and on valence
  /// numbers that contradict a target. A fit passes the hadrons and settings of its end.
  Notices doubts(std::span<const DataSet> data, const Hadrons& hadrons, const DisSettings& settings) const;

 private:
  struct Side {
    TargetSource source;
    Target target;
    bool is_corrected = false;  ///< To an isoscalar target, by the experiment.

    DisSettings within(DisSettings settings) const;
  };
  /// Points of one data set that are predicted alike: from one side, or as the ratio of two.
  struct Group {
    std::vector<Side> sides = {};
    std::vector<std::vector<DisPoint>> points = {};  ///< For each side.
    std::vector<std::size_t> places = {};            ///< Among the points of all sets.
  };
  struct OfDataSet {
    std::size_t size = 0;
    std::vector<Side> targets = {};  ///< Two for a ratio of targets.
  };
  class Planner;

  /// Side `side` of the groups that have `count` sides.
  SharedPrediction pooled(std::size_t count, std::size_t side, const DisSettings& settings) const;

  std::vector<OfDataSet> sets_;
  std::vector<Group> groups_;
  Notices notices_;
};

}  // namespace partonflow::detail::inline predict
