#pragma once

#include "data/residuals.hpp"
#include "predict/hadrons.hpp"
#include "predict/prediction.hpp"

namespace partonflow::detail::inline predict {

/// Which hadron each data set's target, and the denominator of a ratio, is predicted from.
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

 private:
  struct Side {
    TargetSource source;
    Target target;
    bool is_corrected = false;  ///< To an isoscalar target, by the experiment.

    DisSettings within(DisSettings settings) const;
  };
  struct OfDataSet {
    std::vector<Side> sides;
    std::vector<DisPoint> points;
  };

  /// Side `side` of the sets that have `count` sides.
  SharedPrediction pooled(std::size_t count, std::size_t side, const DisSettings& settings) const;

  std::vector<OfDataSet> sets_;
};

}  // namespace partonflow::detail::inline predict
