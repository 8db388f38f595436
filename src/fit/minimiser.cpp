#include "fit/minimiser.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace partonflow::detail::inline fit {
namespace {

/// Where no step lowers chi-square before the tolerance is met, this distance will do.
constexpr double kConvergedIfStalled = 1e-2;

/// Steps are worked out in u = R (the change of the parameters), where chi-square is nearly round.
class Minimiser {
 public:
  Minimiser(const Objective& objective, Evaluation start, const Descent& descent)
      : objective_(objective),
        descent_(descent),
        found_{.at = std::move(start)},
        scales_(VectorXd::Zero(std::ssize(descent.varied))) {
    found_.slopes = objective.slopes(found_.at.solved, descent.varied);
  }

  Minimum run() {
    for (bool has_stalled = false;; ++found_.steps) {
      if (descent_.on_step) descent_.on_step(found_.at);
      prepare();
      found_.distance = std::max(gradient_.squaredNorm(), gradient_.dot(curvature_.ldlt().solve(gradient_)));
      if (found_.distance >= descent_.tolerance && found_.steps < descent_.most_steps) {
        if (step()) continue;
        has_stalled = true;
      }
      found_.has_converged = found_.distance < descent_.tolerance ||
                             (has_stalled && gradient_.squaredNorm() < kConvergedIfStalled);
      return std::move(found_);
    }
  }

 private:
  VectorXd residuals_of(const Evaluation& at) const {
    return descent_.target.size() == 0 ? at.residuals : VectorXd(at.residuals - descent_.target);
  }
  double fall_to(const Evaluation& trial) const {
    const VectorXd there = residuals_of(trial);
    return (residuals_ - there).dot(residuals_ + there);
  }

  void prepare() {
    const Slopes& slopes = found_.slopes;
    const VectorXd residuals = residuals_of(found_.at);
    std::vector<Eigen::Index> movable;
    for (Eigen::Index k = 0; k < scales_.size(); ++k) {
      const FitParameter& parameter = objective_.problem().parameters[slopes.varied[k]];
      const double slope = slopes.residuals.col(k).dot(residuals);
      if (found_.at.values()[slopes.varied[k]] != (slope > 0 ? parameter.min : parameter.max))
        movable.push_back(k);
      // The last term keeps a parameter that the data barely see from flying off.
      scales_[k] =
          std::max({slopes.residuals.col(k).norm(), scales_[k] / 2, 1 / slopes.steps[k].natural_size()});
    }
    Basis basis(slopes, movable);
    const VectorXd gradient = basis.q.transpose() * residuals;
    learn_curvature(basis, residuals, gradient);
    inverse_ = basis.r.triangularView<Eigen::Upper>().solve(MatrixXd::Identity(basis.size(), basis.size()));
    scaled_inverse_ = scales_(basis.columns).asDiagonal() * inverse_;
    damping_ = scaled_inverse_.transpose() * scaled_inverse_;
    basis_ = std::move(basis);
    residuals_ = residuals;
    gradient_ = gradient;
  }

  /// Large residuals make the curvature differ from Gauss and Newton's. Near the minimum, the BFGS update
  /// with Powell's damping learns it from the last step.
  void learn_curvature(const Basis& basis, const VectorXd& residuals, const VectorXd& gradient) {
    constexpr double kNear = 9;
    const MatrixXd identity = MatrixXd::Identity(basis.size(), basis.size());
    if (!basis_ || basis_->columns != basis.columns || gradient_.squaredNorm() > kNear) {
      curvature_ = identity;
      return;
    }
    const MatrixXd turn = basis.q.transpose() * basis_->q;
    curvature_ = identity + turn * (curvature_ - identity) * turn.transpose();
    const VectorXd step = basis.q.transpose() * (residuals - residuals_);
    const VectorXd expected = curvature_ * step;
    const double along = step.dot(expected);
    if (!(along > 0)) return;
    VectorXd change = gradient - turn * gradient_;
    if (const double seen = step.dot(change); seen < 0.2 * along)
      change = expected + 0.8 * along / (along - seen) * (change - expected);
    curvature_ += change * change.transpose() / step.dot(change) - expected * expected.transpose() / along;
  }

