// What a fit prints and writes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "partonflow/fit.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail::inline fit {
namespace {

std::string json_number(double value) { return std::isfinite(value) ? fmt::to_string(value) : "null"; }

std::string json_numbers(const std::vector<double>& row) {
  std::vector<std::string> cells;
  std::ranges::transform(row, std::back_inserter(cells), json_number);
  return fmt::format("[{}]", fmt::join(cells, ", "));
}

/// A line for each item, between these two brackets.
std::string json_lines(const std::vector<std::string>& items, std::string_view brackets) {
  return fmt::format("{}\n    {}\n  {}", brackets[0], fmt::join(items, ",\n    "), brackets[1]);
}

std::string json_rows(const std::vector<std::vector<double>>& rows) {
  std::vector<std::string> lines;
  std::ranges::transform(rows, std::back_inserter(lines), json_numbers);
  return json_lines(lines, "[]");
}

const ProfileInterval* interval_of(const FitResult& fit, const std::string& name) {
  const auto found = std::ranges::find(fit.intervals, name, &ProfileInterval::name);
  return found == fit.intervals.end() ? nullptr : &*found;
}

std::string outcome_of(const FitResult& fit) {
  std::vector<std::string> parts;
  if (fit.prior_chi2 > 0) parts.push_back(fmt::format("the priors give {:.2f}", fit.prior_chi2));
  if (fit.residual_chi2 > 0) parts.push_back(fmt::format("your residuals give {:.2f}", fit.residual_chi2));
  return fmt::format("{} after {} steps; chi2 = {:.2f}{} for {} points and {} free parameters",
                     fit.has_converged ? "converged" : "NOT CONVERGED", fit.steps, fit.chi2,
                     parts.empty() ? "" : fmt::format(", of which {},", fmt::join(parts, " and ")),
                     fit.comparison.chi_square.points,
                     std::ranges::count(fit.parameters, true, &FittedParameter::is_free));
}

std::string parameter_table(const FitResult& fit) {
  std::size_t width = 9;
  for (const FittedParameter& parameter : fit.parameters) width = std::max(width, parameter.name.size());
  std::string text = fmt::format("{:<{}} {:>13} {:>10}{}\n", "parameter", width, "value", "error",
                                 fit.intervals.empty() ? "" : fmt::format(" {:>10} {:>10}", "minus", "plus"));
  for (const auto& [name, value, error, is_free, has_sum_rule] : fit.parameters) {
    const ProfileInterval* interval = interval_of(fit, name);
    text +=
        fmt::format("{:<{}} {:>13.6g} {:>10.3g}{}\n", name, width, value, error,
                    interval != nullptr ? fmt::format(" {:>10.3g} {:>10.3g}", interval->minus, interval->plus)
                    : has_sum_rule      ? "  from its sum rule"
                    : is_free           ? ""
                                        : "  fixed");
  }
  return text;
}

std::string minima_table(const FitResult& fit) {
  std::string text = fmt::format("\n{:>11} {:>7}  {}\n", "minimum", "starts", "parameters");
  for (const LocalMinimum& minimum : fit.minima) {
    text += fmt::format("{:>11.2f} {:>7} ", minimum.chi2, minimum.starts);
    for (std::size_t p = 0; p < fit.parameters.size(); ++p) {
      if (fit.parameters[p].is_free)
        text += fmt::format(" {}={:.6g}", fit.parameters[p].name, minimum.parameters[p]);
    }
    text += '\n';
  }
  return text;
}

void add_parameters(const FitResult& fit, Results& results) {
  std::vector<std::string> entries;
  std::vector<std::vector<double>> rows;
  for (const FittedParameter& parameter : fit.parameters) {
    const ProfileInterval* interval = interval_of(fit, parameter.name);
    results.settings.emplace_back("fit." + parameter.name,
                                  fmt::format("{:.9g} +- {:.4g}", parameter.value, parameter.error));
    if (interval != nullptr)
      results.settings.emplace_back(
          "fit.interval." + parameter.name,
          fmt::format("minus {:.4g}, plus {:.4g}", interval->minus, interval->plus));
    entries.push_back(fmt::format(
        R"({}: {{"value": {}, "error": {}, "free": {}{}}})", in_quotes(parameter.name),
        json_number(parameter.value), json_number(parameter.error), parameter.is_free,
        interval == nullptr ? ""
                            : fmt::format(R"(, "minus": {}, "plus": {})", json_number(interval->minus),
                                          json_number(interval->plus))));
    const auto row =
        std::span(fit.covariance).subspan(rows.size() * fit.parameters.size(), fit.parameters.size());
    rows.emplace_back(row.begin(), row.end());
  }
  results.json_entries = {{"converged", fmt::to_string(fit.has_converged)},
                          {"parameters", json_lines(entries, "{}")},
                          {"covariance", json_rows(rows)}};
}

void add_members(const FitResult& fit, Results& results) {
  if (fit.members.size() < 2) return;
  results.settings.emplace_back("fit.error_type", fit.error_type);
  results.json_entries.emplace_back("members", json_rows(fit.members));
  if (!fit.hessian_tolerance) return;
  for (const auto& [key, value] :
       {std::pair{"hessian_tolerance", *fit.hessian_tolerance}, {"confidence_level", fit.confidence_level}}) {
    results.settings.emplace_back(std::string("fit.") + key, fmt::to_string(value));
    results.json_entries.emplace_back(key, json_number(value));
  }
  results.json_entries.emplace_back("member_rises", json_numbers(fit.member_rises));
}

void add_minima(const FitResult& fit, Results& results) {
  if (fit.minima.empty()) return;
  std::vector<std::string> texts;
  std::vector<std::string> entries;
  for (const auto& [chi2, parameters, starts] : fit.minima) {
    texts.push_back(fmt::format("{:.3f} from {} starts", chi2, starts));
    entries.push_back(fmt::format(R"({{"chi2": {}, "starts": {}, "parameters": {}}})", json_number(chi2),
                                  starts, json_numbers(parameters)));
  }
  results.settings.emplace_back("fit.minima", fmt::format("{}", fmt::join(texts, "; ")));
  results.json_entries.emplace_back("minima", json_lines(entries, "[]"));
}

void add_profile_points(const FitResult& fit, Results& results) {
  if (fit.profile.empty()) return;
  std::vector<std::string> texts;
  std::vector<std::vector<double>> rows;
  for (const ProfilePoint& point : fit.profile) {
    rows.push_back({point.value, point.chi2});
    texts.push_back(fmt::format("{:.3f} at {}", point.chi2, point.value));
  }
  results.settings.emplace_back("fit.profile." + fit.profiled, fmt::format("{}", fmt::join(texts, "; ")));
  results.json_entries.emplace_back("profile", json_rows(rows));
}

}  // namespace
}  // namespace detail::inline fit

