#include "predict/pipeline.hpp"

#include <fmt/format.h>

#include <deque>

#include "evolution/batch.hpp"
#include "evolution/default_accuracy.hpp"
#include "predict/table_maker.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline predict {
namespace {

class Pipeline {
 public:
  Pipeline(const Hadrons& hadrons, const Prediction& prediction, const Request& request,
           const TakeMember& take)
      : hadrons_(hadrons), prediction_(prediction), request_(request), take_(take), needs_(request.more) {
    needs_.resize(hadrons.size());
    prediction.add_needs(needs_);
    tables_.values.resize(hadrons.size());
    for (const Hadron& hadron : hadrons) members_ = std::max(members_, hadron.members);
  }

  Quality run() {
    for (std::size_t h = 0; h < hadrons_.size(); ++h) {
      if (needs_[h].points.empty()) continue;
      const double gain = gain_for(hadrons_[h], needs_[h], request_.accuracy);
      if (hadrons_[h].members == 1) {
        tables_.values[h] =
            hadrons_[h].table ? hadrons_[h].table : TableMaker(hadrons_[h], options_for(h), gain).table(0);
        continue;
      }
      varying_.push_back(h);
      makers_.emplace_back(hadrons_[h], options_for(h), gain);
    }
    for (std::size_t place = 0; varying_.empty() && place < members_; ++place) deliver(place);
    if (!varying_.empty()) stream_members();
    if (const std::optional<HadronMember>& first = hadrons_.front().first) {
      const AccuracyGoal goal = accuracy_goal({.accuracy = request_.accuracy}, first->input);
      if (goal.is_asked) quality_.asked = goal.tolerated;
    }
    return std::move(quality_);
  }

 private:
  Options options_for(std::size_t hadron) const {
    return {.accuracy = request_.accuracy,
            .points = needs_[hadron].points,
            .checkpoint = request_.run.checkpoint};
  }

  /// The tables go through one queue, as [member][varying hadron].
  void stream_members() {
    const std::size_t width = varying_.size();
    const auto arrive = [&](std::size_t i, const Table& table) {
      tables_.values[varying_[i % width]] = table;
      if ((i + 1) % width == 0) deliver(i / width);
    };
    const auto make = [&](std::size_t first, std::size_t count) {
      std::vector<std::vector<Table>> by_hadron;
      for (TableMaker& maker : makers_) by_hadron.push_back(maker.tables(first / width, count / width));
      std::vector<Table> made;
      for (std::size_t i = 0; i < count; ++i) made.push_back(by_hadron[i % width][i / width]);
      return made;
    };
    run_ranges({members_ * width, {}, arrive, request_.run.threads}, makers_.front().group_size() * width,
               [&] { return make; });
  }

  /// The user has not asked a given table for structure functions, which are less accurate than it is.
  double tolerated(std::size_t hadron) const {
    constexpr double kToleratedOfGivenTable = 1e-3;
    return std::max(tables_.values[hadron].value().data().tolerated,
                    hadrons_[hadron].table ? kToleratedOfGivenTable : 0);
  }

  /// Where terms cancel, the estimate for a structure function needs still better distributions.
  bool refine(const Findings& findings) {
    constexpr double kLargestGain = 1e4;
    bool has_changed = false;
    for (std::size_t h = 0; h < hadrons_.size(); ++h) {
      std::optional<Table>& table = tables_.values[h];
      if (!table || hadrons_[h].table || hadrons_[h].members > 1 || table->data().has_input_errors() ||
          findings.observable_accuracy[h] <= tolerated(h) || table->accuracy() >= tolerated(h))
        continue;
      const double gain = std::min(2 * findings.observable_accuracy[h] / table->accuracy(), kLargestGain);
      table = TableMaker(hadrons_[h], options_for(h), gain).table(0);
      has_changed = true;
    }
    return has_changed;
  }

