// What a comparison prints and writes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "numerics/rounding.hpp"
#include "predict/comparison.hpp"
#include "predict/outcome_checks.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail::inline predict {
namespace {

bool has_correlations(const Compared& compared) {
  return compared.form != Chi2Form::uncorrelated &&
         std::ranges::any_of(compared.data, [](const DataSet& data) {
           return !data.sources.empty() || !data.covariance.empty();
         });
}

std::string errors_text(const Compared& compared) {
  std::set<double> sizes;
  for (const DataSet& data : compared.data) sizes.insert(data.normalisation_error);
  const bool has_t0 = std::ranges::any_of(compared.data, [](const DataSet& data) { return data.t0 == true; });
  return fmt::format(
      "{}{}{}; {}",
      has_correlations(compared) ? "correlated as the files say"
                                 : "statistical and systematic in quadrature, taken as uncorrelated",
      compared.form == Chi2Form::hera ? ", all scaled with the prediction as for HERA I+II" : "",
      has_t0 ? ", with matrices and additive sources rescaled to the predictions (t0)" : "",
      sizes.size() > 1     ? "normalisation errors for some sets"
      : *sizes.begin() > 0 ? fmt::format("a normalisation error of {:g}% for each set", 100 * *sizes.begin())
                           : "no normalisation error");
}

std::string cuts_text(const DataSet& data) {
  const Cuts cuts = data.cuts.value_or(Cuts{});
  return fmt::format("{} <= x <= {}, {:.6g} <= Q2 <= {}, W2 >= {}", cuts.x_min, cuts.x_max, cuts.q2_min,
                     cuts.q2_max, cuts.w2_min);
}

/// Those that most sets have. Any other set states its own.
std::string common_cuts(std::span<const DataSet> data) {
  std::vector<std::string> texts;
  for (const DataSet& set : data) texts.push_back(cuts_text(set));
  return std::ranges::max(texts, {},
                          [&](const std::string& text) { return std::ranges::count(texts, text); });
}

std::string observables_of(const DataSet& data) {
  std::set<std::string> names;
  for (const Measurement& measurement : data.points) names.insert(measurement.point.observable);
  return names.empty() ? "nothing" : fmt::format("{}", fmt::join(names, " and "));
}

void add_rows(const Compared& compared, const Predicted& predicted, const std::optional<Uncertainty>& band,
              const ChiSquare& chi2, Results& results) {
  const bool is_shifted = has_correlations(compared) || !chi2.shifts.empty();
  results.columns = {"x", "Q2", "data", "uncertainty", "prediction", "pull"};
  if (band) results.columns.insert(results.columns.end(), {"prediction_minus", "prediction_plus"});
  if (!predicted.errors.empty()) results.columns.emplace_back("prediction_error");
  if (is_shifted) results.columns.emplace_back("shifted_prediction");
  results.digits = 7;
  for (std::size_t k = 0, row = 0; k < compared.data.size(); ++k) {
    const DataSet& data = compared.data[k];
    for (std::size_t i = 0; i < data.points.size(); ++i, ++row) {
      const Measurement& m = data.points[i];
      const double prediction = predicted.values[row];
      results.labels.push_back(data.name);
      results.values.insert(results.values.end(), {m.point.x, m.q2, m.value, data.uncertainty(i), prediction,
                                                   chi2.data_sets[k].residuals[i]});
      if (band) results.values.insert(results.values.end(), {band->minus[row], band->plus[row]});
      if (!predicted.errors.empty())
        results.values.push_back(predicted.errors[row] + rounding_at(prediction, results.digits));
      if (is_shifted) results.values.push_back(chi2.data_sets[k].shifted[i]);
    }
  }
}

void describe_data_sets(const Compared& compared, Comparison& comparison) {
  auto& settings = comparison.points.settings;
  const std::string cuts = common_cuts(compared.data);
  settings.emplace_back("cuts", cuts);
  settings.emplace_back("errors", errors_text(compared));
  for (std::size_t k = 0; k < compared.data.size(); ++k) {
    const DataSet& data = compared.data[k];
    const ChiSquare::OfDataSet& found = comparison.chi_square.data_sets[k];
    const DataSetFit& fit = comparison.data_sets.emplace_back(
        DataSetFit{data.name, observables_of(data), compared.plan.target_text(k, compared.settings),
                   data.points.size(), data.points_cut, found.chi2, found.normalisation});
    settings.emplace_back(
        fmt::format("data.{}", k + 1),
        fmt::format("{}: {} on {}; chi2 = {:.2f} for {} points, {} cut; normalisation {:.4f}{}", fit.name,
                    fit.observable, fit.target, fit.chi2, fit.points, fit.points_cut, fit.normalisation,
                    cuts_text(data) == cuts ? "" : "; " + cuts_text(data)));
    if (!data.experiment.empty())
      settings.emplace_back(fmt::format("data.{}.experiment", k + 1), data.experiment);
    settings.emplace_back(fmt::format("data.{}.observable", k + 1),
                          fit.observable + (data.denominator ? "_ratio" : ""));
    if (!data.file.empty()) comparison.points.inputs.push_back(std::filesystem::absolute(data.file));
  }
}

}  // namespace

Comparison comparison_of(const Compared& compared, const Predicted& predicted,
                         const std::optional<Uncertainty>& band, Quality quality) {
  Comparison comparison;
  Results& results = comparison.points;
  const ByDataSet predictions = compared.plan.by_data_set(predicted.values);
  if (!compared.data.empty()) {
    comparison.chi_square = chi_square(compared.data, predictions, compared.form);
    describe_data_sets(compared, comparison);
  }
  const ChiSquare& chi2 = comparison.chi_square;
  add_rows(compared, predicted, band, chi2, results);
  results.settings.emplace_back("chi2", fmt::format("{:.2f} for {} points", chi2.total, chi2.points));
  results.totals = {{"chi2", chi2.total}, {"points", static_cast<double>(chi2.points)}};
  std::vector<std::string> shifts;
  for (const auto& [name, value] : chi2.shifts) shifts.push_back(fmt::format("{} = {:.4f}", name, value));
  if (has_correlations(compared) && !shifts.empty())
    results.settings.emplace_back("shifts", fmt::format("{}", fmt::join(shifts, "; ")));
  Notices notices;
  for (const DataSet& data : compared.data) notices.add_texts(data.warnings, data.notices);
  notices.add(chi2.notices);
  notices.add(compared.plan.doubts(compared.data, compared.hadrons, compared.settings));
  for (std::size_t k = 0; k < compared.data.size(); ++k)
    check_sizes(compared.data[k], predictions[k], notices);
  notices.add(quality.notices);
  quality.notices = notices;
  quality.describe(results);
  return comparison;
}

}  // namespace detail::inline predict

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
