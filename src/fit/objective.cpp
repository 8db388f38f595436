#include "fit/objective.hpp"

#include <fmt/core.h>

#include <cmath>

#include "text/text.hpp"

namespace partonflow::detail::inline fit {
namespace {

void require_positive_cross_sections(const DataSet& set, const std::vector<double>& predictions) {
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    const Measurement& m = set.points[i];
    if (predictions[i] < 0 && contains(lower(m.point.observable), "sigma"))
      throw error_at(set.file.string(), m.line,
                     "the cross section is negative; start from other values, or cut this point");
  }
}

std::span<const Table> tables_for(const ResidualBlock& block, std::span<const Table> tables) {
  return block.points.empty() ? std::span<const Table>() : tables;
}

bool has_prior(const FitParameter& parameter) { return parameter.prior && parameter.is_free(); }

}  // namespace

Objective::Objective(const FitProblem& problem, const Solved& start, const std::function<void()>& checkpoint)
    : problem_(&problem), sum_rules_(problem), model_(problem, model_at(problem, start.values), checkpoint) {
  model_.hold(model_at(problem, start.values), true);
  std::vector<double> weights;
  for (const DataSet& set : problem.data) {
    for (std::size_t i = 0; i < set.points.size(); ++i) {
      const double own = std::hypot(set.points[i].statistical, set.points[i].systematic, set.points[i].fixed);
      weights.push_back(1 / (own > 0 ? own : set.uncertainty(i)));
    }
  }
  weights_ = as_vector(weights);
}

void Objective::hold(const Solved& at) { model_.hold(model_at(*problem_, at.values), false); }

bool Objective::rescale_errors(const std::vector<double>& predictions, bool unstated) {
  const auto is_chosen = [&](const DataSet& set) {
    return set.t0 ? *set.t0 : unstated && may_be_biased(set);
  };
  if (std::ranges::none_of(problem_->data, is_chosen)) return false;
  const ByDataSet by_set = plan().by_data_set(predictions);
  std::vector<DataSet> data = problem_->data;
  for (std::size_t k = 0; k < data.size(); ++k) {
    if (is_chosen(data[k])) data[k] = rescaled_to(data[k], by_set[k]);
  }
  rescaled_ = std::make_shared<const std::vector<DataSet>>(std::move(data));
  return true;
}

Residuals Objective::of_data(const std::vector<double>& predictions,
                             std::span<const ByDataSet> changes) const {
  if (problem_->data.empty()) return {.slopes = std::vector<std::vector<double>>(changes.size())};
  const ByDataSet by_set = plan().by_data_set(predictions);
  for (std::size_t k = 0; k < by_set.size(); ++k)
    require_positive_cross_sections(problem_->data[k], by_set[k]);
  return residuals_of(rescaled_ ? *rescaled_ : problem_->data, by_set, problem_->chi2, changes, noise_);
}

std::vector<double> Objective::own_residuals(std::span<const double> values,
                                             std::span<const Table> tables) const {
  std::vector<double> all;
  for (const ResidualBlock& block : problem_->residuals) {
    for (const double residual : block.residuals(values, tables_for(block, tables))) {
      if (!std::isfinite(residual))
        throw InputError(
            fmt::format("a residual of {} is {}; it must be finite", shown(block.name), residual));
      all.push_back(residual);
    }
  }
  return all;
}

Evaluation Objective::assembled(Solved solved, HeldModel::Outcome outcome) const {
  Residuals found = of_data(outcome.predicted.values, {});
  Evaluation at{.solved = std::move(solved)};
  const auto add = [&](double residual, double& part) {
    if (found.values.size() < noise_.size()) residual -= noise_[found.values.size()];
    found.values.push_back(residual);
    part += residual * residual;
  };
  for (std::size_t p = 0; p < problem_->parameters.size(); ++p) {
    const FitParameter& parameter = problem_->parameters[p];
    if (has_prior(parameter))
      add((at.values()[p] - parameter.prior_mean.value_or(parameter.value)) / parameter.prior.value(),
          at.prior_chi2);
  }
  const std::vector<double> own = own_residuals(at.values(), outcome.tables);
  for (const double residual : own) add(residual, at.residual_chi2);
  at.own_residuals = own.size();
  at.residuals = as_vector(found.values);
  at.chi2 = at.residuals.squaredNorm() - found.offset;
  if (!std::isfinite(at.chi2)) throw InputError("chi-square is not finite; start from other values");
  at.outcome = std::move(outcome);
  at.outcome.tables.clear();
  return at;
}

Evaluation Objective::at(std::vector<double> values, const Solved& near) const {
  Solved point = solved(std::move(values), near);
  HeldModel::Outcome outcome = model_.held(model_at(*problem_, point.values));
  return assembled(std::move(point), std::move(outcome));
}

Evaluation Objective::checked(std::vector<double> values, bool with_errors) const {
  Solved solved = sum_rules_.solve(std::move(values));
  HeldModel::Outcome outcome = model_.checked(sum_rules_.model_with_errors(solved), with_errors);
  return assembled(std::move(solved), std::move(outcome));
}

