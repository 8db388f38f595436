#include "fit/minimiser.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "fit/stiffness.hpp"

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
    for (;; ++found_.steps) {
      if (descent_.on_step) descent_.on_step(found_.at);
      prepare();
      const bool may_step = found_.steps < descent_.most_steps;
      if (may_step && found_.distance >= descent_.tolerance && (step() || step_with_stiffness())) continue;
      found_.has_converged = found_.distance < (may_step ? std::max(kConvergedIfStalled, descent_.tolerance)
                                                         : descent_.tolerance);
      if (!may_step || !leave_flat_direction()) return std::move(found_);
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
      const double slope = slopes.residuals.col(k).head(residuals.size()).dot(residuals);
      if (found_.at.values()[slopes.varied[k]] != (slope > 0 ? parameter.min : parameter.max))
        movable.push_back(k);
      // The last term keeps a parameter that the data barely see from flying off.
      scales_[k] =
          std::max({slopes.residuals.col(k).norm(), scales_[k] / 2, 1 / slopes.steps[k].natural_size()});
    }
    Basis basis(slopes, movable);
    const VectorXd gradient = basis.projected(residuals);
    learn_curvature(basis, residuals, gradient);
    inverse_ = basis.r.triangularView<Eigen::Upper>().solve(MatrixXd::Identity(basis.size(), basis.size()));
    scaled_inverse_ = scales_(basis.columns).asDiagonal() * inverse_;
    damping_ = scaled_inverse_.transpose() * scaled_inverse_;
    basis_ = std::move(basis);
    residuals_ = residuals;
    gradient_ = gradient;
    found_.distance = std::max(gradient.squaredNorm(), gradient.dot(curvature_.ldlt().solve(gradient)));
  }

  /// Large residuals make the curvature differ from Gauss and Newton's. Near the minimum, the BFGS update
  /// with Powell's damping learns it from the last step.
  void learn_curvature(const Basis& basis, const VectorXd& residuals, const VectorXd& gradient) {
    constexpr double kNear = 9;
    const MatrixXd identity = MatrixXd::Identity(basis.size(), basis.size());
    if (!basis_ || basis_->columns != basis.columns || gradient_.squaredNorm() > kNear ||
        basis.q.rows() > residuals.size() || basis_->q.rows() > residuals.size()) {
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
    u = basis.r * step_between(found_.at.values(), values, basis.places);
    return trial_with(std::move(values));
  }

  std::optional<Evaluation> trial_with(std::vector<double> values) {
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
          basis_.value().projected(displacement(found_.slopes, found_.at, trial)) - straight;
      const VectorXd correction = corrector.solve(added);
      if (correction.dot(added) < 0.3 * (expected - fall_to(trial)) ||
          length_of(correction) > length_of(straight))
        return;
      std::optional<Evaluation> bent = trial_at(u -= correction);
      if (!bent || fall_to(*bent) <= fall_to(trial)) return;
      trial = std::move(*bent);
    }
  }

  bool has_springs() const { return found_.slopes.has_springs(residuals_); }

  /// Second derivatives cost as much as a step for each parameter, so they wait until the fit is slow, and
  /// until they outweigh the slopes along its steps. `slopes` are those at the trial.
  bool needs_stiffness(const Evaluation& trial, const MatrixXd& slopes) {
    constexpr int kSlowSteps = 12;
    constexpr int kStiffSteps = 3;
    const MatrixXd& before = found_.slopes.residuals;
    const VectorXd step = step_between(found_.at.values(), trial.values(), descent_.varied);
    const VectorXd change = slopes * step;
    const bool is_stiff =
        residuals_of(trial).dot(change - before.topRows(slopes.rows()) * step) > change.squaredNorm();
    stiff_steps_ = std::clamp(stiff_steps_ + (is_stiff ? 2 : -1), 0, 10);
    // Springs that hold a parameter keep the steps away from it, so the steps no longer show the need.
    if (has_springs() && (before.bottomRows(before.rows() - slopes.rows()).colwise().norm().array() >
                          slopes.colwise().norm().array())
                             .any())
      return true;
    return (found_.steps >= kSlowSteps && stiff_steps_ >= kStiffSteps) ||
           (is_stiff && fall_to(trial) < 0.01 * found_.distance);
  }

  bool accept(Evaluation& trial) {
    try {
      Slopes slopes = objective_.slopes(trial.solved, descent_.varied);
      if (needs_stiffness(trial, slopes.residuals))
        add_stiffness(objective_, trial.solved, residuals_of(trial), slopes);
      found_.slopes = std::move(slopes);
    } catch (const Error& error) {
      found_.rejection = error.what();
      return false;
    }
    found_.at = std::move(trial);
    return true;
  }

  /// For a fit that has stalled. Returns false if that gives no step either.
  bool step_with_stiffness() {
    if (found_.distance < kConvergedIfStalled || has_springs()) return false;
    add_stiffness(objective_, found_.at.solved, residuals_, found_.slopes);
    prepare();
    radius_ = std::numeric_limits<double>::infinity();
    return found_.distance >= descent_.tolerance && step();
  }

  /// The slopes vanish on a saddle too, so chi-square itself is tried along each flat direction.
  bool leave_flat_direction() {
    const Slopes& slopes = found_.slopes;
    std::optional<Evaluation> best;
    for (const VectorXd& direction : basis_.value().flat) {
      std::vector<double> distances;
      for (const double share : {1e-4, -1e-4, 1e-3, -1e-3, 1e-2, -1e-2, 0.1, -0.1, 1.0, -1.0})
        distances.push_back(share * natural_reach(slopes, direction));
      const VectorXd change = slopes.residuals.topRows(residuals_.size()) * direction;
      if (change.norm() > direction.cwiseProduct(slopes.noise).norm())
        distances.push_back(-change.dot(residuals_) / change.squaredNorm());
      for (const double distance : distances) {
        std::optional<Evaluation> trial = trial_with(moved_within_bounds(
            objective_.problem(), found_.at.values(), slopes.varied, distance * direction));
        if (trial &&
            fall_to(*trial) > (best ? fall_to(*best) : std::max(kConvergedIfStalled, descent_.tolerance)))
          best = std::move(trial);
      }
    }
    radius_ = std::numeric_limits<double>::infinity();
    return best && accept(*best);
  }

  /// Returns false if no step lowers chi-square.
  bool step() {
    constexpr int kMostTrials = 40;
    const bool had_springs = has_springs();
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
      // The radius has shrunk for want of the springs.
      if (has_springs() && !had_springs) radius_ = std::numeric_limits<double>::infinity();
      if (is_better) return true;
    }
    return false;
  }

  const Objective& objective_;
  const Descent& descent_;
  Minimum found_;
  VectorXd scales_;  ///< Of the varied parameters, for the length of a step.
  double radius_ = std::numeric_limits<double>::infinity();
  int stiff_steps_ = 0;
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
