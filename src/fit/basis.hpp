#pragma once

#include "fit/objective.hpp"

namespace partonflow::detail::inline fit {

/// The parameters that the residuals tell apart, with their slopes as Q R, where Q is orthonormal and R upper
/// triangular. Any other moves the residuals only as the earlier ones can, within the noise of the slopes.
struct Basis {
  /// `candidates` are columns of the slopes.
  Basis(const Slopes& slopes, std::span<const Eigen::Index> candidates);

  /// The values after a step in the independent parameters, within the bounds.
  std::vector<double> moved(const FitProblem& problem, std::vector<double> values,
                            const VectorXd& step) const;
  Eigen::Index size() const { return r.cols(); }

  std::vector<Eigen::Index> columns;
  std::vector<std::size_t> places;  ///< Of those columns, among the parameters.
  MatrixXd q;
  MatrixXd r;
  /// Each flat direction as a vector over the columns of the slopes. Its last parameter is held still.
  std::vector<VectorXd> flat;
};

}  // namespace partonflow::detail::inline fit
