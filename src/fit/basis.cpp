#include "fit/basis.hpp"

#include <algorithm>
#include <numeric>

namespace partonflow::detail::inline fit {

Basis::Basis(const Slopes& slopes, std::span<const Eigen::Index> candidates)
    : q(slopes.residuals.rows(), candidates.size()),
      r(MatrixXd::Zero(std::ssize(candidates), std::ssize(candidates))) {
  constexpr double kErrorOfDifferences = 1e-6;
  const VectorXd lengths = slopes.residuals.colwise().norm();
  const VectorXd noise = slopes.noise + kErrorOfDifferences * lengths;
  for (const Eigen::Index column : candidates) {
    const Eigen::Index known = std::ssize(columns);
    VectorXd rest = slopes.residuals.col(column);
    VectorXd shares = VectorXd::Zero(known);
    // The second pass of Gram and Schmidt removes what rounding has left of the first.
    for (int pass = 0; pass < 2; ++pass) {
      const VectorXd own = q.leftCols(known).transpose() * rest;
      rest -= q.leftCols(known) * own;
      shares += own;
    }
    const VectorXd others = r.topLeftCorner(known, known).triangularView<Eigen::Upper>().solve(shares);
    VectorXd direction = VectorXd::Unit(lengths.size(), column);
    for (Eigen::Index k = 0; k < known; ++k) direction[columns[k]] = -others[k];
    const double blur = direction.cwiseProduct(noise).norm();
    if (rest.norm() > blur) {
      q.col(known) = rest.normalized();
      r.col(known).head(known) = shares;
      r(known, known) = rest.norm();
      columns.push_back(column);
      places.push_back(slopes.varied[column]);
      continue;
    }
    if (lengths[column] <= slopes.noise[column]) direction = VectorXd::Unit(lengths.size(), column);
    flat.push_back(direction);
  }
  q.conservativeResize(Eigen::NoChange, std::ssize(columns));
  r.conservativeResize(std::ssize(columns), std::ssize(columns));
}

std::vector<double> moved_within_bounds(const FitProblem& problem, std::vector<double> values,
                                        std::span<const std::size_t> places, const VectorXd& step) {
  for (Eigen::Index k = 0; k < step.size(); ++k) {
    const FitParameter& parameter = problem.parameters[places[k]];
    values[places[k]] = std::clamp(values[places[k]] + step[k], parameter.min, parameter.max);
  }
  return values;
}

double natural_reach(const Slopes& slopes, const VectorXd& direction) {
  double reach = std::numeric_limits<double>::infinity();
  for (Eigen::Index k = 0; k < direction.size(); ++k)
    reach = std::min(reach, slopes.steps[k].natural_size() / std::abs(direction[k]));
  return reach;
}

std::vector<Eigen::Index> all_columns(const Slopes& slopes) {
  std::vector<Eigen::Index> columns(slopes.varied.size());
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

}  // namespace partonflow::detail::inline fit
