#include "fit/jacobians.hpp"

#include <fmt/core.h>

#include "fit/objective.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// `alone` has one block, and no data, priors or sum rules, so each entry stands for itself.
std::string fault_of_block(FitProblem alone, const Solved& at, std::span<const std::size_t> varied) {
  constexpr double kToleratedShare = 1e-3;
  constexpr double kShareOfRow = 1e-6;
  const Objective objective(alone, at, {});
  const Slopes given = objective.slopes(at, varied);
  alone.residuals.front().jacobian = nullptr;
  const Slopes found = objective.slopes(at, varied);
  VectorXd sizes(varied.size());
  for (Eigen::Index k = 0; k < sizes.size(); ++k) sizes[k] = found.steps[k].natural_size();
  const VectorXd residuals = objective.at(at.values, at).residuals;
  for (Eigen::Index i = 0; i < residuals.size(); ++i) {
    const double row = found.residuals.row(i).cwiseAbs().dot(sizes) + std::abs(residuals[i]);
    for (Eigen::Index k = 0; k < sizes.size(); ++k) {
      const double slope = found.residuals(i, k);
      if (std::abs(given.residuals(i, k) - slope) <= kToleratedShare * std::abs(slope) +
                                                         (kShareOfRow * row + kToleratedShare) / sizes[k] +
                                                         100 * found.noise[k])
        continue;
      return fmt::format(
          "the Jacobian of {} gives residual {} the slope {:.6g} in {}, but differences give {:.6g}",
          shown(alone.residuals.front().name), i, given.residuals(i, k), alone.parameters[varied[k]].name,
          slope);
    }
  }
  return {};
}

}  // namespace

std::string jacobian_fault(const FitProblem& problem, const Solved& at) {
  FitProblem alone{.model = problem.model, .accuracy = problem.accuracy};
  std::vector<std::size_t> varied;
  for (const FitParameter& parameter : problem.parameters) {
    if (!parameter.is_fixed) varied.push_back(alone.parameters.size());
    alone.parameters.push_back({parameter.name, parameter.value, parameter.min, parameter.max});
  }
  for (const ResidualBlock& block : problem.residuals) {
    alone.residuals = {block};
    if (std::string fault = block.jacobian ? fault_of_block(alone, at, varied) : ""; !fault.empty())
      return fault;
  }
  return {};
}

}  // namespace partonflow::detail::inline fit