Slopes Objective::slopes(const Solved& at, std::span<const std::size_t> varied,
                         std::span<const Step> steps) const {
  // Whole evolutions carry their own errors, so their differences take longer steps.
  constexpr double kLongerForRuns = 20;
  constexpr std::size_t kMostTangentsAtOnce = 24;  // More would leave the cache.
  constexpr double kRoundingOfPredictions = 3e-14;
  const Eigen::Index count = std::ssize(varied);
  Slopes slopes{
      {varied.begin(), varied.end()},
      steps.empty() ? steps_for(*problem_, at.values, varied) : std::vector(steps.begin(), steps.end()),
      {},
      MatrixXd(at.values.size(), count),
      MatrixXd::Zero(weights_.size(), count),
      VectorXd(count)};
  const bool needs_tables = std::ranges::any_of(problem_->residuals, [](const ResidualBlock& block) {
    return !block.points.empty() && !block.jacobian;
  });
  std::vector<Neighbours> tangents;
  std::vector<Eigen::Index> tangent_columns;
  std::vector<VectorXd> own(count);
  const auto own_slope = [&](const Neighbours& pair, std::span<const Table> ahead,
                             std::span<const Table> behind) {
    const std::vector<double> up = own_residuals(pair.ahead, ahead);
    const std::vector<double> down = own_residuals(pair.behind, behind);
    if (up.size() != down.size())
      throw InputError("the number of residuals must not change with the parameters");
    return VectorXd((as_vector(up) - as_vector(down)) / pair.distance);
  };
  for (Eigen::Index k = 0; k < count; ++k) {
    Neighbours near(*problem_, sum_rules_, at, varied[k], slopes.steps[k]);
    slopes.parameters.col(k) = (as_vector(near.ahead) - as_vector(near.behind)) / near.distance;
    slopes.noise[k] = kRoundingOfPredictions / near.distance;
    if (!needs_tables && has_tangent(near)) {
      tangents.push_back(std::move(near));
      tangent_columns.push_back(k);
      continue;
    }
    slopes.moves_scales = slopes.moves_scales || !has_tangent(near);
    const auto difference_of_runs = [&](const Neighbours& pair) {
      const HeldModel::Outcome ahead = model_.held(pair.model_ahead);
      const HeldModel::Outcome behind = model_.held(pair.model_behind);
      slopes.predictions.col(k) =
          (as_vector(ahead.predicted.values) - as_vector(behind.predicted.values)) / pair.distance;
      own[k] = own_slope(pair, ahead.tables, behind.tables);
    };
    try {
      difference_of_runs({*problem_, sum_rules_, at, varied[k], slopes.steps[k], kLongerForRuns});
    } catch (const InputError&) {
      difference_of_runs(near);  // The longer step may leave a setting's range.
    }
  }
  const FitModel model = model_at(*problem_, at.values);
  HeldModel::Outcome centre;
  for (std::size_t first = 0; first == 0 || first < tangents.size(); first += kMostTangentsAtOnce) {
    const auto group =
        std::span(tangents).subspan(first, std::min(kMostTangentsAtOnce, tangents.size() - first));
    centre = model_.held(model, group);
    for (std::size_t t = 0; t < group.size(); ++t) {
      const Eigen::Index k = tangent_columns[first + t];
      if (weights_.size() > 0) slopes.predictions.col(k) = as_vector(centre.predicted.slopes[t]);
      own[k] = own_slope(group[t], centre.tables, centre.tables);
    }
  }
  std::vector<ByDataSet> changes;
  for (const auto& column : slopes.predictions.colwise())
    changes.push_back(plan().by_data_set({column.begin(), column.end()}));
  const Residuals found = of_data(centre.predicted.values, changes);
  const Eigen::Index of_priors = std::ranges::count_if(problem_->parameters, has_prior);
  const Eigen::Index of_own = std::ssize(own_residuals(at.values, centre.tables));
  slopes.residuals.resize(std::ssize(found.values) + of_priors + of_own, count);
  for (Eigen::Index k = 0; k < count; ++k) {
    if (own[k].size() != of_own)
      throw InputError("the number of residuals must not change with the parameters");
    slopes.residuals.col(k) << as_vector(found.slopes[k]), VectorXd::Zero(of_priors), own[k];
  }
  for (Eigen::Index p = 0, row = std::ssize(found.values); p < slopes.parameters.rows(); ++p) {
    const FitParameter& parameter = problem_->parameters[p];
    if (has_prior(parameter))
      slopes.residuals.row(row++) = slopes.parameters.row(p) / parameter.prior.value();
  }
  use_jacobians(at, centre.tables, of_own, slopes);
  if (!slopes.residuals.allFinite())
    throw InputError("a slope of chi-square is not finite; start from other values");
  slopes.noise *=
      std::sqrt(as_vector(centre.predicted.values).cwiseProduct(weights_).squaredNorm() + 100.0 * of_own);
  return slopes;
}

void Objective::use_jacobians(const Solved& at, std::span<const Table> tables, Eigen::Index rows,
                              Slopes& slopes) const {
  if (std::ranges::none_of(problem_->residuals,
                           [](const ResidualBlock& block) { return bool(block.jacobian); }))
    return;
  const Eigen::Index parameters = std::ssize(at.values);
  Eigen::Index first = slopes.residuals.rows() - rows;
  for (const ResidualBlock& block : problem_->residuals) {
    const Eigen::Index count = std::ssize(block.residuals(at.values, tables_for(block, tables)));
    if (block.jacobian) {
      const std::vector<double> given = block.jacobian(at.values, tables_for(block, tables));
      if (std::ssize(given) != count * parameters)
        throw InputError(
            fmt::format("the Jacobian of {} has {} numbers; give {} rows of {}, one for each parameter",
                        shown(block.name), given.size(), count, parameters));
      slopes.residuals.middleRows(first, count) =
          Eigen::Map<const MatrixXd>(given.data(), parameters, count).transpose() * slopes.parameters;
    }
    first += count;
  }
}

}  // namespace partonflow::detail::inline fit
