// What is doubtful about a minimum.
#include <fmt/format.h>

#include "fit/analysis.hpp"

namespace partonflow::detail::inline fit {
namespace {

void judge_convergence(const Analysis& analysis) {
  const CheckedMinimum& minimum = analysis.minimum();
  if (minimum.has_converged) return;
  const char* const remedy =
      minimum.steps >= analysis.options.max_steps ? "allow more steps, or go on from this point"
      : minimum.slopes.moves_scales ? "chi-square jumps where a threshold crosses the scale of a point or of "
                                      "the input, so take a profile in the mass or scale, or use FONLL"
                                    : "start from other values, or fix or bound a parameter";
  analysis.notices.add(
      Code::not_converged, Severity::serious,
      fmt::format(
          "the fit did not converge: after {} steps chi-square may still fall by {:.2g}; {}{}", minimum.steps,
          minimum.distance, remedy,
          minimum.rejection.empty() ? "" : ". The last point that was rejected: " + minimum.rejection));
}

void judge_bounds(const Analysis& analysis) {
  for (const std::size_t place : free_places(analysis.problem())) {
    const FitParameter& parameter = analysis.problem().parameters[place];
    const double value = analysis.minimum().at.values()[place];
    if (value != parameter.min && value != parameter.max) continue;
    analysis.notices.add(Code::on_bound, Severity::serious,
                         fmt::format("{} is on its bound {}, so the errors are no confidence intervals; take "
                                     "a profile in it, or fix it",
                                     parameter.name, value));
  }
}

void judge_goodness(const Analysis& analysis) {
  constexpr double kAbsurdPerPoint = 3;
  constexpr double kBeyondChance = 5;  // In standard deviations of chi-square.
  const Evaluation& at = analysis.minimum().checked;
  const double points = static_cast<double>(at.outcome.predicted.values.size() + at.own_residuals);
  if (at.chi2 < std::max(kAbsurdPerPoint * points, points + kBeyondChance * std::sqrt(2 * points) + 10))
    return;
  const char* const cause =
      at.prior_chi2 > at.chi2 / 2
          ? "mostly from the priors, so the data contradict them; check their centres and widths"
          : "so the model does not describe the data and the errors mean little; check the data's units, "
            "errors and cuts";
  analysis.notices.add(Code::poor_fit, Severity::serious,
                       fmt::format("chi-square is {:.3g} per point, {}, or try other starts (--starts)",
                                   at.chi2 / points, cause));
}

/// It takes one step with the errors that t0 would give, and sees how far that moves the parameters.
void judge_bias(const Analysis& analysis) {
  constexpr double kNotableShift = 0.3;  // Of a parameter's error.
  const CheckedMinimum& minimum = analysis.minimum();
  const auto is_suspect = [](const DataSet& set) { return !set.t0 && may_be_biased(set); };
  const auto suspect = std::ranges::find_if(analysis.problem().data, is_suspect);
  const Basis& basis = analysis.curvature.basis();
  if (suspect == analysis.problem().data.end() || analysis.problem().chi2 == Chi2Form::uncorrelated ||
      basis.size() == 0)
    return;
  Objective rescaled = minimum.objective;
  rescaled.rescale_errors(minimum.at.outcome.predicted.values, true);
  try {
    const Minimum moved =
        minimise(rescaled, rescaled.at(minimum.at.values(), minimum.at.solved), {basis.places, 2});
    const VectorXd shifts = step_between(minimum.at.values(), moved.at.values(), basis.places)
                                .cwiseQuotient(analysis.curvature.axes().rowwise().norm());
    Eigen::Index worst = 0;
    if (shifts.cwiseAbs().maxCoeff(&worst) < kNotableShift) return;
    analysis.notices.add(
        Code::biased_errors, Severity::doubt,
        fmt::format("if the covariance matrix or the additive errors of {}{} were made from the measured "
                    "values, they bias the "
                    "fit (D'Agostini): {} is off by {:.2g} of its error; give 't0: true' under 'data', or "
                    "'t0: false' if they were not",
                    suspect->name,
                    std::ranges::count_if(analysis.problem().data, is_suspect) > 1 ? " and other sets" : "",
                    analysis.name(basis.places[worst]), -shifts[worst]));
  } catch (const Error& error) {
    analysis.notices.add(
        Code::biased_errors, Severity::doubt,
        fmt::format(
            "D'Agostini's bias could not be checked; give 't0: false' under 'data' if the errors were "
            "not made from the measured values: {}",
            error.what()));
  }
}

}  // namespace

void Analysis::note_if_lower(double rise, const std::vector<double>& values,
                             const std::string& source) const {
  if (!(rise < -kSameChi2)) return;
  std::string start;
  for (const std::size_t place : free_places(problem()))
    start += fmt::format(" {}={:.6g}", name(place), values[place]);
  notices.add(Code::other_minimum, Severity::serious,
              fmt::format("{} lies {:.3g} below the fit, which is then no global minimum; start from{}",
                          source, -rise, start),
              -rise);
}

void judge_minimum(const Analysis& analysis) {
  judge_convergence(analysis);
  judge_bounds(analysis);
  judge_goodness(analysis);
  if (analysis.minimum().has_converged) judge_bias(analysis);
}

}  // namespace partonflow::detail::inline fit
