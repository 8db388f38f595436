// The course of a fit.
#include "fit/fitter.hpp"

#include <fmt/format.h>

#include "fit/analysis.hpp"
#include "fit/jacobians.hpp"
#include "fit/stiffness.hpp"
#include "fit/validation.hpp"
#include "predict/comparison.hpp"
#include "predict/description.hpp"

namespace partonflow {
namespace detail::inline fit {
namespace {

/// The ends of the user's own start and of the others, in that order.
std::vector<CheckedMinimum> search_from_all_starts(const FitProblem& problem, const FitOptions& options) {
  const Solved start = SumRules(problem).solve(starting_values(problem));
  const FitModel model = model_at(problem, start.values);
  if (problem.data.empty() && problem.residuals.empty())
    throw InputError("there are no data; give data sets or residuals");
  if (!problem.data.empty() && model.inputs.empty())
    throw InputError("the data need a model with at least one input");
  if (!problem.data.empty()) require_comparable(problem.data, theory_of(model, 0), model.settings);
  const Objective objective(problem, start, options.checkpoint);
  Evaluation first = objective.at(start.values, start);
  if (const std::string fault = jacobian_fault(problem, start); !fault.empty())
    throw InputError(fault + "; correct it, or leave it out");
  Descent descent{free_places(problem), options.max_steps};
  descent.on_step = [&, steps = 0](const Evaluation& at) mutable {
    FitProgress progress{steps++, at.chi2};
    for (const std::size_t place : free_places(problem))
      progress.parameters.emplace_back(problem.parameters[place].name, at.values()[place]);
    if (options.checkpoint) options.checkpoint();
    if (options.progress) options.progress(progress);
  };
  std::vector<CheckedMinimum> ends;
  ends.push_back(checked_minimum(objective, std::move(first), descent, options.errors, false));
  std::ranges::move(from_other_starts(objective, start, options), std::back_inserter(ends));
  return ends;
}

/// A later start wins only if it is clearly better.
CheckedMinimum& best_of(std::vector<CheckedMinimum>& ends) {
  CheckedMinimum* best = &ends.front();
  for (CheckedMinimum& end : ends) {
    if (end.has_converged &&
        end.checked.chi2 < best->checked.chi2 + (best->has_converged ? -kSameChi2 : kSameChi2))
      best = &end;
  }
  return *best;
}

void report_minima(const Analysis& analysis, const std::vector<CheckedMinimum>& ends) {
  constexpr double kRival = 9;  // In chi-square, which is three standard deviations.
  const CheckedMinimum& best = analysis.minimum();
  std::vector<LocalMinimum>& minima = analysis.result.minima;
  if (best.has_converged) minima.push_back({best.checked.chi2, best.checked.values()});
  for (const CheckedMinimum& end : ends) {
    analysis.note_if_lower(end.checked.chi2 - best.checked.chi2, end.checked.values(),
                           "a start that did not converge");
    if (!end.has_converged) continue;
    const auto same = std::ranges::find_if(minima, [&](const LocalMinimum& known) {
      for (std::size_t p = 0; p < known.parameters.size(); ++p) {
        const FittedParameter& own = analysis.result.parameters[p];
        if (own.is_free && std::abs(known.parameters[p] - end.checked.values()[p]) > own.error) return false;
      }
      return std::abs(known.chi2 - end.checked.chi2) < kSameChi2;
    });
    ++(same == minima.end() ? minima.emplace_back(LocalMinimum{end.checked.chi2, end.checked.values()})
                            : *same)
          .starts;
  }
  if (minima.size() > 1) std::ranges::stable_sort(minima.begin() + 1, minima.end(), {}, &LocalMinimum::chi2);
  if (&best != &ends.front())
    analysis.notices.add(
        Code::other_minimum, Severity::doubt,
        fmt::format(
            "the given start ends at chi2 = {:.2f}; the results are those of another start, at {:.2f}",
            ends.front().checked.chi2, best.checked.chi2));
  if (minima.size() > 1 && minima[1].chi2 - minima[0].chi2 <
                               std::max(kRival, std::pow(analysis.options.hessian_tolerance.value_or(0), 2)))
    analysis.notices.add(Code::other_minimum, Severity::serious,
                         fmt::format("another minimum lies only {:.2f} above this one, and the errors do not "
                                     "cover it; see the list of minima",
                                     std::max(minima[1].chi2 - minima[0].chi2, 0.0)));
}

/// A Jacobian may be right at the start alone.
FitResult fit_without_jacobians(FitProblem problem, const FitOptions& options, const std::string& fault) {
  for (ResidualBlock& block : problem.residuals) block.jacobian = nullptr;
  FitResult result = fit_problem(problem, options);
  result.notices.push_back(
      {Code::wrong_jacobian, Severity::minor, 0,
       "at the minimum " + fault + "; the fit was made again with differences in its place"});
  result.warnings.push_back(result.notices.back().text);
  return result;
}

/// For a rise of 1, as if the predictions were linear in the parameters.
Uncertainty linear_band(const Curvature& curvature) {
  const VectorXd errors =
      (curvature.minimum().slopes.predictions(Eigen::all, curvature.basis().columns) * curvature.axes())
          .rowwise()
          .norm();
  return {{}, {errors.begin(), errors.end()}, {errors.begin(), errors.end()}};
}

/// Where the members make a band, it replaces the linear one in the comparison's points.
void put_band_of_members(FitResult& result) {
  if (result.members.size() < 3) return;
  const Uncertainty band = result.ensemble().combine(result.member_predictions, result.confidence_level);
  Results& points = result.comparison.points;
  const std::size_t minus = std::ranges::find(points.columns, "prediction_minus") - points.columns.begin();
  for (std::size_t row = 0; row < points.rows(); ++row) {
    points.values[row * points.columns.size() + minus] = band.minus[row];
    points.values[row * points.columns.size() + minus + 1] = band.plus[row];
  }
}

}  // namespace

FitResult fit_problem(const FitProblem& problem, const FitOptions& options) {
  std::vector<CheckedMinimum> ends = search_from_all_starts(problem, options);
  CheckedMinimum& minimum = best_of(ends);
  if (const std::string fault = jacobian_fault(problem, minimum.at.solved); !fault.empty())
    return fit_without_jacobians(problem, options, fault);
  if (minimum.has_converged) stiffen_flat_directions(minimum.objective, minimum.at, minimum.slopes);
  const Evaluation& at = minimum.checked;
  FitResult result{.prior_chi2 = at.prior_chi2,
                   .steps = minimum.steps,
                   .has_converged = minimum.has_converged,
                   .members = {at.values()},
                   .residual_chi2 = at.residual_chi2,
                   .hessian_tolerance = options.hessian_tolerance,
                   .confidence_level = options.confidence_level,
                   .member_predictions = {at.outcome.predicted.values}};
  Notices notices;
  const Curvature curvature(minimum, options);
  const Analysis analysis{options, curvature, result, notices};
  judge_minimum(analysis);
  find_errors(analysis);
  // At a point that is no free minimum, the errors have been put in doubt already.
  if (minimum.has_converged && std::ranges::count(notices.all(), Code::on_bound, &Notice::code) == 0)
    check_errors(analysis);
  if (options.starts > 0) report_minima(analysis, ends);
  if (options.asymmetric_errors) find_intervals(analysis);
  if (options.hessian_tolerance) add_hessian_members(analysis, *options.hessian_tolerance);
  if (options.replicas > 0) add_replicas(analysis);
  if (!options.profile.empty()) add_profile(analysis);
  const FitModel best = model_at(problem, at.values());
  result.comparison =
      comparison_of({problem.data, minimum.objective.plan(), hadrons_of(best), best.settings, problem.chi2},
                    at.outcome.predicted, linear_band(curvature), at.outcome.quality);
  put_band_of_members(result);
  result.chi2 = result.comparison.chi_square.total + at.prior_chi2 + at.residual_chi2;
  notices.add(result.comparison.points.notices);
  result.notices = notices.all();
  result.warnings = notices.texts();
  return result;
}

}  // namespace detail::inline fit

FitResult fit(const FitProblem& problem, const FitOptions& options) {
  detail::validate_fit(problem.parameters, options);
  FitResult result = detail::fit_problem(problem, options);
  result.problem = std::make_shared<const FitProblem>(problem);
  detail::Entries head;
  for (const FittedParameter& parameter : result.parameters)
    head.emplace_back("parameters." + parameter.name, fmt::to_string(parameter.value));
  const FitModel model = detail::model_at(problem, result.members.front());
  if (!model.inputs.empty()) {
    const detail::Hadrons hadrons = detail::hadrons_of(model);
    detail::describe_subject(head, hadrons.front(), "the model of a FitProblem");
    detail::describe_dis(head, model.settings, hadrons.front().theory());
  }
  detail::put_at_head(head, result.comparison.points);
  return result;
}

void FitResult::add_replicas(const std::vector<std::vector<double>>& replicas,
                             const std::vector<std::vector<double>>& predictions) {
  if (hessian_tolerance) throw InputError("a fit has Hessian members or replicas; fit without a tolerance");
  members.insert(members.end(), replicas.begin(), replicas.end());
  member_predictions.insert(member_predictions.end(), predictions.begin(), predictions.end());
  error_type = "replicas";
  detail::put_band_of_members(*this);
}

Ensemble FitResult::ensemble() const {
  if (members.size() < 3)
    throw InputError(
        "the fit has no members for a band; fit with hessian_tolerance=1, or with 2 or more replicas");
  return {error_type, static_cast<int>(members.size()), confidence_level};
}

}  // namespace partonflow
