#include "partonflow/compare.hpp"

#include <fmt/format.h>

#include <cmath>

#include "dis/point_weights.hpp"
#include "io/card/card_data.hpp"
#include "io/data/measurements.hpp"
#include "partonflow/evolver.hpp"

namespace partonflow {
namespace detail {
namespace {

struct DataSet {
  std::string source;
  Measurements measurements;
  DataSetFit fit;
};

Target target_named(std::string_view name) {
  if (const std::optional<Target> target = Target::parse(name)) return *target;
  throw InputError(
      fmt::format("--target {}: give proton, neutron, deuteron, an element such as Fe, Z/A such as 26/56, "
                  "or a ratio such as Ca:D",
                  shown(name)));
}

/// Flags fill in what a file leaves open, and must not contradict it.
void settle(Measurements& m, const std::string& source, const CompareOptions& options) {
  const auto fail = [&](const std::string& why) { return InputError(fmt::format("{}: {}", source, why)); };
  if (options.observable) {
    if (m.quantity && m.quantity != quantity_named(*options.observable)) {
      throw fail(fmt::format("the file holds another quantity than {}; compare it in a run of its own",
                             shown(*options.observable)));
    }
    m.observable = options.observable;
  }
  if (options.target) {
    const std::vector<std::string_view> names = words_of(*options.target, ":");
    if (names.empty() || names.size() > 2) target_named(*options.target);
    const Target target = target_named(names.front());
    const std::optional<Target> denominator =
        names.size() > 1 ? std::optional(target_named(names.back())) : std::nullopt;
    if (m.target &&
        (m.target != target || (m.denominator != denominator && (m.denominator || !m.is_ratio)))) {
      throw fail(fmt::format("the file names another target than {}; compare it in a run of its own",
                             shown(*options.target)));
    }
    m.target = target;
    m.denominator = denominator;
  }
  if (!m.observable)
    throw fail(
        "the file does not settle the observable; give --observable, such as F2, xF3_nuavg or "
        "sigma_NC_eplus");
  if (!m.target || (m.is_ratio && !m.denominator)) {
    throw fail(fmt::format("the file does not settle the target; give --target, such as {}",
                           m.is_ratio ? "Ca:D" : "proton, deuteron or Fe"));
  }
}

bool is_isoscalar(const Input& input) {
  const std::array x = {std::max(0.05, input.x_min), std::max(0.4, input.x_min)};
  std::array<Partons, 2> xf{};
  input.sample(x, xf);
  return std::ranges::all_of(xf, [](const Partons& at) {
    return std::abs(at[Flavour::u] - at[Flavour::d]) <= 1e-6 * std::abs(at[Flavour::u]);
  });
}

class Comparer {
 public:
  Comparer(const CardData& card, const CompareOptions& options)
      : card_(card), options_(options), theory_(card.theory()), inputs_{card.subject.input()} {
    if (card.subject.block.members.size() > 1)
      throw InputError("compare takes one member; give its number", "input.member");
    if (card.subject.target)
      throw InputError("compare takes the target from the data or from --target; remove this key",
                       "structure_functions.target");
    if (card.denominator) {
      inputs_.push_back(card.denominator->input());
    } else if (inputs_.front().nucleon) {
      inputs_.push_back(*inputs_.front().nucleon);
    }
    needed_.resize(inputs_.size());
    tables_.resize(inputs_.size());
    q2_min_ = options.q2_min.value_or(std::pow(inputs_.front().scale.q, 2));
  }

