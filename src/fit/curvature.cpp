#include "fit/curvature.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "fit/stiffness.hpp"
#include "fit/workers.hpp"

namespace partonflow::detail::inline fit {
namespace {

bool is_within_bounds(const FitProblem& problem, const Basis& basis, const std::vector<double>& values,
                      const VectorXd& step) {
  for (Eigen::Index k = 0; k < step.size(); ++k) {
    const FitParameter& parameter = problem.parameters[basis.places[k]];
    const double value = values[basis.places[k]] + step[k];
    if (!(value >= parameter.min && value <= parameter.max)) return false;
  }
  return true;
}

}  // namespace

Curvature::Curvature(const CheckedMinimum& minimum, const FitOptions& options)
    : minimum_(minimum),
      basis_(minimum.slopes, all_columns(minimum.slopes)),
      most_steps_(std::max(options.max_steps, 50)) {
  hessian_ = MatrixXd::Identity(basis_.size(), basis_.size());
  inverse_ = basis_.r.triangularView<Eigen::Upper>().solve(hessian_);
  if (basis_.size() == 0) return;
  if (minimum.has_converged) find_second_derivatives(options);
  find_axes();
}

/// The inverse of R is triangular, so a step in z_k needs only the slopes in the first k parameters.
void Curvature::find_second_derivatives(const FitOptions& options) {
  constexpr double kStepInErrors = 0.01;
  constexpr double kStepInSizes = 3e-3;
  constexpr Eigen::Index kMostWithBends = 100;
  const Objective& objective = minimum_.objective;
  const Eigen::Index count = basis_.size();
  const Eigen::Index rows = minimum_.at.residuals.size();
  const MatrixXd slopes = minimum_.slopes.residuals.topRows(rows)(Eigen::all, basis_.columns);
  // Any springs stood in for what is found here.
  const MatrixXd springs = basis_.q.bottomRows(basis_.q.rows() - rows);
  hessian_ -= springs.transpose() * springs;
  std::vector<Step> steps;
  for (const Eigen::Index column : basis_.columns) steps.push_back(minimum_.slopes.steps[column]);
  if (count <= kMostWithBends) bends_.assign(count, MatrixXd::Zero(count, count));
  std::vector<char> has_failed(count);
  in_parallel(options, count, false, [&](std::size_t job) {
    const Eigen::Index k = count - 1 - static_cast<Eigen::Index>(job);
    double step = kStepInErrors;
    for (Eigen::Index j = 0; j <= k; ++j)
      step = std::min(step, kStepInSizes * steps[j].natural_size() / std::abs(inverse_(j, k)));
    if (!is_within_bounds(objective.problem(), basis_, minimum_.at.values(), step * inverse_.col(k)))
      step = -step;
    try {
      if (!is_within_bounds(objective.problem(), basis_, minimum_.at.values(), step * inverse_.col(k)))
        return;
      const Solved beside =
          objective.solved(basis_.moved(objective.problem(), minimum_.at.values(), step * inverse_.col(k)),
                           minimum_.at.solved);
      const MatrixXd second =
          (objective.slopes(beside, std::span(basis_.places).first(k + 1), std::span(steps).first(k + 1))
               .residuals -
           slopes.leftCols(k + 1)) *
          inverse_.topLeftCorner(k + 1, k + 1) / step;
      for (Eigen::Index j = 0; j <= k; ++j) {
        hessian_(k, j) = hessian_(j, k) += minimum_.at.residuals.dot(second.col(j));
        if (!bends_.empty()) bends_[j].col(k) = bends_[k].col(j) = basis_.projected(second.col(j));
      }
    } catch (const Error&) {
      has_failed[k] = 1;
    }
  });
  for (Eigen::Index k = 0; k < count; ++k) {
    if (has_failed[k] != 0) doubtful_.push_back(basis_.places[k]);
  }
}

void Curvature::find_axes() {
  constexpr double kLeastCurvature = 0.01;  // Of Gauss and Newton's.
  constexpr double kTakesPart = 0.5;
  const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(hessian_);
  VectorXd curvatures = modes.eigenvalues();
  for (Eigen::Index m = 0; m < curvatures.size() && curvatures[m] < kLeastCurvature; ++m) {
    curvatures[m] = 1;
    const VectorXd shares =
        (inverse_ * modes.eigenvectors().col(m)).cwiseAbs().cwiseQuotient(inverse_.rowwise().norm());
    for (Eigen::Index k = 0; k < shares.size(); ++k) {
      if (shares[k] >= kTakesPart * shares.maxCoeff() && std::ranges::count(doubtful_, basis_.places[k]) == 0)
        doubtful_.push_back(basis_.places[k]);
    }
  }
  hessian_ = modes.eigenvectors() * curvatures.asDiagonal() * modes.eigenvectors().transpose();
  const MatrixXd root = modes.eigenvectors() * curvatures.cwiseInverse().cwiseSqrt().asDiagonal();
  inverse_hessian_ = root * root.transpose();
  // The eigenvectors are those of parameters that are scaled to move the residuals equally.
  const MatrixXd scaled = basis_.r.colwise().norm().asDiagonal() * inverse_ * root;
  const MatrixXd turn = Eigen::SelfAdjointEigenSolver<MatrixXd>(scaled.transpose() * scaled).eigenvectors();
  axes_ = inverse_ * root * turn;
  for (Eigen::Index k = 0; k < axes_.cols(); ++k) {
    const VectorXd own = scaled * turn.col(k);
    if (own.maxCoeff() < -own.minCoeff()) axes_.col(k) *= -1;
  }
}

MatrixXd Curvature::slopes_at(const VectorXd& z) const {
  MatrixXd slopes = MatrixXd::Identity(z.size(), z.size());
  for (std::size_t k = 0; k < bends_.size(); ++k) slopes += z[static_cast<Eigen::Index>(k)] * bends_[k];
  return slopes;
}

std::optional<Curvature::Arrival> Curvature::follow(VectorXd z, const Aim& aim, double tolerance) const {
  constexpr int kStepsInModel = 3;
  constexpr int kMostSteps = 10;
  for (int k = 0; k < kStepsInModel && !bends_.empty(); ++k) {
    const MatrixXd slopes = slopes_at(z);
    const VectorXd u = (z + slopes * z) / 2;
    z += slopes.partialPivLu().solve(aim(u, slopes) - u);
  }
  const Objective& objective = minimum_.objective;
  MatrixXd slopes = slopes_at(z);
  VectorXd step;
  VectorXd last;
  for (int k = 0; k < kMostSteps; ++k) {
    if (!is_within_bounds(objective.problem(), basis_, minimum_.at.values(), inverse_ * z)) break;
    Arrival arrival;
    try {
      arrival.at = objective.at(basis_.moved(objective.problem(), minimum_.at.values(), inverse_ * z),
                                minimum_.at.solved);
    } catch (const Error&) {
      break;
    }
    const VectorXd u = basis_.projected(displacement(minimum_.slopes, minimum_.at, arrival.at));
    if (k > 0) slopes += (u - last - slopes * step) * step.transpose() / step.squaredNorm();
    const VectorXd wanted = aim(u, slopes);
    arrival.surplus = u.dot(hessian_ * u) - wanted.dot(hessian_ * wanted);
    if ((wanted - u).norm() < tolerance) return arrival;
    z += step = slopes.partialPivLu().solve(wanted - u);
    last = u;
  }
  return std::nullopt;
}

Evaluation Curvature::along_axis(Eigen::Index axis, double times, const Evaluation& from) const {
  constexpr double kShare = 0.02;
  VectorXd target = times * basis_.r * axes_.col(axis);
  const double tolerance = kShare * target.norm();
  const auto aim = [&](const VectorXd& /*u*/, const MatrixXd& /*slopes*/) { return target; };
  if (std::optional<Arrival> arrival = follow(target, aim, tolerance)) return std::move(arrival->at);
  return minimise(minimum_.objective, from,
                  {basis_.places, most_steps_, tolerance * tolerance,
                   minimum_.at.residuals + basis_.q.topRows(minimum_.at.residuals.size()) * target})
      .at;
}

/// The least u^T H u among the steps that keep the parameter still.
Curvature::Aim Curvature::profile_aim(Eigen::Index parameter) const {
  return [this, parameter](const VectorXd& u, const MatrixXd& slopes) {
    const VectorXd normal = slopes.transpose().partialPivLu().solve(inverse_.row(parameter).transpose());
    const VectorXd direction = inverse_hessian_ * normal;
    return VectorXd(direction * normal.dot(u) / normal.dot(direction));
  };
}

Curvature::Rise Curvature::profile_rise(Eigen::Index parameter, double times,
                                        const std::function<bool(double)>& is_expected) const {
  constexpr double kTolerance = 0.3;
  const VectorXd z = times * basis_.r * axes_ * axes_.row(parameter).normalized().transpose();
  const std::optional<Arrival> arrival = follow(z, profile_aim(parameter), kTolerance);
  if (arrival && is_expected(rise_at(arrival->at) - arrival->surplus))
    return {rise_at(arrival->at) - arrival->surplus};
  try {
    const Evaluation point = profile_point(parameter, times, arrival ? arrival->at : minimum_.at);
    return {rise_at(point), point.values()};
  } catch (const Error&) {
    return {std::numeric_limits<double>::infinity()};
  }
}

Evaluation Curvature::profile_point(Eigen::Index parameter, double times, const Evaluation& from) const {
  constexpr double kTolerance = 2e-3;
  const Objective& objective = minimum_.objective;
  const std::size_t place = basis_.places[parameter];
  const double error = axes_.row(parameter).norm();
  const FitParameter& bounds = objective.problem().parameters[place];
  const double value = std::clamp(minimum_.at.values()[place] + times * error, bounds.min, bounds.max);
  // The others start where they would go if all were linear, or else where they are.
  const VectorXd step =
      axes_ * axes_.row(parameter).transpose() * (value - from.values()[place]) / (error * error);
  std::vector<double> start = basis_.moved(objective.problem(), from.values(), step);
  Descent descent{basis_.places, most_steps_, kTolerance};
  std::erase(descent.varied, place);
  try {
    start[place] = value;
    return minimise(objective, objective.at(start, from.solved), descent).at;
  } catch (const Error&) {
    (start = from.values())[place] = value;
    return minimise(objective, objective.at(start, from.solved), descent).at;
  }
}

}  // namespace partonflow::detail::inline fit
