#include "sets/lhapdf/set_solution.hpp"

#include <fmt/core.h>

#include "evolution/table_values.hpp"
#include "partonflow/evolver.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// With the running that is closer to the set's own coupling, and the keys that select it.
TriedSolution with_closest_running(const MemberData& member, const Theory& theory) {
  constexpr double kClearlyCloser = 0.5;
  Theory expanded = theory;
  auto* reference = std::get_if<AlphaS>(&expanded.alpha_s);
  if (reference == nullptr) return {theory};
  reference->running = CouplingRunning::expanded;
  const auto departure = [&](const Theory& of) {
    return coupling_departure(member, of).value_or(CouplingDeparture()).relative;
  };
  if (departure(expanded) < kClearlyCloser * departure(theory))
    return {expanded, ", alpha_s: {running: expanded}"};
  return {theory};
}

std::vector<TriedSolution> candidates(const MemberData& member, const Theory& own, bool has_photon) {
  const TriedSolution base = with_closest_running(member, own);
  std::vector<TriedSolution> all;
  const auto add = [&](Solution solution, const std::optional<Qed>& qed, const char* qed_keys) {
    TriedSolution& one = all.emplace_back(base);
    one.theory.solution = solution;
    one.theory.qed = qed;
    one.keys = fmt::format("{{solution: {}{}{}}}", solution_name(solution), base.keys, qed_keys);
  };
  add(Solution::exact, own.qed, "");
  if (own.order != Order::LO) {
    add(Solution::expanded, own.qed, "");
    if (!own.recombination && !own.qed) add(Solution::truncated, {}, "");
  }
  if (has_photon && !own.qed && !own.recombination && own.kind == Kind::unpolarised) {
    add(Solution::exact, Qed(), ", qed: true");
    add(Solution::exact, Qed{.leptons = false}, ", qed: {leptons: false}");
  }
  return all;
}

}  // namespace

void for_each_departure(const Table& table, const PdfMember& member,
                        const std::function<void(Flavour, double, double, double)>& take) {
  const MemberData& data = member.data();
  const Thresholds thresholds(table.theory());
  const bool has_photon = table.theory().qed.has_value();
  for (const Subgrid& subgrid : data.subgrids) {
    for (std::size_t j = 0; j < subgrid.q.size(); ++j) {
      // Sets differ in which side a knot on a mass holds.
      const double q = subgrid.q[j];
      if (thresholds.nf_at(q * (1 - 1e-4)) != thresholds.nf_at(q * (1 + 1e-4))) continue;
      for (std::size_t i = 0; i < data.x.size(); ++i) {
        const double x = data.x[i];
        if (x < table.x_min() || x > kLargestCheckedX) continue;
        const Flavours14 stored(subgrid.values[i * subgrid.q.size() + j],
                                has_photon ? member.xf_of_code(code_of(Flavour::photon), x, q) : 0);
        const Flavours14 evolved = all_values(table, x, q);
        double floor = 1e-250;
        for (const double value : stored.values) floor = std::max(floor, 1e-2 * std::abs(value));
        for (const Flavour f : all_flavours(has_photon)) {
          if (std::ranges::count(data.codes, code_of(f)) > 0)
            take(f, x, q, std::abs(stored[f] - evolved[f]) / std::max(std::abs(stored[f]), floor));
        }
      }
    }
  }
}

std::vector<TriedSolution> tried_solutions(const PdfMember& member, const Theory& theory,
                                           const Input& input) {
  constexpr double kSmallestJudgedX = 1e-5;
  const Options options{
      .x_min = std::max(input.x_min, kSmallestJudgedX), .x_max = kLargestCheckedX, .q_max = member.q_max()};
  std::vector<TriedSolution> all = candidates(member.data(), theory, input.photon != nullptr);
  for (TriedSolution& one : all) {
    double sum = 0;
    double count = 0;
    for_each_departure(evolve(one.theory, input, options), member,
                       [&](Flavour, double, double, double departure) {
                         sum += departure * departure;
                         ++count;
                       });
    one.departure = std::sqrt(sum / std::max(count, 1.0));
  }
  std::ranges::stable_sort(all, {}, &TriedSolution::departure);
  return all;
}

std::string solutions_text(const std::vector<TriedSolution>& solutions) {
  constexpr double kObeyed = 1e-2;
  constexpr double kToldApart = 1.5;
  if (solutions.size() < 2) return {};
  std::string text =
      "\nRoot mean square of those departures for x above 1e-5, with these keys in the block 'theory'\n";
  for (const TriedSolution& one : solutions) text += fmt::format("  {:.1e}  {}\n", one.departure, one.keys);
  const TriedSolution& best = solutions.front();
  if (best.departure > kObeyed) return text + fmt::format("The set obeys none of them to {:g}.\n", kObeyed);
  const bool is_clear = solutions[1].departure > kToldApart * best.departure;
  return text + fmt::format("The set obeys {} to {:.1e}{}.\n", best.keys, best.departure,
                            is_clear ? "" : ", and the next about as well");
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
