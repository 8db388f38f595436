#pragma once

#include "fit/curvature.hpp"

// The steps that follow a minimum. Each adds to the result, and none throws Error.
namespace partonflow::detail::inline fit {

/// A fit whose minimum is known.
struct Analysis {
  const FitOptions& options;
  const Curvature& curvature;
  FitResult& result;
  Notices& notices;

  const CheckedMinimum& minimum() const { return curvature.minimum(); }
  const FitProblem& problem() const { return minimum().objective.problem(); }
  const std::string& name(std::size_t place) const { return problem().parameters[place].name; }
  /// Warns if this point, which `source` has found, lies below the minimum.
  void note_if_lower(double rise, const std::vector<double>& values, const std::string& source) const;
};

/// The parameters with their covariance, and the flat directions.
void find_errors(const Analysis& analysis);
/// Compares each error with chi-square itself.
void check_errors(const Analysis& analysis);
void find_intervals(const Analysis& analysis);
/// Warns of a fit that has not converged, lies on a bound, fits badly or is biased.
void judge_minimum(const Analysis& analysis);

void add_hessian_members(const Analysis& analysis, double tolerance);
void add_replicas(const Analysis& analysis);
void add_profile(const Analysis& analysis);

}  // namespace partonflow::detail::inline fit
