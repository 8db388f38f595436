// What a fit prints and writes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "card/card_data.hpp"
#include "partonflow/fit.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

std::string json_number(double value) { return std::isfinite(value) ? fmt::to_string(value) : "null"; }

/// A line for each row.
std::string json_rows(const std::vector<std::vector<double>>& rows) {
  std::vector<std::string> lines;
  for (const std::vector<double>& row : rows) {
    std::vector<std::string> cells;
    std::ranges::transform(row, std::back_inserter(cells), json_number);
    lines.push_back(fmt::format("[{}]", fmt::join(cells, ", ")));
  }
  return fmt::format("[\n    {}\n  ]", fmt::join(lines, ",\n    "));
}

std::string outcome_of(const FitResult& fit) {
  return fmt::format(
      "{} after {} steps; chi2 = {:.2f}{} for {} points and {} free parameters",
      fit.has_converged ? "converged" : "NOT CONVERGED", fit.steps, fit.chi2,
      fit.prior_chi2 > 0 ? fmt::format(", of which the priors give {:.2f},", fit.prior_chi2) : "",
      fit.comparison.chi_square.points, std::ranges::count(fit.parameters, true, &FittedParameter::is_free));
}

}  // namespace
}  // namespace detail::inline card

std::string FitResult::summary() const {
  std::size_t width = 9;
  for (const FittedParameter& parameter : parameters) width = std::max(width, parameter.name.size());
  std::string text = fmt::format("{}\n\n{:<{}} {:>13} {:>10}\n", detail::outcome_of(*this), "parameter",
                                 width, "value", "error");
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    const auto& [name, value, error, is_free] = parameters[p];
    const char* const reason = card.data().parameters.at(p).sum_rule ? "  from its sum rule" : "  fixed";
    text += fmt::format("{:<{}} {:>13.6g} {:>10.3g}{}\n", name, width, value, error, is_free ? "" : reason);
  }
  text += "\n" + comparison.summary();
  if (members.size() > 1)
    text += fmt::format("members: {} of type {}, beside the minimum\n", members.size() - 1, error_type);
  if (!profile.empty()) text += fmt::format("\n{:>13} {:>11} {:>9}\n", profiled, "chi2", "rise");
  for (const ProfilePoint& point : profile)
    text += fmt::format("{:>13.6g} {:>11.2f} {:>9.2f}{}\n", point.value, point.chi2, point.chi2 - chi2,
                        point.has_converged ? "" : "  not converged");
  return text;
}

Results FitResult::results() const {
  using detail::json_number;
  Results results = comparison.points;
  results.warnings = warnings;
  results.settings.emplace_back("fit", detail::outcome_of(*this));
  std::ranges::find(results.totals, "chi2", &std::pair<std::string, double>::first)->second = chi2;
  std::vector<std::string> entries;
  std::vector<std::vector<double>> rows;
  for (const auto& [name, value, error, is_free] : parameters) {
    results.settings.emplace_back("fit." + name, fmt::format("{:.9g} +- {:.4g}", value, error));
    entries.push_back(fmt::format(R"({}: {{"value": {}, "error": {}, "free": {}}})", detail::in_quotes(name),
                                  json_number(value), json_number(error), is_free));
    const auto row = std::span(covariance).subspan(rows.size() * parameters.size(), parameters.size());
    rows.emplace_back(row.begin(), row.end());
  }
  results.json_entries = {{"converged", fmt::to_string(has_converged)},
                          {"parameters", fmt::format("{{\n    {}\n  }}", fmt::join(entries, ",\n    "))},
                          {"covariance", detail::json_rows(rows)}};
  if (members.size() > 1) {
    results.settings.emplace_back("fit.error_type", error_type);
    results.json_entries.emplace_back("members", detail::json_rows(members));
  }
  if (profile.empty()) return results;
  rows.clear();
  entries.clear();
  for (const ProfilePoint& point : profile) {
    rows.push_back({point.value, point.chi2});
    entries.push_back(fmt::format("{:.3f} at {}", point.chi2, point.value));
  }
  results.settings.emplace_back("fit.profile." + profiled, fmt::format("{}", fmt::join(entries, "; ")));
  results.json_entries.emplace_back("profile", detail::json_rows(rows));
  return results;
}

}  // namespace partonflow