  VectorXd damped_step(double damping) const {
    return (curvature_ + damping * damping_).ldlt().solve(-gradient_);
  }
  double length_of(const VectorXd& u) const { return (scaled_inverse_ * u).norm(); }

  /// The least damping that keeps the step within the radius.
  double least_damping() const {
    if (length_of(damped_step(0)) <= radius_) return 0;
    double low = 1e-16;
    double high = 1e24;
    while (high > 1.1 * low) {
      const double middle = std::sqrt(low * high);
      (length_of(damped_step(middle)) <= radius_ ? high : low) = middle;
    }
    return high;
  }

  /// It changes `u` to the step that the bounds allow.
  std::optional<Evaluation> trial_at(VectorXd& u) {
    const Basis& basis = basis_.value();
    std::vector<double> values = basis.moved(objective_.problem(), found_.at.values(), inverse_ * u);
    u = basis.r * VectorXd(as_vector(values) - as_vector(found_.at.values()))(basis.places);
    try {
      Evaluation trial = objective_.at(std::move(values), found_.at.solved);
      if (trial.residuals.size() == residuals_.size()) return trial;
      found_.rejection = "the number of residuals has changed";
    } catch (const Error& error) {
      found_.rejection = error.what();
    }
    return std::nullopt;
  }

  /// A straight step leaves a curved valley. This takes back what the curve has added to the residuals.
  void bend(Evaluation& trial, const VectorXd& straight, double damping, double expected) {
    constexpr int kMostBends = 4;
    const Eigen::LDLT<MatrixXd> corrector =
        (MatrixXd::Identity(straight.size(), straight.size()) + damping * damping_).ldlt();
    VectorXd u = straight;
    for (int k = 0; k < kMostBends && fall_to(trial) < 0.8 * expected; ++k) {
      const VectorXd added =
          basis_.value().q.transpose() * (trial.residuals - found_.at.residuals) - straight;
      const VectorXd correction = corrector.solve(added);
      if (correction.dot(added) < 0.3 * (expected - fall_to(trial)) ||
          length_of(correction) > length_of(straight))
        return;
      std::optional<Evaluation> bent = trial_at(u -= correction);
      if (!bent || fall_to(*bent) <= fall_to(trial)) return;
      trial = std::move(*bent);
    }
  }

  bool accept(Evaluation& trial) {
    try {
      found_.slopes = objective_.slopes(trial.solved, descent_.varied);
    } catch (const Error& error) {
      found_.rejection = error.what();
      return false;
    }
    found_.at = std::move(trial);
    return true;
  }

  /// Returns false if no step lowers chi-square.
  bool step() {
    constexpr int kMostTrials = 40;
    for (int k = 0; k < kMostTrials; ++k) {
      const double damping = least_damping();
      VectorXd u = damped_step(damping);
      const double length = length_of(u);
      if (-gradient_.dot(u) < 1e-3 * descent_.tolerance) return false;
      std::optional<Evaluation> trial = trial_at(u);
      const double expected = -u.dot(2 * gradient_ + curvature_ * u);
      if (trial && expected > 0) bend(*trial, u, damping, expected);
      const double fall = trial ? fall_to(*trial) : 0;
      const bool is_better = trial && fall > std::max(0.01 * expected, 0.0) && accept(*trial);
      radius_ = !is_better               ? length / 3
                : fall < 0.25 * expected ? length / 2
                : fall < 0.6 * expected  ? std::min(radius_, 2 * length)
                                         : std::max(radius_, 2.5 * length);
      if (is_better) return true;
    }
    return false;
  }

  const Objective& objective_;
  const Descent& descent_;
  Minimum found_;
  VectorXd scales_;  ///< Of the varied parameters, for the length of a step.
  double radius_ = std::numeric_limits<double>::infinity();
  // The rest is at the present point.
  std::optional<Basis> basis_;
  VectorXd residuals_;
  VectorXd gradient_;
  MatrixXd curvature_;
  MatrixXd inverse_;  ///< Of R.
  MatrixXd scaled_inverse_;
  MatrixXd damping_;
};

}  // namespace

Minimum minimise(const Objective& objective, Evaluation start, const Descent& descent) {
  return Minimiser(objective, std::move(start), descent).run();
}

}  // namespace partonflow::detail::inline fit
