#include "partonflow/compare.hpp"

#include <fmt/format.h>

#include <cmath>

#include "card/members.hpp"
#include "data/measurements.hpp"
#include "numerics/rounding.hpp"
#include "observables/point_weights.hpp"
#include "sets/lhapdf/uncertainty.hpp"

namespace partonflow {
namespace detail {
namespace {

struct Predictions {
  std::vector<double> values;
  std::vector<double> errors;
};

/// The target, or the denominator of a ratio.
struct Side {
  std::size_t hadron = 0;
  DisSettings settings;
  std::optional<Predictor> predictor = {};
  std::vector<Predictions> members = {};

  /// A single member serves all of the other side's.
  const Predictions& member(std::size_t place) const { return members[members.size() > 1 ? place : 0]; }
};

struct DataSet {
  std::string source;
  Measurements measurements;
  DataSetFit fit;
  std::vector<Side> sides = {};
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
      : card_(card), options_(options), hadrons_{card.subject} {
    if (card.subject.block.members.size() > 1 && !card.subject.block.is_whole_set)
      throw InputError("compare takes one member, or all; give its number", "input.member");
    if (card.theory().kind == Kind::fragmentation)
      throw InputError(
          "compare reads lepton-nucleon data, so theory.kind cannot be fragmentation; ask evolve for xF_ee",
          "theory.kind");
    if (card.subject.target)
      throw InputError("compare takes the target from the data or from --target; remove this key",
                       "structure_functions.target");
    if (card.denominator) {
      hadrons_.push_back(*card.denominator);
    } else if (card.subject.nucleon) {
      hadrons_.push_back({.block = *card.subject.nucleon, .is_denominator = true});
    }
    for (const Hadron& hadron : hadrons_) {
      inputs_.push_back(hadron.first().input);
      if (banded_ == nullptr && hadron.block.is_whole_set) banded_ = &hadron.block.set.value();
    }
    needed_.resize(inputs_.size());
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
      Side& side = set.sides.emplace_back(Side{origin.input, card_.dis});
      if (origin.by_isospin) side.settings.target = target;
      if (m.sqrt_s) side.settings.sqrt_s = m.sqrt_s;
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
    comparison_.points.inputs.push_back(std::filesystem::absolute(file));
  }

  Comparison finish() {
    if (std::ranges::all_of(needed_, &std::vector<Point>::empty)) {
      throw InputError(
          fmt::format("no point passes the cuts, which include Q2 >= {:.6g} GeV^2; loosen them", q2_min_));
    }
    Results& results = comparison_.points;
    results.settings = describe(card_, true);
    results.inputs.insert(results.inputs.end(), card_.files.begin(), card_.files.end());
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
    if (banded_ != nullptr)
      results.columns.insert(results.columns.end(), {"prediction_minus", "prediction_plus"});
    if (options_.errors) results.columns.emplace_back("prediction_error");
    results.digits = 7;
    for (std::size_t hadron = 0; hadron < hadrons_.size(); ++hadron) predict(hadron);
    for (DataSet& set : sets_) judge(set);
    if (banded_ != nullptr)
      results.settings.emplace_back("uncertainty",
                                    MemberSpread(*banded_, card_.output.confidence_level).description());
    describe_accuracy(results, card_.accuracy, reached_, floor_);
    return std::move(comparison_);
  }

 private:
  struct Origin {
    std::size_t input = 0;
    bool by_isospin = false;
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

  /// For every member of one hadron, the sides that it makes.
  void predict(std::size_t hadron) {
    if (needed_[hadron].empty()) return;
    const TableRequest request{
        {.accuracy = card_.accuracy, .points = needed_[hadron], .checkpoint = options_.checkpoint}};
    for_each_table(card_, hadrons_[hadron], request, [&](std::size_t place, const Table& table) {
      merge_warnings(comparison_.points.warnings, table.warnings());
      reached_ = std::max(reached_, table.accuracy());
      floor_ = std::max(floor_, table.accuracy_scope().floor);
      for (DataSet& set : sets_) {
        for (Side& side : set.sides) {
          if (side.hadron != hadron) continue;
          if (!side.predictor) side.predictor.emplace(table, points_of(set), side.settings);
          const bool wants_errors = options_.errors && place == 0;
          side.members.push_back({side.predictor->values(table),
                                  wants_errors ? side.predictor->errors(table) : std::vector<double>()});
        }
      }
    });
  }

  static std::vector<DisPoint> points_of(const DataSet& set) {
    std::vector<DisPoint> points;
    for (const Datum& datum : set.measurements.data)
      points.push_back({set.fit.observable, datum.x, std::sqrt(datum.q2), datum.y});
    return points;
  }

  static Predictions of_member(const DataSet& set, std::size_t place) {
    if (set.measurements.data.empty()) return {};
    Predictions result = set.sides.front().member(place);
    if (set.sides.size() == 1) return result;
    const Predictions& below = set.sides.back().member(place);
    for (std::size_t i = 0; i < result.values.size(); ++i) {
      result.values[i] /= below.values[i];
      if (place == 0 && !result.errors.empty())
        result.errors[i] =
            (result.errors[i] + std::abs(result.values[i]) * below.errors[i]) / std::abs(below.values[i]);
    }
    return result;
  }

  /// Ratios are taken member by member, so that what the two sides share cancels.
  Uncertainty band_of(const DataSet& set) {
    if (banded_ == nullptr) return {};
    MemberSpread spread(*banded_, card_.output.confidence_level);
    for (int member = 0; member < banded_->size(); ++member) spread.add(of_member(set, member).values);
    Uncertainty band = spread.result();
    merge_warnings(comparison_.points.warnings, band.warnings);
    return band;
  }

  void judge(DataSet& set) {
    const std::vector<Datum>& data = set.measurements.data;
    const Predictions theory = of_member(set, 0);
    const Uncertainty band = band_of(set);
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
      if (banded_ != nullptr) results.values.insert(results.values.end(), {band.minus[i], band.plus[i]});
      if (options_.errors)
        results.values.push_back(theory.errors[i] + rounding_at(theory.values[i], results.digits));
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
  std::vector<Hadron> hadrons_;
  std::vector<Input> inputs_;       ///< Of their first members.
  const PdfSet* banded_ = nullptr;  ///< The set whose members give the uncertainty, if any.
  std::vector<std::vector<Point>> needed_;

  double q2_min_ = 0;
  double reached_ = 0;
  double floor_ = 0;
  std::vector<DataSet> sets_;
  Comparison comparison_;
};

Card card_of(const SetData& set, const std::string& member) {
  return Card::parse(fmt::format("input: {{lhapdf: {}, member: {}, evolve: false}}",
                                 in_quotes(set.folder.string()), member));
}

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

Comparison compare(const PdfMember& member, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  return compare(detail::card_of(*member.data().metadata.set, std::to_string(member.data().number)), files,
                 options);
}

Comparison compare(const PdfSet& set, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  return compare(detail::card_of(set.data(), set.size() > 1 ? "all" : "0"), files, options);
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