  void add(const std::filesystem::path& file) {
    const std::string source = file.string();
    DataSet set{source,
                parse_measurements(read_text(file, kLargestTable), source,
                                   options_.observable ? quantity_named(*options_.observable) : std::nullopt),
                {.name = file.stem().string()}};
    Measurements& m = set.measurements;
    settle(m, source, options_);
    // Exports are all called Table1 and so on.
    if (lower(set.fit.name).starts_with("table") && file.has_parent_path())
      set.fit.name = (file.parent_path().filename() / file.stem()).string();
    set.fit.points_cut = std::erase_if(m.data, [&](const Datum& datum) { return !passes_cuts(datum); });
    set.fit.points = m.data.size();
    set.fit.observable = m.observable.value();
    for (const std::optional<Target>& target : {m.target, m.denominator}) {
      if (!target) continue;
      const Origin origin = origin_of(*target, !set.fit.target.empty(), source);
      set.fit.target += fmt::format("{}Z={} A={} {}", set.fit.target.empty() ? "" : " over ", target->protons,
                                    target->nucleons,
                                    !origin.by_isospin                              ? "as input"
                                    : target->nucleons == 1 && target->protons == 1 ? ""
                                                                                    : "by isospin");
      set.fit.target = std::string(trim(set.fit.target));
      for (const Datum& datum : m.data) {
        const double q = std::sqrt(datum.q2);
        needed_[origin.input].push_back(
            {nachtmann_x(datum.x, q, card_.dis), factorisation_scale(q, card_.dis)});
        if (needed_[origin.input].back().x < inputs_[origin.input].x_min) {
          throw error_at(source, datum.line,
                         fmt::format("x = {} is below the input, which ends at {}; cut with --x-min", datum.x,
                                     inputs_[origin.input].x_min));
        }
      }
    }
    sets_.push_back(std::move(set));
  }

  Comparison finish() {
    if (std::ranges::all_of(needed_, &std::vector<Point>::empty)) {
      throw InputError(
          fmt::format("no point passes the cuts, which include Q2 >= {:.6g} GeV^2; loosen them", q2_min_));
    }
    Results& results = comparison_.points;
    results.settings = describe(card_, theory_, inputs_.front(), true);
    results.settings.emplace_back(
        "cuts", fmt::format("{} <= x <= {}, {:.6g} <= Q2 <= {}, W2 >= {}", options_.x_min, options_.x_max,
                            q2_min_, options_.q2_max, options_.w2_min));
    results.settings.emplace_back(
        "errors", fmt::format("statistical and systematic in quadrature, taken as uncorrelated; {}",
                              options_.normalisation_error > 0
                                  ? fmt::format("a normalisation error of {:g}% for each set",
                                                100 * options_.normalisation_error)
                                  : "no normalisation error"));
    results.columns = {"x", "Q2", "data", "uncertainty", "prediction", "pull"};
    if (options_.errors) results.columns.emplace_back("prediction_error");
    results.digits = 7;
    for (DataSet& set : sets_) judge(set);
    results.settings.emplace_back("accuracy.reached", fmt::format("{:.1e}", reached_));
    return std::move(comparison_);
  }

 private:
  struct Origin {
    std::size_t input = 0;
    bool by_isospin = false;
  };
  struct Predictions {
    std::vector<double> values;
    std::vector<double> errors;
  };

  bool passes_cuts(const Datum& datum) const {
    const double w2 = std::pow(card_.dis.nucleon_mass, 2) + datum.q2 * (1 - datum.x) / datum.x;
    return datum.x >= options_.x_min && datum.x <= options_.x_max && datum.q2 >= q2_min_ * (1 - 1e-9) &&
           datum.q2 <= options_.q2_max && w2 >= options_.w2_min;
  }

  /// A nuclear input of that mass number as it stands; failing that, a proton by isospin.
  Origin origin_of(const Target& target, bool is_denominator, const std::string& source) const {
    std::vector<std::size_t> order = {0};
    if (inputs_.size() > 1) order.insert(is_denominator ? order.begin() : order.end(), 1);
    for (const std::size_t i : order) {
      if (target.nucleons > 1 && inputs_[i].mass_number == target.nucleons) return {i, false};
    }
    const bool has_nucleus =
        std::ranges::any_of(inputs_, [](const Input& input) { return input.mass_number > 2; });
    for (const std::size_t i : order) {
      if (inputs_[i].mass_number != 1 || (has_nucleus && target.nucleons > 2)) continue;
      if (inputs_[i].is_proton) return {i, true};
      if (2 * target.protons == target.nucleons && is_isoscalar(inputs_[i])) return {i, false};
    }
    throw InputError(fmt::format(
        "{}: the data are for Z = {}, A = {}, and the card has neither that nucleus nor a proton to make it "
        "from; give nucleus.A for a nuclear input, and a 'denominator' block for the other side of a ratio",
        source, target.protons, target.nucleons));
  }

