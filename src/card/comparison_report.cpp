#include "card/comparison_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "numerics/rounding.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

std::string errors_text(const ComparisonParts& parts, bool has_correlations) {
  std::set<double> sizes;
  for (const DataSet& data : parts.data) sizes.insert(data.normalisation_error);
  return fmt::format("{}{}; {}",
                     has_correlations ? "correlated as the files say"
                                      : "statistical and systematic in quadrature, taken as uncorrelated",
                     parts.form == Chi2Form::hera ? ", all scaled with the prediction as for HERA I+II" : "",
                     sizes.size() > 1 ? "normalisation errors for some sets"
                     : *sizes.begin() > 0
                         ? fmt::format("a normalisation error of {:g}% for each set", 100 * *sizes.begin())
                         : "no normalisation error");
}

void add_rows(const ComparisonParts& parts, std::size_t k, const ChiSquare::OfDataSet& found,
              bool has_correlations, Results& results) {
  const DataSet& data = parts.data[k];
  for (std::size_t i = 0; i < data.points.size(); ++i) {
    const Measurement& m = data.points[i];
    const double prediction = parts.predictions[k][i];
    results.labels.push_back(data.name);
    results.values.insert(results.values.end(),
                          {m.point.x, m.q2, m.value, data.uncertainty(i), prediction, found.residuals[i]});
    if (parts.has_band)
      results.values.insert(results.values.end(), {parts.bands[k].minus[i], parts.bands[k].plus[i]});
    if (parts.has_errors)
      results.values.push_back(parts.errors[k][i] + rounding_at(prediction, results.digits));
    if (has_correlations) results.values.push_back(found.shifted[i]);
  }
}

}  // namespace

void report(const ComparisonParts& parts, Comparison& comparison) {
  const ChiSquare& chi2 = comparison.chi_square = chi_square(parts.data, parts.predictions, parts.form);
  const bool has_correlations =
      parts.form != Chi2Form::uncorrelated && std::ranges::any_of(parts.data, [](const DataSet& data) {
        return !data.sources.empty() || !data.covariance.empty();
      });
  Results& results = comparison.points;
  results.settings.emplace_back("errors", errors_text(parts, has_correlations));
  results.columns = {"x", "Q2", "data", "uncertainty", "prediction", "pull"};
  if (parts.has_band) results.columns.insert(results.columns.end(), {"prediction_minus", "prediction_plus"});
  if (parts.has_errors) results.columns.emplace_back("prediction_error");
  if (has_correlations) results.columns.emplace_back("shifted_prediction");
  results.digits = 7;
  for (std::size_t k = 0; k < parts.data.size(); ++k) {
    add_rows(parts, k, chi2.data_sets[k], has_correlations, results);
    DataSetFit& fit = comparison.data_sets[k];
    fit.chi2 = chi2.data_sets[k].chi2;
    fit.normalisation = chi2.data_sets[k].normalisation;
    results.settings.emplace_back(
        fmt::format("data.{}", k + 1),
        fmt::format("{}: {} on {}; chi2 = {:.2f} for {} points, {} cut; normalisation {:.4f}{}{}", fit.name,
                    fit.observable, fit.target, fit.chi2, fit.points, fit.points_cut, fit.normalisation,
                    parts.own_cuts[k].empty() ? "" : "; ", parts.own_cuts[k]));
    const DataSet& data = parts.data[k];
    if (!data.experiment.empty())
      results.settings.emplace_back(fmt::format("data.{}.experiment", k + 1), data.experiment);
    results.settings.emplace_back(fmt::format("data.{}.observable", k + 1),
                                  fit.observable + (data.denominator ? "_ratio" : ""));
  }
  results.settings.emplace_back("chi2", fmt::format("{:.2f} for {} points", chi2.total, chi2.points));
  results.totals = {{"chi2", chi2.total}, {"points", static_cast<double>(chi2.points)}};
  std::vector<std::string> shifts;
  for (const auto& [name, value] : chi2.shifts) shifts.push_back(fmt::format("{} = {:.4f}", name, value));
  if (has_correlations && !shifts.empty())
    results.settings.emplace_back("shifts", fmt::format("{}", fmt::join(shifts, "; ")));
}

std::string cuts_text(const Cuts& cuts) {
  return fmt::format("{} <= x <= {}, {:.6g} <= Q2 <= {}, W2 >= {}", cuts.x_min, cuts.x_max, cuts.q2_min,
                     cuts.q2_max, cuts.w2_min);
}

std::string observables_of(const DataSet& data) {
  std::set<std::string> names;
  for (const Measurement& measurement : data.points) names.insert(measurement.point.observable);
  return fmt::format("{}", fmt::join(names, " and "));
}

}  // namespace detail::inline card

std::string Comparison::summary() const {
  std::size_t width = 8;
  for (const DataSetFit& fit : data_sets) width = std::max(width, detail::shown(fit.name).size());
  std::string text = fmt::format("{:<{}} {:>7} {:>11} {:>11} {:>7}  {}\n", "data set", width, "points",
                                 "chi2", "chi2/point", "norm", "compared with");
  DataSetFit total{.name = "all"};
  const auto add_row = [&](const DataSetFit& fit, const std::string& rest) {
    text += fmt::format("{:<{}} {:>7} {:>11.2f} {:>11.3f}{}\n", detail::shown(fit.name), width, fit.points,
                        fit.chi2, fit.chi2 / static_cast<double>(std::max<std::size_t>(fit.points, 1)), rest);
  };
  for (const DataSetFit& fit : data_sets) {
    add_row(fit, fmt::format(" {:>7.4f}  {} on {}", fit.normalisation, fit.observable, fit.target));
    total.points += fit.points;
    total.chi2 += fit.chi2;
  }
  if (chi_square.shared > 0)
    text += fmt::format("{:<{}} {:>7} {:>11.2f}\n", "shared", width, "", chi_square.shared);
  total.chi2 += chi_square.shared;
  if (data_sets.size() > 1) add_row(total, "");
  for (const auto& [key, value] : points.settings) {
    if (key == "cuts" || key == "errors") text += fmt::format("{}: {}\n", key, value);
  }
  return text;
}

}  // namespace partonflow
