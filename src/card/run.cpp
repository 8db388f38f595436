// From a card to its table of results.
#include <fmt/format.h>

#include <cmath>

#include "card/columns.hpp"
#include "card/members.hpp"
#include "evolution/flavour_problem.hpp"
#include "evolution/physics.hpp"
#include "numerics/rounding.hpp"
#include "partonflow/evolver.hpp"
#include "predict/ensemble.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

constexpr std::size_t kMostResultValues = 30'000'000;

class Run {
 public:
  Run(const CardData& card, const RunOptions& options)
      : card_(card),
        output_(card.output),
        options_(options),
        input_(card.subject.first().input),
        theory_(card.theory()),
        goal_(accuracy_goal({.accuracy = card.accuracy}, input_)),
        reader_(card.output, card.dis_for(card.subject), false, options.errors) {}

  Results results() {
    results_.settings = describe(card_, reader_.has_observables() || reader_.has_integrals_of_g1());
    results_.inputs = card_.files;
    const double aim = goal_.is_asked ? goal_.tolerated : goal_.aim;
    results_.digits = std::max(7, 3 + static_cast<int>(std::ceil(-std::log10(aim))));
    const bool has_ratios = std::ranges::any_of(output_.variables, &Variable::is_ratio);
    for (const Hadron* hadron : {&card_.subject, has_ratios ? &card_.denominator.value() : nullptr}) {
      if (!spread_ && hadron != nullptr && hadron->block.is_whole_set && !card_.subject.block.lists_members)
        spread_.emplace(Ensemble(hadron->block.set.value()), output_.confidence_level);
    }
    name_columns();
    if (has_ratios) read_denominator();
    for_each_table(card_, card_.subject, request_for(card_.subject, reader_),
                   [&](std::size_t place, const Table& table) { take(place, table); });
    if (spread_) {
      const Uncertainty spread = spread_->result();
      append_rows(0, {&spread.central, &spread.minus, &spread.plus}, central_errors_);
      merge_warnings(results_.warnings, spread.warnings);
      results_.settings.emplace_back("uncertainty", spread_->description());
    }
    describe_accuracy(results_, goal_.is_asked ? std::optional(aim) : std::nullopt, reached_, floor_);
    if (theory_.recombination && card_.subject.block.evolves) report_momentum();
    warn();
    return std::move(results_);
  }

 private:
  TableRequest request_for(const Hadron& hadron, const VariableReader& reader) const {
    return {{.accuracy = card_.accuracy,
             .points = reader.points(std::max(kSmallestX, hadron.first().input.x_min)),
             .checkpoint = options_.checkpoint},
            reader.has_observables() ? gain_for_observables(card_, hadron) : 1,
            options_.threads,
            hadron.is_denominator ? nullptr : options_.progress};
  }

  bool is_coordinate(const std::string& column) const {
    return (lower(column) == "q2" && !output_.q2.empty()) || (lower(column) == "nf" && names_nf());
  }
  bool names_nf() const {
    return std::ranges::any_of(output_.scales, [](const Scale& scale) { return scale.nf.has_value(); });
  }

  void name_columns() {
    const InputBlock& block = card_.subject.block;
    std::vector<std::string>& names = results_.columns;
    if (block.lists_members) names.emplace_back("member");
    names.insert(names.end(), {"x", "Q"});
    if (!output_.q2.empty()) names.emplace_back("Q2");
    if (names_nf()) names.emplace_back("nf");
    for (const std::string& column : output_.columns) {
      if (is_coordinate(column)) continue;
      names.push_back(column);
      if (spread_) names.insert(names.end(), {column + "_minus", column + "_plus"});
      if (options_.errors) names.push_back(column + "_error");
    }
    for (const std::string& name : names) {
      if (std::ranges::count(names, name) > 1)
        throw InputError(fmt::format("two columns would be named {}; rename yours", name), "output.columns");
    }
    const std::size_t rows =
        output_.x.size() * output_.scales.size() * (block.lists_members ? block.members.size() : 1);
    if (rows * names.size() > kMostResultValues) {
      throw InputError(
          fmt::format("the result would exceed the limit of {} values; split the run", kMostResultValues),
          "output");
    }
    results_.values.reserve(rows * names.size());
  }

