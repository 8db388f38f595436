// The errors of the parameters, and their checks.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fit/analysis.hpp"
#include "fit/scan.hpp"
#include "fit/workers.hpp"

namespace partonflow::detail::inline fit {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

/// The parameters that move along a flat direction, with those that follow through their sum rules.
std::vector<std::size_t> moved_by(const Analysis& analysis, VectorXd direction, const MatrixXd& covariance) {
  constexpr double kTakesPart = 1e-3;
  const Slopes& slopes = analysis.minimum().slopes;
  const VectorXd shares = direction.cwiseAbs().cwiseProduct(slopes.residuals.colwise().norm().transpose());
  direction = (shares.array() >= kTakesPart * shares.maxCoeff()).select(direction, 0);
  const VectorXd moves = slopes.parameters * direction * natural_reach(slopes, direction);
  std::vector<std::size_t> places;
  for (Eigen::Index p = 0; p < moves.size(); ++p) {
    const double size = std::abs(analysis.minimum().at.values()[p]) + std::sqrt(covariance(p, p));
    if (std::abs(moves[p]) > (analysis.problem().parameters[p].sum_rule ? 1e-5 * size : 0))
      places.push_back(p);
  }
  return places;
}

/// On each side the true error is one over the root of the rise. A parabola has both within a third of the
/// stated error, and their mean within an eighth; the interval then still holds 68% to within a few per cent.
bool is_parabola(std::span<const std::optional<double>> rises) {
  std::vector<double> errors;
  for (const std::optional<double>& rise : rises) {
    if (rise) errors.push_back(1 / std::sqrt(*rise));
  }
  return std::ranges::all_of(errors, [](double error) { return std::abs(error - 1) < 1.0 / 3; }) &&
         (errors.size() < 2 || std::abs((errors[0] + errors[1]) / 2 - 1) < 1.0 / 8);
}

/// Any other estimate of a rise could lead to a warning, and so it is confirmed first.
bool is_near_one(double rise) { return rise > 0.65 && rise < 1.3; }

double distance_to_bound(const Analysis& analysis, std::size_t place, double side) {
  const FitParameter& parameter = analysis.problem().parameters[place];
  return std::abs((side < 0 ? parameter.min : parameter.max) - analysis.minimum().at.values()[place]);
}

}  // namespace

void find_errors(const Analysis& analysis) {
  const Basis& basis = analysis.curvature.basis();
  const MatrixXd moves =
      analysis.minimum().slopes.parameters(Eigen::all, basis.columns) * analysis.curvature.axes();
  const MatrixXd finite = moves * moves.transpose();
  MatrixXd covariance = finite;
  for (const VectorXd& direction : basis.flat) {
    std::vector<std::string> names;
    for (const std::size_t p : moved_by(analysis, direction, finite)) {
      covariance.diagonal()[static_cast<Eigen::Index>(p)] = kUnbounded;
      if (analysis.problem().parameters[p].is_free()) names.push_back(analysis.name(p));
    }
    analysis.notices.add(
        Code::flat_direction, Severity::serious,
        fmt::format(
            "chi-square is flat in a direction of {}, which the data do not determine; {} is held still, "
            "and no band includes that direction; fix {}, or give it a prior",
            fmt::join(names, ", "), names.back(), names.size() > 1 ? "one of them" : "it"));
  }
  analysis.result.covariance.assign(covariance.data(), covariance.data() + covariance.size());
  for (Eigen::Index p = 0; p < covariance.rows(); ++p) {
    const FitParameter& given = analysis.problem().parameters[p];
    analysis.result.parameters.push_back({given.name, analysis.minimum().checked.values()[p],
                                          std::sqrt(covariance(p, p)), given.is_free(),
                                          given.sum_rule.has_value()});
  }
}

