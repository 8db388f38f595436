#pragma once

#include "fit/objective.hpp"

namespace partonflow::detail::inline fit {

std::vector<double> moved_within_bounds(const FitProblem& problem, std::vector<double> values,
                                        std::span<const std::size_t> places, const VectorXd& step);

/// The parameters that the residuals tell apart, with their slopes as Q R, where Q is orthonormal and R upper
/// triangular. Any other moves the residuals only as the earlier ones can, within the noise of the slopes.
struct Basis {
  /// `candidates` are columns of the slopes.
  Basis(const Slopes& slopes, std::span<const Eigen::Index> candidates);

  /// The values after a step in the independent parameters, within the bounds.
  std::vector<double> moved(const FitProblem& problem, std::vector<double> values,
                            const VectorXd& step) const {
    return moved_within_bounds(problem, std::move(values), places, step);
  }
  /// Q^T times the residuals, which are zero for any springs.
  VectorXd projected(const VectorXd& residuals) const {
    return q.topRows(residuals.size()).transpose() * residuals;
  }
  Eigen::Index size() const { return r.cols(); }

  std::vector<Eigen::Index> columns;
  std::vector<std::size_t> places;  ///< Of those columns, among the parameters.
  MatrixXd q;
  MatrixXd r;
  /// Each flat direction as a vector over the columns of the slopes. Its last parameter is held still.
  std::vector<VectorXd> flat;
};

/// How far along a direction over the columns of the slopes the first parameter has moved by its natural
/// size.
double natural_reach(const Slopes& slopes, const VectorXd& direction);
std::vector<Eigen::Index> all_columns(const Slopes& slopes);

}  // namespace partonflow::detail::inline fit