  VariableReader::Values read(const Hadron& hadron, VariableReader& reader, Table table) {
    VariableReader::Values values = reader.read(table);
    const auto misses = [&] { return values.observable_accuracy > table.data().tolerated; };
    // Where terms cancel, the estimate for a structure function needs still better distributions.
    if (misses() && !table.data().has_input_errors() && table.accuracy() < table.data().tolerated) {
      TableRequest request = request_for(hadron, reader);
      request.gain = std::min(2 * values.observable_accuracy / table.accuracy(), 1e4);
      request.progress = nullptr;
      for_each_table(card_, hadron, request,
                     [&](std::size_t /*place*/, const Table& finer) { table = finer; });
      values = reader.read(table);
    }
    merge_warnings(results_.warnings, table.warnings());
    merge_warnings(results_.warnings, values.warnings);
    reached_ =
        std::max({reached_, table.accuracy(), values.observable_accuracy + values.approximation_accuracy});
    approximation_ = std::max(approximation_, values.approximation_accuracy);
    floor_ = std::max(floor_, table.accuracy_scope().floor);
    if (misses() && values.observable_accuracy > worst_miss_.first)
      worst_miss_ = {values.observable_accuracy, table.data().tolerated};
    return values;
  }

  void read_denominator() {
    const Hadron& hadron = card_.denominator.value();
    VariableReader& reader =
        denominator_reader_.emplace(output_, card_.dis_for(hadron), true, options_.errors);
    if (!card_.has_own_denominator()) return;
    if (hadron.block.members.size() * output_.x.size() * output_.scales.size() * output_.variables.size() >
        kMostResultValues)
      throw InputError(fmt::format("the denominator would exceed the limit of {} values; split the run",
                                   kMostResultValues),
                       "output");
    for_each_table(card_, hadron, request_for(hadron, reader),
                   [&](std::size_t /*place*/, const Table& table) {
                     denominators_.push_back(read(hadron, reader, table));
                   });
  }

  void take(std::size_t place, const Table& table) {
    const VariableReader::Values variables = read(card_.subject, reader_, table);
    if (!denominator_reader_) return take(place, variables, nullptr);
    if (denominators_.empty()) {
      const VariableReader::Values own = read(card_.denominator.value(), *denominator_reader_, table);
      return take(place, variables, &own);
    }
    if (card_.subject.block.members.size() > 1)
      return take(place, variables, &denominators_[denominators_.size() > 1 ? place : 0]);
    for (std::size_t k = 0; k < denominators_.size(); ++k) take(k, variables, &denominators_[k]);
  }

  void take(std::size_t place, VariableReader::Values variables, const VariableReader::Values* denominator) {
    if (denominator != nullptr) divide(output_, variables, *denominator);
    const VariableReader::Values columns = columns_from(output_, variables, options_.errors);
    if (!spread_) return append_rows(card_.subject.block.members[place], {&columns.values}, columns.errors);
    spread_->add(columns.values);
    if (place == 0) central_errors_ = columns.errors;
  }

  /// Each part is [point][column], and so are the errors of the first, if there are any.
  void append_rows(int member, std::initializer_list<const std::vector<double>*> parts,
                   const std::vector<double>& errors) {
    const Thresholds thresholds(theory_);
    std::vector<bool> skipped;
    for (const std::string& column : output_.columns) skipped.push_back(is_coordinate(column));
    const bool with_nf = names_nf();
    std::vector<double>& values = results_.values;
    for (std::size_t point = 0; point < output_.x.size() * output_.scales.size(); ++point) {
      const std::size_t s = point / output_.x.size();
      if (card_.subject.block.lists_members) values.push_back(member);
      values.insert(values.end(), {output_.x[point % output_.x.size()], output_.scales[s].q});
      if (!output_.q2.empty()) values.push_back(output_.q2[s]);
      if (with_nf) values.push_back(thresholds.nf_of(output_.scales[s], "output.Q"));
      for (std::size_t c = 0; c < skipped.size(); ++c) {
        if (skipped[c]) continue;
        const std::size_t place = point * skipped.size() + c;
        for (const std::vector<double>* part : parts) values.push_back((*part)[place]);
        if (errors.empty()) continue;
        const bool is_exact = output_.columns[c] == "nf" || output_.columns[c] == "Q2";
        values.push_back(errors[place] +
                         (is_exact ? 0 : rounding_at((**parts.begin())[place], results_.digits)));
      }
    }
  }

