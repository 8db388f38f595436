#include "predict/tabulation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "evolution/flavour_problem.hpp"
#include "numerics/rounding.hpp"
#include "predict/columns.hpp"
#include "qcd/thresholds.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline predict {
namespace {

class Tabulator {
 public:
  Tabulator(const Subjects& subjects, const Tabulation& plan, const Request& request)
      : subjects_(subjects),
        plan_(plan),
        request_(request),
        subject_(subjects.hadrons.front().first.value()),
        lists_members_(!subjects.member_numbers.empty()),
        names_nf_(std::ranges::any_of(plan.scales, [](const Scale& scale) { return scale.nf.has_value(); })),
        spread_(spread_of(subjects.hadrons, plan.confidence_level)) {}

  Results results() {
    const SharedPrediction columns = columns_of(plan_, subjects_);
    const AccuracyGoal goal = accuracy_goal({.accuracy = request_.accuracy}, subject_.input);
    results_.digits =
        std::max(7, 3 + static_cast<int>(std::ceil(-std::log10(goal.is_asked ? goal.tolerated : goal.aim))));
    name_columns();
    std::vector<double> central_errors;
    const auto take = [&](std::size_t place, const Predicted& found, const Tables& /*tables*/) {
      if (!spread_) return append_rows(place, {&found.values}, found.errors);
      spread_->add(found.values);
      if (place == 0) central_errors = found.errors;
    };
    Quality quality = predict_members(subjects_.hadrons, *columns, request_, take);
    if (spread_) {
      const Uncertainty spread = result_of(*spread_, quality);
      append_rows(0, {&spread.central, &spread.minus, &spread.plus}, central_errors);
    }
    warn(quality.notices);
    quality.describe(results_);
    if (subject_.theory.recombination && !subject_.stands_as) report_momentum();
    return std::move(results_);
  }

 private:
  bool is_coordinate(const std::string& column) const {
    return (lower(column) == "q2" && !plan_.q2.empty()) || (lower(column) == "nf" && names_nf_);
  }

  void name_columns() {
    std::vector<std::string>& names = results_.columns;
    if (lists_members_) names.emplace_back("member");
    names.insert(names.end(), {"x", "Q"});
    if (!plan_.q2.empty()) names.emplace_back("Q2");
    if (names_nf_) names.emplace_back("nf");
    for (const std::string& column : plan_.columns) {
      if (is_coordinate(column)) continue;
      names.push_back(column);
      if (spread_) names.insert(names.end(), {column + "_minus", column + "_plus"});
      if (request_.run.errors) names.push_back(column + "_error");
    }
    for (const std::string& name : names) {
      if (std::ranges::count(names, name) > 1)
        throw InputError(fmt::format("two columns would be named {}; rename yours", name), "output.columns");
    }
    const std::size_t rows = plan_.points() * std::max<std::size_t>(subjects_.member_numbers.size(), 1);
    if (rows * names.size() > kMostTabulatedValues) {
      throw InputError(
          fmt::format("the result would exceed the limit of {} values; split the run", kMostTabulatedValues),
          "output");
    }
    results_.values.reserve(rows * names.size());
  }

  /// Each part is [point][column], and so are the errors of the first, if there are any.
  void append_rows(std::size_t member, std::initializer_list<const std::vector<double>*> parts,
                   const std::vector<double>& errors) {
    const Thresholds thresholds(subject_.theory);
    std::vector<bool> skipped;
    for (const std::string& column : plan_.columns) skipped.push_back(is_coordinate(column));
    std::vector<double>& values = results_.values;
    for (std::size_t point = 0; point < plan_.points(); ++point) {
      const std::size_t s = point / plan_.x.size();
      if (lists_members_) values.push_back(subjects_.member_numbers[member]);
      values.insert(values.end(), {plan_.x[point % plan_.x.size()], plan_.scales[s].q});
      if (!plan_.q2.empty()) values.push_back(plan_.q2[s]);
      if (names_nf_) values.push_back(thresholds.nf_of(plan_.scales[s], "output.Q"));
      for (std::size_t c = 0; c < skipped.size(); ++c) {
        if (skipped[c]) continue;
        const std::size_t place = point * skipped.size() + c;
        for (const std::vector<double>* part : parts) values.push_back((*part)[place]);
        if (errors.empty()) continue;
        const bool is_exact = plan_.columns[c] == "nf" || plan_.columns[c] == "Q2";
        values.push_back(errors[place] +
                         (is_exact ? 0 : rounding_at((**parts.begin())[place], results_.digits)));
      }
    }
  }

