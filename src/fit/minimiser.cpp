#include "fit/minimiser.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>
#include <unsupported/Eigen/NonLinearOptimization>

namespace partonflow::detail::inline fit {
namespace {

/// In chi-square. The parameters are then within 1% of their errors of the minimum.
constexpr double kConverged = 1e-4;
/// Where the steps come to an end before that, this will do.
constexpr double kConvergedIfStalled = 1e-2;
/// Of the curvature, with each parameter scaled to have 1 on its own.
constexpr double kFlat = 1e-11;

double product_of(const std::vector<double>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

/// The parameters that may move from a point.
std::vector<std::size_t> movable(const LeastSquares& problem, const Minimum& at) {
  std::vector<std::size_t> places;
  for (std::size_t p = 0; p < at.values.size(); ++p) {
    const double slope = product_of(at.residuals.slopes[p], at.residuals.values);
    if (at.values[p] != (slope > 0 ? problem.bounds[p].min : problem.bounds[p].max)) places.push_back(p);
  }
  return places;
}

double distance_of(const Minimum& at, const std::vector<std::size_t>& places) {
  Residuals part{at.residuals.values};
  for (const std::size_t p : places) part.slopes.push_back(at.residuals.slopes[p]);
  std::vector<double> gradient;
  for (const std::vector<double>& slopes : part.slopes) gradient.push_back(product_of(slopes, part.values));
  double distance = 0;
  for (const std::vector<double>& axis : Curvature(part).axes)
    distance += std::pow(product_of(axis, gradient), 2);
  return distance;
}

/// The problem in some of its parameters, as Eigen takes it. Eigen asks for slopes only at `at`.
struct Steps {
  const LeastSquares& problem;
  const Minimum& at;
  std::vector<std::size_t> places;

  Eigen::Index values() const { return std::max(std::ssize(at.residuals.values), std::ssize(places)); }

  Eigen::VectorXd own() const {
    Eigen::VectorXd result(places.size());
    for (Eigen::Index k = 0; k < result.size(); ++k) result[k] = at.values[places[k]];
    return result;
  }

  std::vector<double> within_bounds(const Eigen::VectorXd& trial) const {
    std::vector<double> all = at.values;
    for (Eigen::Index k = 0; k < trial.size(); ++k)
      all[places[k]] = std::clamp(trial[k], problem.bounds[places[k]].min, problem.bounds[places[k]].max);
    return all;
  }

  int operator()(const Eigen::VectorXd& trial, Eigen::VectorXd& out) const {
    constexpr double kRejected = 1e100;
    const std::vector<double> all = within_bounds(trial);
    const std::optional<Residuals> found =
        all == at.values ? Residuals{at.residuals.values} : problem.residuals(all);
    out.setZero();
    if (found) std::ranges::copy(found->values, out.data());
    if (!found || !out.allFinite()) out.setConstant(kRejected);
    return 0;
  }

  int df(const Eigen::VectorXd& /*own*/, Eigen::MatrixXd& slopes) const {
    slopes.setZero();
    for (Eigen::Index k = 0; k < slopes.cols(); ++k)
      std::ranges::copy(at.residuals.slopes[places[k]], slopes.col(k).data());
    return 0;
  }
};

}  // namespace

double chi2_of(const Residuals& residuals) {
  return product_of(residuals.values, residuals.values) - residuals.offset;
}

Minimum minimise(const LeastSquares& problem, std::vector<double> start, int most_steps) {
  Minimum at{std::move(start)};
  Steps steps{problem, at, {}};
  Eigen::LevenbergMarquardt<Steps> method(steps);
  method.parameters.ftol = method.parameters.xtol = 1e-14;
  method.parameters.maxfev = std::numeric_limits<int>::max();
  Eigen::VectorXd own;
  bool has_stalled = false;
  while (true) {
    at.residuals = problem.linearised(at.values);
    if (problem.on_step) problem.on_step(at.values, chi2_of(at.residuals));
    const std::vector<std::size_t> places = movable(problem, at);
    at.distance = distance_of(at, places);
    at.has_converged = at.distance < (has_stalled ? kConvergedIfStalled : kConverged);
    if (at.has_converged || has_stalled || at.steps >= most_steps) return at;
    // A bound has changed the problem, or cut the last step short.
    if (places != steps.places || own != steps.own()) {
      steps.places = places;
      own = steps.own();
      method.minimizeInit(own);
    }
    has_stalled = method.minimizeOneStep(own) != Eigen::LevenbergMarquardtSpace::Running;
    at.values = steps.within_bounds(own);
    ++at.steps;
  }
}

Curvature::Curvature(const Residuals& residuals) {
  constexpr double kTakesPart = 1e-3;
  const Matrix& slopes = residuals.slopes;
  const Eigen::Index count = std::ssize(slopes);
  if (count == 0) return;
  std::vector<double> sizes;
  for (const std::vector<double>& own : slopes) sizes.push_back(std::sqrt(product_of(own, own)) + 1e-150);
  Eigen::MatrixXd scaled = Eigen::MatrixXd::Zero(count, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j <= i; ++j)
      scaled(i, j) = product_of(slopes[i], slopes[j]) / sizes[i] / sizes[j];
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(scaled);
  for (Eigen::Index k = count - 1; k >= 0; --k) {
    const double curvature = solver.eigenvalues()[k];
    std::vector<double> axis;
    std::vector<std::size_t> members;
    for (Eigen::Index p = 0; p < count; ++p) {
      const double share = solver.eigenvectors()(p, k);
      axis.push_back(share / sizes[p] / std::sqrt(std::max(curvature, kFlat)));
      if (std::abs(share) > kTakesPart) members.push_back(p);
    }
    curvature > kFlat ? axes.push_back(axis) : flat.push_back(members);
  }
}

}  // namespace partonflow::detail::inline fit