  /// From a run of its own, since the momentum sum needs smaller x than the output may.
  void report_momentum() {
    const auto [low, high] = std::ranges::minmax(output_.scales, {}, &Scale::q);
    Options options{.x_min = std::max({1e-7, input_.x_min, input_.nucleon ? input_.nucleon->x_min : 0}),
                    .checkpoint = options_.checkpoint};
    if (!input_.bearable_accuracy) options.accuracy = 1e-4;
    for (const double q : {low.q, high.q, input_.scale.q}) {
      for (const double x : {1e-3, 0.01, 0.1, 0.3, 0.6})
        options.points.push_back({std::max(x, *options.x_min), q});
    }
    try {
      const Table table = evolve(theory_, input_, options);
      const double start = table.momentum(input_.scale.q);
      results_.settings.emplace_back("momentum.start", fmt::format("{:.5f}", start));
      constexpr std::size_t kMostListed = 20;
      std::string lost;
      for (const Scale& scale :
           output_.scales.size() > kMostListed ? std::vector{low, high} : output_.scales) {
        lost += fmt::format("{}{:.5f} at Q = {:.6g}", lost.empty() ? "" : ", ",
                            start - table.momentum(scale.q), scale.q);
      }
      results_.settings.emplace_back("momentum.lost", lost);
    } catch (const Error& error) {
      if (options_.checkpoint) options_.checkpoint();
      results_.settings.emplace_back("momentum.lost", fmt::format("not known: {}", error.what()));
    }
  }

  void warn() {
    std::vector<std::string>& warnings = results_.warnings;
    if (const auto [reached, wanted] = worst_miss_; reached > 0) {
      warnings.push_back(fmt::format(
          "the structure functions' error estimate is {:.1e}, not {:.1e}; ask for less, or see --errors",
          std::min(reached, 1.0), wanted));
    }
    warn_of_approximations(results_, card_.accuracy, approximation_);
    if (theory_.recombination && card_.subject.block.set && !input_.is_proton && input_.mass_number == 1 &&
        !card_.subject.mass_number) {
      warnings.emplace_back(
          "the set is no proton but states no mass number, so recombination takes A = 1; give nucleus.A");
    }
    const auto bad =
        std::ranges::find_if(results_.values, [](double value) { return !std::isfinite(value); });
    if (bad != results_.values.end()) {
      const std::size_t place = bad - results_.values.begin();
      warnings.push_back(fmt::format(
          "column {} is not a finite number in row {}, and perhaps others; it divides by zero or the like",
          results_.columns[place % results_.columns.size()], place / results_.columns.size() + 1));
    }
  }

  const CardData& card_;
  const OutputBlock& output_;
  const RunOptions& options_;
  Input input_;
  Theory theory_;
  AccuracyGoal goal_;
  VariableReader reader_;
  std::optional<VariableReader> denominator_reader_;
  std::vector<VariableReader::Values> denominators_;  ///< By member. None if each member is its own.
  std::optional<MemberSpread> spread_;
  std::vector<double> central_errors_;
  double reached_ = 0;
  double approximation_ = 0;
  double floor_ = 0;
  std::pair<double, double> worst_miss_;  ///< Of the structure functions: reached, and wanted.
  Results results_;
};

}  // namespace
}  // namespace detail::inline card

Results Card::run(const RunOptions& options) const {
  return data_->located([&] { return detail::Run(*data_, options).results(); });
}

}  // namespace partonflow
