#pragma once

#include "fit/sum_rules.hpp"

// The steps by which a model's slopes are found.
namespace partonflow::detail::inline fit {

/// Of a parameter's natural size.
inline constexpr double kDifferenceShare = 1e-5;

/// A side is zero where the model is invalid.
struct Step {
  double ahead = 0;
  double behind = 0;

  double natural_size() const { return std::max(ahead, behind) / kDifferenceShare; }
};

/// For each of these parameters, a step that changes the model well above its rounding, and still linearly.
/// So a parameter's value need not tell its size. Throws InputError if the model is invalid on both sides.
std::vector<Step> steps_for(const FitProblem& problem, const std::vector<double>& values,
                            std::span<const std::size_t> places);

/// The model a little way on both sides of a parameter's value, with the sum rules following.
struct Neighbours {
  /// The step is taken `times` over, within the bounds.
  Neighbours(const FitProblem& problem, const SumRules& sum_rules, const Solved& centre, std::size_t place,
             const Step& step, double times = 1);

  std::vector<double> ahead;
  std::vector<double> behind;
  FitModel model_ahead;
  FitModel model_behind;
  double distance = 0;
};

}  // namespace partonflow::detail::inline fit
