// Eigenvector sets and replicas.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fit/analysis.hpp"
#include "fit/scan.hpp"
#include "fit/workers.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// A member, with the lowest point on the way to it.
struct HessianMember {
  Evaluation checked;
  double lowest_rise = 0;
  std::vector<double> lowest = {};
};

/// Moves `below` along the straight line to `above`, until it has the rise.
void bisect_to_rise(const Curvature& curvature, double rise, Evaluation& below, Evaluation& above) {
  constexpr int kMostHalvings = 30;
  try {
    for (int k = 0; k < kMostHalvings && curvature.rise_at(below) < 0.99 * rise; ++k) {
      const VectorXd middle = (as_vector(below.values()) + as_vector(above.values())) / 2;
      Evaluation point = curvature.minimum().objective.at({middle.begin(), middle.end()}, below.solved);
      (curvature.rise_at(point) > 1.01 * rise ? above : below) = std::move(point);
    }
  } catch (const Error&) {
    return;  // It falls short, and that is reported.
  }
}

HessianMember hessian_member(const Curvature& curvature, Eigen::Index axis, double side, double rise) {
  const CheckedMinimum& minimum = curvature.minimum();
  HessianMember member{minimum.checked};
  Scanned found = scan_to_rise(curvature, rise, [&](double times, const Evaluation& from) {
    Evaluation point = curvature.along_axis(axis, side * times, from);
    if (curvature.rise_at(point) < member.lowest_rise) {
      member.lowest_rise = curvature.rise_at(point);
      member.lowest = point.values();
    }
    return point;
  });
  // Where a valley folds, the path jumps over the rise. The straight line across that jump does not.
  if (found.above) bisect_to_rise(curvature, rise, found.at, *found.above);
  try {
    member.checked = minimum.objective.checked(found.at.values());
  } catch (const Error&) {
    return member;  // It stays at the minimum, and its rise of zero is reported.
  }
  return member;
}

}  // namespace

void add_hessian_members(const Analysis& analysis, double tolerance) {
  constexpr double kToleratedShare = 0.05;
  constexpr double kNoiseOfChi2 = 2e-3;
  const Evaluation& centre = analysis.minimum().checked;
  const double wanted = tolerance * tolerance;
  std::vector<HessianMember> members(2 * analysis.curvature.axes().cols());
  in_parallel(analysis.options, members.size(), true, [&](std::size_t k) {
    members[k] =
        hessian_member(analysis.curvature, static_cast<Eigen::Index>(k / 2), k % 2 == 0 ? 1 : -1, wanted);
  });
  FitResult& result = analysis.result;
  if (!members.empty()) result.error_type = "hessian";
  result.member_rises = {0};
  std::vector<std::string> misses;
  for (const HessianMember& member : members) {
    const double rise = result.member_rises.emplace_back(member.checked.chi2 - centre.chi2);
    analysis.note_if_lower(member.lowest_rise, member.lowest, "a point on the way to a Hessian member");
    if (std::abs(rise - wanted) > kToleratedShare * wanted + kNoiseOfChi2)
      misses.push_back(fmt::format("{:.3g} at member {}", rise, result.members.size()));
    for (const std::size_t place : analysis.curvature.basis().places) {
      const FitParameter& parameter = analysis.problem().parameters[place];
      const double value = member.checked.values()[place];
      if (value == parameter.min || value == parameter.max)
        analysis.notices.add(Code::on_bound, Severity::doubt,
                             fmt::format("some Hessian sets stop at the bound of {}", parameter.name));
    }
    result.members.push_back(member.checked.values());
    result.member_predictions.push_back(member.checked.outcome.predicted.values);
  }
  if (!misses.empty()) {
    analysis.notices.add(
        Code::member, Severity::serious,
        fmt::format("chi-square rises by {}, and not by {:.3g}: no valid Hessian member has that rise, so "
                    "the bands are "
                    "wrong in those directions; give a smaller tolerance or priors, or take replicas",
                    fmt::join(misses, ", "), wanted));
  }
}

void add_replicas(const Analysis& analysis) {
  const FitOptions& options = analysis.options;
  const CheckedMinimum& minimum = analysis.minimum();
  FitResult& result = analysis.result;
  result.error_type = "replicas";
  result.members.resize(1 + options.replicas, result.members.front());
  result.member_predictions.resize(result.members.size(), minimum.checked.outcome.predicted.values);
  std::vector<char> has_converged(options.replicas);
  in_parallel(options, options.replicas, true, [&](std::size_t k) {
    Objective moved = minimum.objective;
    moved.add_noise(seeded_normals(options.seed, options.first_replica + k, minimum.at.residuals.size()));
    try {
      const CheckedMinimum found = checked_minimum(moved, moved.at(minimum.at.values(), minimum.at.solved),
                                                   {minimum.slopes.varied, options.max_steps});
      result.members[1 + k] = found.checked.values();
      result.member_predictions[1 + k] = found.checked.outcome.predicted.values;
      has_converged[k] = static_cast<char>(found.has_converged);
    } catch (const Error&) {
      return;  // It stays at the minimum, and is reported.
    }
  });
  std::vector<int> unfinished;
  for (int k = 0; k < options.replicas; ++k) {
    if (has_converged[k] == 0) unfinished.push_back(options.first_replica + k + 1);
  }
  if (!unfinished.empty())
    analysis.notices.add(
        Code::member, Severity::serious,
        fmt::format("these replicas did not converge: {}; allow more steps, or fix or bound a parameter",
                    fmt::join(unfinished, ", ")));
}

}  // namespace partonflow::detail::inline fit
