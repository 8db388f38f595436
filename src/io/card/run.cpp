// From a card to its table of results.
#include <fmt/format.h>

#include <cmath>

#include "io/card/columns.hpp"
#include "io/card/members.hpp"
#include "io/lhapdf/set_data.hpp"
#include "partonflow/evolver.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow {
namespace detail {
namespace {

constexpr std::size_t kMostResultValues = 30'000'000;

class Run {
 public:
  Run(const CardData& card, const RunOptions& options)
      : card_(card),
        output_(card.output),
        options_(options),
        input_(card.subject.input()),
        theory_(card.theory()),
        accuracy_(card.accuracy.value_or(input_.bearable_accuracy.value_or(1e-6))),
        is_binding_(card.accuracy || !input_.bearable_accuracy),
        reader_(card.output, card.dis_for(card.subject), false) {}

  Results results() {
    const InputBlock& block = card_.subject.block;
    results_.settings = describe(card_, theory_, input_, reader_.has_observables());
    results_.digits = std::max(7, 3 + static_cast<int>(std::ceil(-std::log10(accuracy_))));
    name_columns();
    if (block.is_whole_set) spread_.emplace(block.set->data(), output_.confidence_level);
    if (std::ranges::any_of(output_.variables, &Variable::is_ratio)) read_denominator();
    evolve_members(card_, evolution_options(reader_), options_,
                   [&](int member, const Table& table) { take(member, table); });
    if (spread_) {
      const Uncertainty spread = spread_->result();
      append_rows(0, {&spread.central, &spread.minus, &spread.plus, &central_errors_});
      results_.settings.emplace_back(
          "uncertainty", fmt::format("{}, at {:.4g}% confidence",
                                     lower(block.set->data()["ErrorType"].text()), output_.confidence_level));
    }
    results_.settings.emplace_back("accuracy",
                                   is_binding_ ? fmt::format("{:g}", accuracy_) : "what the input bears");
    results_.settings.emplace_back("accuracy.reached", fmt::format("{:.1e}", reached_));
    if (theory_.recombination) report_momentum();
    warn();
    return std::move(results_);
  }

 private:
  Options evolution_options(const VariableReader& reader) const {
    // Coefficient functions magnify the roughness of an error.
    constexpr double kGainForObservables = 10;
    Options options{.accuracy = card_.accuracy, .points = reader.points(), .checkpoint = options_.checkpoint};
    if (reader.has_observables() && !input_.bearable_accuracy)
      options.accuracy = std::max(1e-8, accuracy_ / kGainForObservables);
    return options;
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
      if (block.is_whole_set) names.insert(names.end(), {column + "_minus", column + "_plus"});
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

  VariableReader::Values read(VariableReader& reader, const Table& table) {
    VariableReader::Values values = reader.read(table);
    merge_warnings(results_.warnings, table.warnings());
    reached_ = std::max({reached_, table.accuracy(), values.observable_accuracy});
    observable_accuracy_ = std::max(observable_accuracy_, values.observable_accuracy);
    return values;
  }

  void read_denominator() {
    const Hadron& hadron = card_.denominator.value();
    denominator_reader_.emplace(output_, card_.dis_for(hadron), true);
    // On another target of the same input, each member is its own denominator.
    if (card_.top()["denominator"]["input"] || card_.subject.nucleon) {
      denominator_ = read(*denominator_reader_,
                          evolve(theory_, hadron.input(), evolution_options(*denominator_reader_)));
    }
  }

  void take(int member, const Table& table) {
    VariableReader::Values variables = read(reader_, table);
    if (denominator_) {
      divide(output_, variables, *denominator_);
    } else if (denominator_reader_) {
      divide(output_, variables, read(*denominator_reader_, table));
    }
    const VariableReader::Values columns = columns_from(output_, variables, options_.errors);
    if (!spread_) return append_rows(member, {&columns.values, &columns.errors});
    spread_->add(columns.values);
    if (member == 0) central_errors_ = columns.errors;
  }

  /// Each part is [point][column], or empty.
  void append_rows(int member, std::initializer_list<const std::vector<double>*> parts) {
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
        for (const std::vector<double>* part : parts) {
          if (!part->empty() && !skipped[c]) values.push_back((*part)[point * skipped.size() + c]);
        }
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
    if (is_binding_ && observable_accuracy_ > accuracy_) {
      warnings.push_back(fmt::format(
          "the structure functions' error estimate is {:.1e}, not {:.1e}; ask for less, or see --errors",
          observable_accuracy_, accuracy_));
    }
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
  double accuracy_;
  bool is_binding_;
  VariableReader reader_;
  std::optional<VariableReader> denominator_reader_;
  std::optional<VariableReader::Values> denominator_;
  std::optional<MemberSpread> spread_;
  std::vector<double> central_errors_;
  double reached_ = 0;
  double observable_accuracy_ = 0;
  Results results_;
};

}  // namespace
}  // namespace detail

Results Card::run(const RunOptions& options) const {
  return data_->located([&] { return detail::Run(*data_, options).results(); });
}

}  // namespace partonflow