  void deliver(std::size_t place) {
    const Findings blank{request_.run.errors, std::vector<double>(hadrons_.size())};
    Findings findings = blank;
    Predicted predicted = prediction_.evaluate(tables_, &findings);
    if (place == 0 && refine(findings)) predicted = prediction_.evaluate(tables_, &(findings = blank));
    judge(findings);
    take_(place, predicted, tables_);
    if (request_.run.progress) request_.run.progress(place + 1, members_);
  }

  void judge(const Findings& findings) {
    Notices& notices = quality_.notices;
    for (std::size_t h = 0; h < hadrons_.size(); ++h) {
      const std::optional<Table>& table = tables_.values[h];
      if (!table) continue;
      const double reached = findings.observable_accuracy[h];
      notices.add(table->notices());
      quality_.reached = std::max({quality_.reached, table->accuracy(), reached + findings.approximation});
      quality_.floor = std::max(quality_.floor, table->accuracy_scope().floor);
      if (reached <= tolerated(h)) continue;
      notices.add(Code::observable_accuracy_missed, Severity::doubt,
                  fmt::format("the structure functions' error estimate is {:.1e}, not {:.1e}; ask for less, "
                              "or see --errors",
                              std::min(reached, 1.0), tolerated(h)),
                  reached);
    }
    notices.add(findings.notices);
    if (!request_.accuracy || findings.approximation <= *request_.accuracy) return;
    notices.add(
        Code::approximate_coefficients, Severity::doubt,
        fmt::format("the massive coefficient functions at order alpha_s^2 are approximations, which "
                    "limit the structure functions to {:.1e} here, not {:.1e}; leave the accuracy out, "
                    "or see --errors",
                    std::min(findings.approximation, 1.0), *request_.accuracy),
        findings.approximation);
  }

  const Hadrons& hadrons_;
  const Prediction& prediction_;
  const Request& request_;
  const TakeMember& take_;
  std::vector<Needs> needs_;
  std::size_t members_ = 1;
  std::vector<std::size_t> varying_;  ///< The needed hadrons that have several members.
  std::deque<TableMaker> makers_;     ///< One for each of those.
  Tables tables_;
  Quality quality_;
};

}  // namespace

void Quality::describe(Results& results) const {
  if (!uncertainty.empty()) results.settings.emplace_back("uncertainty", uncertainty);
  results.settings.emplace_back("accuracy", asked ? fmt::format("{:g}", *asked) : "what the input allows");
  results.settings.emplace_back("accuracy.reached", fmt::format("{:.1e}", std::min(reached, 1.0)));
  results.settings.emplace_back(
      "accuracy.measure",
      fmt::format("error over the value or {:g} of the largest flavour, at the points below", floor));
  results.notices = notices.all();
  results.warnings = notices.texts();
}

std::optional<MemberSpread> spread_of(const Hadrons& hadrons, double confidence_level) {
  for (const Hadron& hadron : hadrons) {
    if (hadron.ensemble) return MemberSpread(*hadron.ensemble, confidence_level);
  }
  return std::nullopt;
}

Uncertainty result_of(const MemberSpread& spread, Quality& quality) {
  Uncertainty result = spread.result();
  for (const std::string& text : result.warnings)
    quality.notices.add(Code::uncertainty, Severity::doubt, text);
  quality.uncertainty = spread.description();
  return result;
}

void add_notice(Results& results, const Notice& notice) {
  results.notices.push_back(notice);
  results.warnings.push_back(notice.text);
}

double gain_for(const Hadron& hadron, const Needs& needs, std::optional<double> accuracy) {
  const bool is_asked = hadron.first && accuracy_goal({.accuracy = accuracy}, hadron.first->input).is_asked;
  return needs.has_observables && is_asked ? kGainForObservables : 1;
}

Quality predict_members(const Hadrons& hadrons, const Prediction& prediction, const Request& request,
                        const TakeMember& take) {
  return Pipeline(hadrons, prediction, request, take).run();
}

}  // namespace partonflow::detail::inline predict