  Predictions predict(const DataSet& set, const Target& target, bool is_denominator) {
    const Origin origin = origin_of(target, is_denominator, set.source);
    std::optional<Table>& table = tables_[origin.input];
    if (!table) {
      table = evolve(
          theory_, inputs_[origin.input],
          {.accuracy = card_.accuracy, .points = needed_[origin.input], .checkpoint = options_.checkpoint});
      merge_warnings(comparison_.points.warnings, table->warnings());
      reached_ = std::max(reached_, table->accuracy());
    }
    DisSettings settings = card_.dis;
    if (origin.by_isospin) settings.target = target;
    if (set.measurements.sqrt_s) settings.sqrt_s = set.measurements.sqrt_s;
    std::vector<DisPoint> points;
    for (const Datum& datum : set.measurements.data)
      points.push_back({set.fit.observable, datum.x, std::sqrt(datum.q2), datum.y});
    const Predictor predictor(*table, std::move(points), settings);
    return {predictor.values(*table), predictor.errors(*table)};
  }

  Predictions predict(const DataSet& set) {
    const Measurements& m = set.measurements;
    if (m.data.empty()) return {};
    Predictions result = predict(set, m.target.value(), false);
    if (!m.denominator) return result;
    const Predictions below = predict(set, *m.denominator, true);
    for (std::size_t i = 0; i < m.data.size(); ++i) {
      result.values[i] /= below.values[i];
      result.errors[i] =
          (result.errors[i] + std::abs(result.values[i]) * below.errors[i]) / std::abs(below.values[i]);
    }
    return result;
  }

  void judge(DataSet& set) {
    const std::vector<Datum>& data = set.measurements.data;
    const Predictions theory = predict(set);
    // The predictions are scaled by 1 + shift * error, at the price of shift^2; this shift is the best.
    double slope = 0;
    double curvature = 1;
    for (std::size_t i = 0; i < data.size(); ++i) {
      const double lever = options_.normalisation_error * theory.values[i] / data[i].error;
      slope += lever * (data[i].value - theory.values[i]) / data[i].error;
      curvature += lever * lever;
    }
    const double shift = slope / curvature;
    DataSetFit& fit = set.fit;
    fit.normalisation = 1 + shift * options_.normalisation_error;
    fit.chi2 = shift * shift;
    Results& results = comparison_.points;
    for (std::size_t i = 0; i < data.size(); ++i) {
      const double pull = (data[i].value - fit.normalisation * theory.values[i]) / data[i].error;
      fit.chi2 += pull * pull;
      results.labels.push_back(fit.name);
      results.values.insert(results.values.end(),
                            {data[i].x, data[i].q2, data[i].value, data[i].error, theory.values[i], pull});
      if (options_.errors) results.values.push_back(theory.errors[i]);
    }
    std::string line =
        fmt::format("{}: {} on {}; chi2 = {:.2f} for {} points, {} cut; normalisation {:.4f}", fit.name,
                    fit.observable, fit.target, fit.chi2, fit.points, fit.points_cut, fit.normalisation);
    for (const std::string& remark : set.measurements.remarks) line += "; " + remark;
    results.settings.emplace_back(fmt::format("data.{}", comparison_.data_sets.size() + 1), line);
    comparison_.data_sets.push_back(fit);
  }

  const CardData& card_;
  const CompareOptions& options_;
  Theory theory_;
  std::vector<Input> inputs_;
  std::vector<std::vector<Point>> needed_;
  std::vector<std::optional<Table>> tables_;
  double q2_min_ = 0;
  double reached_ = 0;
  std::vector<DataSet> sets_;
  Comparison comparison_;
};

}  // namespace
}  // namespace detail

Comparison compare(const Card& card, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  if (options.observable && !is_observable(*options.observable)) {
    throw InputError(
        fmt::format("--observable {}: the names are like F2, F2_NC, xF3_nu, xF3_nuavg and sigma_NC_eplus",
                    detail::shown(*options.observable)));
  }
  if (std::isnan(options.normalisation_error) || options.normalisation_error < 0 ||
      options.normalisation_error > 0.5) {
    throw InputError(fmt::format("the normalisation error is {}; give a fraction from 0 to 0.5, such as 0.03",
                                 options.normalisation_error));
  }
  return card.data().located([&] {
    detail::Comparer comparer(card.data(), options);
    for (const std::filesystem::path& file : files) comparer.add(file);
    return comparer.finish();
  });
}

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
  if (data_sets.size() > 1) add_row(total, "");
  for (const auto& [key, value] : points.settings) {
    if (key == "cuts" || key == "errors") text += fmt::format("{}: {}\n", key, value);
  }
  return text;
}

}  // namespace partonflow
