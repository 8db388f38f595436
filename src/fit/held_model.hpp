#pragma once

#include "evolution/held_grid.hpp"
#include "fit/differences.hpp"
#include "predict/data_prediction.hpp"
#include "predict/pipeline.hpp"

namespace partonflow::detail::inline fit {

/// The predictions of a fit's data. Its steps use grids that are held still, so that they are smooth in the
/// parameters. A copy shares the prepared weights. Safe to share between threads.
class HeldModel {
 public:
  /// Keeps a reference to the problem. Throws InputError for data that `start` cannot predict.
  HeldModel(const FitProblem& problem, const FitModel& start, std::function<void()> checkpoint);

  /// Chooses the grids for this model. With `is_loose`, they may be coarser than the accuracy calls for.
  void hold(const FitModel& model, bool is_loose);

  struct Outcome {
    Predicted predicted;
    std::vector<Table> tables;  ///< Empty unless the user's residuals need them.
    Quality quality = {};
  };
  /// On the held grids, with slopes along pairs that differ only in what tangents follow.
  Outcome held(const FitModel& model, std::span<const Neighbours> along = {}) const;
  /// As `compare` makes them.
  Outcome checked(const FitModel& model, bool with_errors) const;

  const DataPlan& plan() const { return *plan_; }

 private:
  SharedPrediction prediction_for(const DisSettings& settings) const;
  std::vector<Needs> needs_of(const Prediction* prediction) const;
  std::vector<Table> for_residuals(const Tables& tables) const;
  void require_same_hadrons(const FitModel& model) const;

  const FitProblem* problem_;
  std::function<void()> checkpoint_;
  std::shared_ptr<const DataPlan> plan_;
  DisSettings settings_;  ///< That `prediction_` has.
  SharedPrediction prediction_;
  std::vector<int> mass_numbers_;
  std::vector<Point> own_points_;  ///< Of the user's residuals.
  std::vector<std::optional<HeldGrid>> grids_;
};

/// True if the two differ only in what tangents follow.
bool has_tangent(const Neighbours& pair);

}  // namespace partonflow::detail::inline fit