  /// This takes a run of its own, since the momentum sum needs smaller x than the output may.
  void report_momentum() {
    const Input& input = subject_.input;
    const auto [low, high] = std::ranges::minmax(plan_.scales, {}, &Scale::q);
    Options options{.x_min = std::max({1e-7, input.x_min, input.nucleon ? input.nucleon->x_min : 0}),
                    .checkpoint = request_.run.checkpoint};
    if (!input.bearable_accuracy) options.accuracy = 1e-4;
    for (const double q : {low.q, high.q, input.scale.q}) {
      for (const double x : {1e-3, 0.01, 0.1, 0.3, 0.6})
        options.points.push_back({std::max(x, *options.x_min), q});
    }
    try {
      const Table table = evolve(subject_.theory, input, options);
      const double start = table.momentum(input.scale.q);
      results_.settings.emplace_back("momentum.start", fmt::format("{:.5f}", start));
      constexpr std::size_t kMostListed = 20;
      std::string lost;
      for (const Scale& scale : plan_.scales.size() > kMostListed ? std::vector{low, high} : plan_.scales) {
        lost += fmt::format("{}{:.5f} at Q = {:.6g}", lost.empty() ? "" : ", ",
                            start - table.momentum(scale.q), scale.q);
      }
      results_.settings.emplace_back("momentum.lost", lost);
    } catch (const Error& error) {
      if (options.checkpoint) options.checkpoint();
      results_.settings.emplace_back("momentum.lost", fmt::format("not known: {}", error.what()));
    }
  }

  void warn(Notices& notices) const {
    const auto flavour_ratio = std::ranges::find_if(
        plan_.variables, [](const Variable& v) { return v.is_ratio && v.role == Variable::Role::flavour; });
    if (flavour_ratio != plan_.variables.end() && subjects_.settings.target.value_or(Target{}) != Target{}) {
      notices.add(
          Code::target, Severity::doubt,
          fmt::format("structure_functions.target applies to structure functions alone, so {} has the "
                      "input's own flavour on top; make that target the denominator's",
                      flavour_ratio->name));
    }
    const auto bad =
        std::ranges::find_if(results_.values, [](double value) { return !std::isfinite(value); });
    if (bad == results_.values.end()) return;
    const std::size_t place = bad - results_.values.begin();
    notices.add(
        Code::not_finite, Severity::serious,
        fmt::format("column {} is not a finite number in row {}, and perhaps others; it divides by zero "
                    "or the like",
                    results_.columns[place % results_.columns.size()], place / results_.columns.size() + 1));
  }

  const Subjects& subjects_;
  const Tabulation& plan_;
  const Request& request_;
  const HadronMember& subject_;
  bool lists_members_;
  bool names_nf_;
  std::optional<MemberSpread> spread_;
  Results results_;
};

}  // namespace

bool Tabulation::has_ratios() const {
  return std::ranges::any_of(
      variables, [](const Variable& v) { return v.is_ratio || v.role == Variable::Role::spin_asymmetry; });
}

bool Tabulation::needs_coefficient_functions() const {
  return std::ranges::any_of(variables, [](const Variable& v) {
    return v.role == Variable::Role::observable || v.role == Variable::Role::spin_asymmetry ||
           (v.role == Variable::Role::integral && v.observable != "tensor_charge");
  });
}

Results tabulate(const Subjects& subjects, const Tabulation& tabulation, const Request& request) {
  return Tabulator(subjects, tabulation, request).results();
}

}  // namespace partonflow::detail::inline predict
