#include "fit/stiffness.hpp"

#include <Eigen/Eigenvalues>

namespace partonflow::detail::inline fit {
namespace {

/// The sum over the residuals of each times its second derivatives. An entry within its noise is zero.
MatrixXd second_derivatives(const Objective& objective, const Solved& at, const VectorXd& residuals,
                            const Slopes& slopes) {
  constexpr double kLongerStep = 30;
  const Eigen::Index count = std::ssize(slopes.varied);
  MatrixXd second = MatrixXd::Zero(count, count);
  for (Eigen::Index k = 0; k < count; ++k) {
    const FitParameter& parameter = objective.problem().parameters[slopes.varied[k]];
    std::vector<double> values = at.values;
    double& value = values[slopes.varied[k]];
    double step = kLongerStep * kDifferenceShare * slopes.steps[k].natural_size();
    if (value + step > parameter.max || slopes.steps[k].ahead == 0) step = -step;
    if ((value += step) < parameter.min) continue;
    try {
      const MatrixXd beside =
          objective.slopes(objective.solved(values, at), slopes.varied, slopes.steps).residuals;
      const VectorXd change = (beside - slopes.residuals.topRows(residuals.size())).transpose() * residuals;
      second.col(k) = (change.array().abs() > slopes.noise.array() * residuals.lpNorm<Eigen::Infinity>())
                          .select(change / step, 0);
    } catch (const Error&) {
      continue;
    }
  }
  return (second + second.transpose()) / 2;
}

void append_rows(const MatrixXd& rows, Slopes& slopes) {
  slopes.residuals.conservativeResize(slopes.residuals.rows() + rows.rows(), Eigen::NoChange);
  slopes.residuals.bottomRows(rows.rows()) = rows;
}

}  // namespace

void add_stiffness(const Objective& objective, const Solved& at, const VectorXd& residuals, Slopes& slopes) {
  constexpr double kNegligible = 1e-6;
  const MatrixXd second = second_derivatives(objective, at, residuals, slopes);
  const VectorXd scales =
      (slopes.residuals.colwise().squaredNorm().transpose() + second.diagonal().cwiseAbs()).cwiseSqrt();
  const VectorXd inverse = (scales.array() > slopes.noise.array()).select(scales.cwiseInverse(), 0);
  const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(
      MatrixXd(inverse.asDiagonal() * second * inverse.asDiagonal()));
  const Eigen::Index springs = (modes.eigenvalues().array() > kNegligible).count();
  append_rows(modes.eigenvalues().tail(springs).cwiseSqrt().asDiagonal() *
                  modes.eigenvectors().rightCols(springs).transpose() * scales.asDiagonal(),
              slopes);
}

void stiffen_flat_directions(const Objective& objective, const Evaluation& at, Slopes& slopes) {
  constexpr double kLeastShare = 0.03;  // Of the terms that make up a direction's curvature.
  const Basis basis(slopes, all_columns(slopes));
  if (basis.flat.empty()) return;
  // What is left of the gradient would make a flat valley that curves look stiff.
  const VectorXd residuals =
      at.residuals - basis.q.topRows(at.residuals.size()) * basis.projected(at.residuals);
  const MatrixXd second = second_derivatives(objective, at.solved, residuals, slopes);
  for (const VectorXd& direction : basis.flat) {
    const double curvature = direction.dot(second * direction);
    // A spring must raise chi-square by a fair part of 1 within the parameters' own sizes.
    if (curvature <= kLeastShare * direction.cwiseAbs().dot(second.cwiseAbs() * direction.cwiseAbs()) ||
        curvature * std::pow(natural_reach(slopes, direction), 2) < 0.1)
      continue;
    Eigen::Index held = direction.size() - 1;
    while (direction[held] == 0) --held;
    append_rows(std::sqrt(curvature) * Eigen::RowVectorXd::Unit(direction.size(), held), slopes);
  }
}

VectorXd displacement(const Slopes& slopes, const Evaluation& from, const Evaluation& to) {
  const Eigen::Index springs = slopes.residuals.rows() - from.residuals.size();
  VectorXd all(slopes.residuals.rows());
  all << to.residuals - from.residuals,
      slopes.residuals.bottomRows(springs) * step_between(from.values(), to.values(), slopes.varied);
  return all;
}

}  // namespace partonflow::detail::inline fit
