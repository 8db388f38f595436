#pragma once

#include "fit/search.hpp"

namespace partonflow::detail::inline fit {

/// The shape of chi-square around a minimum, and the ways to move on it.
///
/// It has two sets of coordinates. With the slopes Q R at the minimum, z = R (the change of the parameters)
/// is straight in the parameters, and u = Q^T (the change of the residuals) follows the curve of a valley.
/// Chi-square rises by u^T H u far beyond where it does so in z.
class Curvature {
 public:
  /// Keeps a reference to the minimum. H comes from differences of the slopes.
  Curvature(const CheckedMinimum& minimum, const FitOptions& options);

  const CheckedMinimum& minimum() const { return minimum_; }
  const Basis& basis() const { return basis_; }
  /// Its columns are changes of the independent parameters that raise chi-square by one. The covariance is
  /// the sum of their squares. They are the eigenvectors of the curvature, the best determined first.
  const MatrixXd& axes() const { return axes_; }
  /// The independent parameters in whose directions chi-square does not curve upwards, or has no slopes
  /// beside the minimum. The curvature of Gauss and Newton stands in there.
  const std::vector<std::size_t>& doubtful() const { return doubtful_; }

  double rise_at(const Evaluation& point) const { return point.chi2 - minimum_.at.chi2; }
  /// The point where the residuals have moved as they would for `times` an axis, if they were linear. Where
  /// no parameters give that, it is the nearest. `from` is a valid point on the way.
  Evaluation along_axis(Eigen::Index axis, double times, const Evaluation& from) const;
  struct Rise {
    double size = 0;
    std::vector<double> values = {};  ///< Where it is. They are empty for an estimate.
  };
  /// The least rise of chi-square where an independent parameter has moved by `times` its error. A quick
  /// estimate serves if `is_expected` accepts it, and else it minimises. It is infinite where the model is
  /// invalid.
  Rise profile_rise(Eigen::Index parameter, double times,
                    const std::function<bool(double)>& is_expected) const;
  /// The minimum of chi-square with that parameter held so. It throws Error if it cannot start.
  Evaluation profile_point(Eigen::Index parameter, double times, const Evaluation& from) const;

 private:
  /// From u at a point and du/dz there, the u to go to.
  using Aim = std::function<VectorXd(const VectorXd& u, const MatrixXd& slopes)>;
  struct Arrival {
    Evaluation at;
    double surplus = 0;  ///< The rise there, less that at its aim.
  };

  void find_second_derivatives(const FitOptions& options);
  void find_axes();
  MatrixXd slopes_at(const VectorXd& z) const;
  Aim profile_aim(Eigen::Index parameter) const;
  /// Newton's method with Broyden's update, which needs no new slopes of the model.
  std::optional<Arrival> follow(VectorXd z, const Aim& aim, double tolerance) const;

  const CheckedMinimum& minimum_;
  Basis basis_;
  MatrixXd inverse_;  ///< Of R.
  MatrixXd hessian_;
  MatrixXd inverse_hessian_;
  std::vector<MatrixXd> bends_;  ///< The slopes of du/dz in each z. Empty for very many parameters.
  MatrixXd axes_;
  std::vector<std::size_t> doubtful_;
  int most_steps_;
};

}  // namespace partonflow::detail::inline fit
