#pragma once

#include "fit/held_model.hpp"

namespace partonflow::detail::inline fit {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Chi-square at one point.
struct Evaluation {
  Solved solved;
  /// Those of the data as in residuals_of, then the priors', and then the user's own.
  VectorXd residuals;
  double chi2 = 0;
  double prior_chi2 = 0;
  double residual_chi2 = 0;
  std::size_t own_residuals = 0;  ///< How many are the user's.
  HeldModel::Outcome outcome;

  const std::vector<double>& values() const { return solved.values; }
};

/// Each matrix has a column for each varied parameter. The sum rules hold along them.
struct Slopes {
  std::vector<std::size_t> varied;
  std::vector<Step> steps;
  MatrixXd residuals;  ///< It may have further rows from add_stiffness.
  MatrixXd parameters;
  MatrixXd predictions;
  VectorXd noise;             ///< The length that rounding alone could give a column of the residuals.
  bool moves_scales = false;  ///< Some parameter needs whole evolutions, as a mass or a scale does.

  bool has_springs(const VectorXd& plain_residuals) const {
    return residuals.rows() > plain_residuals.size();
  }
};

/// Chi-square as a function of a problem's parameters. Its methods throw Error at an invalid point. Copies
/// are cheap, and threads may share one that they do not change.
class Objective {
 public:
  /// Keeps a reference to the problem, and holds grids for `start`.
  Objective(const FitProblem& problem, const Solved& start, const std::function<void()>& checkpoint);

  const FitProblem& problem() const { return *problem_; }
  const DataPlan& plan() const { return model_.plan(); }

  /// `near` is a point close by.
  Solved solved(std::vector<double> values, const Solved& near) const {
    return sum_rules_.solve(std::move(values), &near);
  }
  /// On the held grids.
  Evaluation at(std::vector<double> values, const Solved& near) const;
  /// With the sum rules scanned afresh, and grids that meet the accuracy here.
  Evaluation checked(std::vector<double> values, bool with_errors = false) const;
  /// Without `steps` it chooses them.
  Slopes slopes(const Solved& at, std::span<const std::size_t> varied,
                std::span<const Step> steps = {}) const;

  /// Chooses grids of the full accuracy at this point.
  void hold(const Solved& at);
  /// Rescales the errors of the sets that ask for t0 to these predictions; with `unstated`, those of the sets
  /// that do not say. Returns false if there is none.
  bool rescale_errors(const std::vector<double>& predictions, bool unstated = false);
  /// Moves each residual by that many of its errors, which makes a replica.
  void add_noise(std::vector<double> noise) { noise_ = std::move(noise); }

 private:
  Evaluation assembled(Solved solved, HeldModel::Outcome outcome) const;
  Residuals of_data(const std::vector<double>& predictions, std::span<const ByDataSet> changes) const;
  std::vector<double> own_residuals(std::span<const double> values, std::span<const Table> tables) const;
  /// Replaces the differences by the Jacobians that the user gives, among the last `rows` residuals.
  void use_jacobians(const Solved& at, std::span<const Table> tables, Eigen::Index rows,
                     Slopes& slopes) const;

  const FitProblem* problem_;
  SumRules sum_rules_;
  HeldModel model_;
  std::shared_ptr<const std::vector<DataSet>> rescaled_;  ///< In place of the problem's data, if it is set.
  std::vector<double> noise_;
  VectorXd weights_;  ///< The inverse uncorrelated errors of all points.
};

inline Eigen::Map<const VectorXd> as_vector(const std::vector<double>& values) {
  return {values.data(), std::ssize(values)};
}

/// The change of the parameters at these places.
inline VectorXd step_between(const std::vector<double>& from, const std::vector<double>& to,
                             const std::vector<std::size_t>& places) {
  return VectorXd(as_vector(to) - as_vector(from))(places);
}

}  // namespace partonflow::detail::inline fit
