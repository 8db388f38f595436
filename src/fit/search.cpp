#include "fit/search.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <random>

#include "fit/stiffness.hpp"
#include "fit/workers.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// The residuals may differ by this length, which moves no parameter by more than that share of its error.
constexpr double kSameResiduals = 0.05;

/// Returns what is wrong with the minimum, after it has changed the objective to mend that.
std::string renew(CheckedMinimum& found, bool with_errors, bool keeps_t0, bool has_full_accuracy) {
  Objective& objective = found.objective;
  found.checked = objective.checked(found.at.values(), with_errors);
  if ((found.checked.residuals - found.at.residuals).norm() > kSameResiduals ||
      (!found.has_converged && !has_full_accuracy)) {
    objective.hold(found.checked.solved);
    return "chi-square changes with the grid; ask for more accuracy";
  }
  if (keeps_t0 || !objective.rescale_errors(found.checked.outcome.predicted.values)) return {};
  const Evaluation rescaled = objective.at(found.at.values(), found.at.solved);
  if ((rescaled.residuals - found.at.residuals).norm() > kSameResiduals / 5)
    return "the errors that follow the predictions (t0) have not settled";
  // All that follows compares with this point, so it must have the same errors.
  found.at = rescaled;
  const bool has_springs = found.slopes.has_springs(found.at.residuals);
  found.slopes = objective.slopes(found.at.solved, found.slopes.varied);
  if (has_springs) add_stiffness(objective, found.at.solved, found.at.residuals, found.slopes);
  found.checked = objective.checked(found.at.values(), with_errors);
  return {};
}

std::vector<double> other_start(const FitProblem& problem, std::vector<double> values,
                                std::span<const Step> steps, std::span<const double> normals, double spread) {
  const std::vector<std::size_t> places = free_places(problem);
  for (std::size_t k = 0; k < places.size(); ++k) {
    const FitParameter& parameter = problem.parameters[places[k]];
    double& value = values[places[k]];
    const double range = parameter.max - parameter.min;
    value += spread * normals[k] * (std::isfinite(range) ? range : steps[k].natural_size());
    // A start on a bound would often stay there, so it is reflected.
    if (value < parameter.min) value = 2 * parameter.min - value;
    if (value > parameter.max) value = std::max(2 * parameter.max - value, parameter.min);
  }
  return values;
}

}  // namespace

CheckedMinimum checked_minimum(Objective objective, Evaluation start, Descent descent, bool with_errors,
                               bool keeps_t0) {
  constexpr int kMostRounds = 10;
  CheckedMinimum found{minimise(objective, std::move(start), descent), std::move(objective)};
  for (int round = 1, most_steps = descent.most_steps;; ++round) {
    std::string fault;
    try {
      const bool is_spent = found.steps >= most_steps;
      fault = renew(found, with_errors, keeps_t0, round > 1 || is_spent);
      if (fault.empty()) return found;
      if (round < kMostRounds) {
        const int steps = found.steps;
        descent.most_steps = most_steps - steps;
        static_cast<Minimum&>(found) =
            minimise(found.objective, found.objective.at(found.at.values(), found.checked.solved), descent);
        found.steps += steps;
        continue;
      }
    } catch (const Error& error) {
      fault = std::string("the best point cannot be checked at the full accuracy: ") + error.what();
      found.checked = found.at;
      found.checked.outcome.quality.reached = 1;
    }
    found.has_converged = false;
    found.rejection = fault;
    return found;
  }
}

std::vector<double> seeded_normals(std::uint64_t seed, std::uint64_t stream, std::size_t count) {
  std::seed_seq seeds{seed & 0xFFFFFFFFU, seed >> 32U, stream};
  std::mt19937_64 generator(seeds);
  // Boost's gives the same numbers with every standard library.
  boost::random::normal_distribution<double> normal;
  std::vector<double> normals(count);
  for (double& value : normals) value = normal(generator);
  return normals;
}

std::vector<CheckedMinimum> from_other_starts(const Objective& objective, const Solved& start,
                                              const FitOptions& options) {
  // Of each parameter's size. The starts take these in turn, so some stay near and some change signs.
  constexpr std::array kSpreads = {0.3, 1.0, 2.0};
  constexpr std::uint64_t kFirstStream = 1U << 31U;  // Replicas have the lower ones.
  constexpr int kMostShrinks = 10;
  const FitProblem& problem = objective.problem();
  const Descent descent{free_places(problem), options.max_steps};
  const std::vector<Step> steps =
      options.starts > 0 ? steps_for(problem, start.values, descent.varied) : std::vector<Step>();
  std::vector<std::optional<CheckedMinimum>> found(options.starts);
  in_parallel(options, found.size(), true, [&](std::size_t k) {
    const std::vector<double> normals = seeded_normals(options.seed, kFirstStream + k, steps.size());
    double spread = kSpreads[k % kSpreads.size()];
    for (int shrink = 0; shrink < kMostShrinks && !found[k]; ++shrink, spread *= 0.6) {
      try {
        found[k].emplace(checked_minimum(
            objective, objective.at(other_start(problem, start.values, steps, normals, spread), start),
            descent, options.errors, false));
      } catch (const Error&) {
        continue;  // This start is invalid, so the next lies nearer to the user's own.
      }
    }
  });
  std::vector<CheckedMinimum> ends;
  for (std::optional<CheckedMinimum>& one : found) {
    if (one) ends.push_back(std::move(*one));
  }
  return ends;
}

}  // namespace partonflow::detail::inline fit
