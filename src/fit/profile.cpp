// Chi-square at given values of one parameter, minimised over the others.
#include <fmt/format.h>

#include "fit/analysis.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// Keeps the better of the point and a fit from the nearest of `starts`. Returns why that fit failed.
std::string improve(const Analysis& analysis, ProfilePoint& point,
                    const std::vector<std::vector<double>>& starts, std::size_t place) {
  const Objective& objective = analysis.minimum().objective;
  std::vector<double> start = std::ranges::min(
      starts, {}, [&](const std::vector<double>& at) { return std::abs(at[place] - point.value); });
  start[place] = point.value;
  Descent descent{analysis.minimum().slopes.varied, analysis.options.max_steps};
  std::erase(descent.varied, place);
  try {
    const CheckedMinimum found =
        checked_minimum(objective, objective.at(start, analysis.minimum().at.solved), descent);
    const double margin = found.has_converged && !point.has_converged ? kSameChi2 : -kSameChi2;
    if (std::isnan(point.chi2) || found.checked.chi2 < point.chi2 + margin)
      point = {point.value, found.checked.chi2, found.has_converged, found.checked.values()};
    return "it did not converge";
  } catch (const Error& error) {
    return error.what();
  }
}

}  // namespace

/// It goes outwards from the minimum and back again, because the way out can pass over to a lower valley too
/// late.
void add_profile(const Analysis& analysis) {
  const FitOptions& options = analysis.options;
  const std::vector<FitParameter>& parameters = analysis.problem().parameters;
  const std::size_t place =
      std::ranges::find(parameters, options.profile, &FitParameter::name) - parameters.begin();
  const Evaluation& centre = analysis.minimum().checked;
  analysis.result.profiled = options.profile;
  std::vector<ProfilePoint>& points = analysis.result.profile;
  for (const double value : options.profile_values)
    points.push_back({value, std::numeric_limits<double>::quiet_NaN()});
  std::ranges::sort(
      points, {}, [&](const ProfilePoint& point) { return std::abs(point.value - centre.values()[place]); });
  std::size_t done = 0;
  for (const bool is_way_back : {false, true}) {
    std::vector<std::vector<double>> starts = {centre.values()};
    for (ProfilePoint& point : points) {
      const std::string failure = improve(analysis, point, starts, place);
      if (!point.parameters.empty()) starts.push_back(point.parameters);
      if (is_way_back && !point.has_converged)
        analysis.notices.add(
            Code::profile, Severity::doubt,
            fmt::format("the profile at {} = {}: {}", options.profile, point.value, failure));
      if (options.member_progress) options.member_progress(++done, 2 * points.size());
    }
    std::ranges::reverse(points);
  }
  std::ranges::sort(points, {}, &ProfilePoint::value);
  for (const ProfilePoint& point : points)
    analysis.note_if_lower(point.chi2 - centre.chi2, point.parameters, "the profile");
}

}  // namespace partonflow::detail::inline fit