void check_errors(const Analysis& analysis) {
  const Curvature& curvature = analysis.curvature;
  const std::vector<std::size_t>& places = curvature.basis().places;
  // A side that lies beyond its bound is not tried.
  std::vector<std::optional<double>> rises(2 * places.size());
  std::vector<std::vector<double>> points(rises.size());
  in_parallel(analysis.options, rises.size(), false, [&](std::size_t job) {
    const std::size_t place = places[job / 2];
    const double side = job % 2 == 0 ? -1 : 1;
    if (analysis.result.parameters[place].error >= distance_to_bound(analysis, place, side)) return;
    Curvature::Rise found = curvature.profile_rise(static_cast<Eigen::Index>(job / 2), side, is_near_one);
    rises[job] = found.size;
    points[job] = std::move(found.values);
  });
  for (std::size_t job = 0; job < rises.size(); ++job)
    analysis.note_if_lower(rises[job].value_or(0), points[job], "the profile");
  const auto text_of = [](const std::optional<double>& rise) {
    return !rise ? "beyond the bound" : std::isinf(*rise) ? "invalid" : fmt::format("{:.2f}", *rise);
  };
  std::vector<std::string> faults;
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (!rises[2 * k] && !rises[2 * k + 1] && std::isfinite(analysis.result.parameters[places[k]].error)) {
      analysis.notices.add(
          Code::on_bound, Severity::doubt,
          fmt::format("the error of {} reaches beyond both its bounds, which the errors ignore; "
                      "widen them, or give it a prior in their place",
                      analysis.name(places[k])));
    } else if (!is_parabola(std::span(rises).subspan(2 * k, 2))) {
      faults.push_back(fmt::format("{} ({} below, {} above)", analysis.name(places[k]), text_of(rises[2 * k]),
                                   text_of(rises[2 * k + 1])));
    } else if (std::ranges::count(curvature.doubtful(), places[k]) > 0) {
      faults.push_back(analysis.name(places[k]) + " (no upward curvature was found)");
    }
  }
  if (faults.empty()) return;
  analysis.notices.add(Code::no_parabola, Severity::doubt,
                       fmt::format("chi-square is no parabola: at one error from the minimum, its profile "
                                   "has not risen by 1 for {}; {}",
                                   fmt::join(faults, ", "),
                                   analysis.options.asymmetric_errors
                                       ? "quote the asymmetric errors"
                                       : "ask for asymmetric errors (--asymmetric-errors), or replicas"));
}

void find_intervals(const Analysis& analysis) {
  const Curvature& curvature = analysis.curvature;
  const std::vector<std::size_t>& places = curvature.basis().places;
  std::vector<Evaluation> ends(2 * places.size());
  const auto side_of = [](std::size_t job) { return job % 2 == 0 ? -1.0 : 1.0; };
  in_parallel(analysis.options, ends.size(), true, [&](std::size_t job) {
    if (std::isinf(analysis.result.parameters[places[job / 2]].error)) return;
    ends[job] =
        scan_to_rise(curvature, 1, [&](double times, const Evaluation& from) {
          return curvature.profile_point(static_cast<Eigen::Index>(job / 2), side_of(job) * times, from);
        }).at;
  });
  for (const std::size_t place : free_places(analysis.problem())) {
    std::array distances = {distance_to_bound(analysis, place, -1), distance_to_bound(analysis, place, 1)};
    const std::size_t k = std::ranges::find(places, place) - places.begin();
    for (std::size_t job = 2 * k; job < std::min(2 * k + 2, ends.size()) && !ends[job].values().empty();
         ++job) {
      const double rise = curvature.rise_at(ends[job]);
      const double reached = std::abs(ends[job].values()[place] - analysis.minimum().at.values()[place]);
      analysis.note_if_lower(rise, ends[job].values(), "the profile");
      if (rise > 0.9) {
        distances[job % 2] = reached / std::sqrt(rise);
      } else if (reached < distances[job % 2]) {
        analysis.notices.add(
            Code::profile, Severity::doubt,
            fmt::format(
                "the profile of {} has risen by only {:.2f} at {:.6g}, and could not be followed to 1; "
                "its interval is open on that side",
                analysis.name(place), rise, ends[job].values()[place]));
      }
    }
    analysis.result.intervals.push_back({analysis.name(place), distances[0], distances[1]});
  }
}

}  // namespace partonflow::detail::inline fit