std::string FitResult::summary() const {
  std::string text = detail::outcome_of(*this) + "\n\n" + detail::parameter_table(*this);
  if (!comparison.data_sets.empty()) text += "\n" + comparison.summary();
  if (members.size() > 1)
    text += fmt::format("members: {} of type {}, beside the minimum\n", members.size() - 1, error_type);
  if (member_rises.size() > 1) {
    const auto [least, most] = std::ranges::minmax(std::span(member_rises).subspan(1));
    text += fmt::format("chi-square rises by {:.3g} to {:.3g} at them, for a tolerance of {:g}\n", least,
                        most, hessian_tolerance.value_or(1));
  }
  if (!minima.empty()) text += detail::minima_table(*this);
  if (!profile.empty()) text += fmt::format("\n{:>13} {:>11} {:>9}\n", profiled, "chi2", "rise");
  for (const ProfilePoint& point : profile)
    text += fmt::format("{:>13.6g} {:>11.2f} {:>9.2f}{}\n", point.value, point.chi2, point.chi2 - chi2,
                        point.has_converged ? "" : "  not converged");
  return text;
}

Results FitResult::results() const {
  Results results = comparison.points;
  results.warnings = warnings;
  results.notices = notices;
  results.settings.emplace_back("fit", detail::outcome_of(*this));
  for (auto& [key, total] : results.totals) {
    if (key == "chi2") total = chi2;
  }
  detail::add_parameters(*this, results);
  detail::add_members(*this, results);
  detail::add_minima(*this, results);
  detail::add_profile_points(*this, results);
  return results;
}

}  // namespace partonflow
