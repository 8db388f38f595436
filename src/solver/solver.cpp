#include "solver/solver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/search.hpp"
#include "solver/tuning.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// The mean number of digits that a table lacks, at the problem's points or all over its range.
double digits_lacking(const Problem& problem, const TableData& table) {
  constexpr int kPlaces = 40;
  const Layout& layout = *table.layout;
  std::vector<Point> points = problem.points;
  for (const Slab& slab : problem.points.empty() ? problem.route : Route()) {
    for (int k = 0; k <= kPlaces && slab.coverage != Coverage::none; ++k)
      points.push_back(
          {problem.x_max * std::pow(problem.x_min / problem.x_max, std::pow(1.0 * k / kPlaces, 2)),
           slab.q_to});
  }
  double sum = 0;
  std::vector<double> values(layout.checked);
  for (const Point& point : points) {
    const Position position = layout.position_at(point.q);
    const double u = layout.u_of(point.x);
    table.interpolate(position, u, values.data());
    double floor = 1e-250;
    for (const double value : values) floor = std::max(floor, problem.goal.floor * std::abs(value));
    const double enough = problem.goal.is_on_ladder ? kQuadratureError : table.tolerated;
    double worst = enough;
    for (Index c = 0; c < layout.checked; ++c)
      worst = std::max(worst, table.error(position, c, u, values[c]) / std::max(std::abs(values[c]), floor));
    sum += std::log10(std::min(worst, 1.0) / enough);
  }
  return sum / static_cast<double>(points.size());
}

/// `ending` gives the reason or the advice, with the punctuation before it.
Notice missed_accuracy(const TableData& table, const std::string& ending) {
  const double reached = std::min(std::max(table.accuracy, table.solver_accuracy), 1.0);
  return {Code::accuracy_missed, Severity::doubt, reached,
          fmt::format("the accuracy reached is {:.1e}, not {:.1e}{}", reached, table.tolerated, ending)};
}

/// Where the solver misses the accuracy. The attempt must have excesses.
Spoilage stretch_of_excesses(const Attempt& attempt) {
  const auto [lowest, highest] = std::ranges::minmax(attempt.excesses(), {}, &Excess::x);
  return {std::exp(-attempt.layout().grid().pieces()[lowest.piece].to), highest.x,
          attempt.table()->tolerated};
}

/// Where the input's knots are the cause of a missed accuracy, if they are.
std::optional<Spoilage> spoilage_by_input(const Problem& problem, const Attempt& attempt) {
  if (!problem.knots) return std::nullopt;
  const TableData& table = *attempt.table();
  if (attempt.excesses().empty() || (attempt.spoilage() && table.solver_accuracy < 0.5 * table.accuracy))
    return attempt.spoilage();
  // No grid follows dense noise, so the solver's own error is then the input's fault too.
  const Spoilage stretch = stretch_of_excesses(attempt);
  return problem.knots->is_noisy && problem.knots->is_noisy(stretch) ? std::optional(stretch) : std::nullopt;
}

Notice shortfall_notice(const Attempt& attempt) {
  const std::vector<Excess>& excesses = attempt.excesses();
  if (excesses.empty())
    return missed_accuracy(*attempt.table(), "; ask for less, or see the error estimates");
  const Excess worst =
      std::ranges::max(excesses, {}, [](const Excess& excess) { return excess.from_x + excess.from_q; });
  const Spoilage stretch = stretch_of_excesses(attempt);
  return missed_accuracy(
      *attempt.table(),
      fmt::format(": between x = {:.3g} and {:.3g}, and most near {:.3g}, the distributions are too rough or "
                  "fall too steeply; ask for less, or for fewer points, or see the error estimates",
                  stretch.x_from, stretch.x_to, worst.x));
}

/// A failed search may have spent its nodes badly, so it is repeated for looser accuracies.
std::shared_ptr<Attempt> best_of_searches(const Problem& problem, const Source& source, GridCache& cache) {
  std::shared_ptr<Attempt> best = search(problem, source, cache, 1);
  const auto could_gain = [&](double looseness) {
    const double accuracy = looseness * problem.goal.accepted / problem.margin;
    return problem.goal.is_asked && !best->excesses().empty() && accuracy < kTuning.loosest_search &&
           accuracy < kTuning.loosening * best->table()->solver_accuracy;
  };
  for (double looseness = kTuning.loosening; could_gain(looseness); looseness *= kTuning.loosening) {
    std::shared_ptr<Attempt> other = search(problem, source, cache, looseness);
    const bool are_hopeless =
        std::min(other->table()->accuracy, best->table()->accuracy) > kTuning.hopeless_accuracy;
    if (are_hopeless ? digits_lacking(problem, *other->table()) < digits_lacking(problem, *best->table())
                     : other->table()->accuracy < best->table()->accuracy) {
      best = std::move(other);
    }
  }
  return best;
}

/// The result for this aim if it is met, and else the better of it and what the next looser aim gives. So
/// asking for more can only keep a result or improve it. Of the attempt, only the results may be used.
std::shared_ptr<Attempt> best_on_ladder(const Problem& problem, const Source& source, GridCache& cache) {
  std::shared_ptr<Attempt> finer = search(problem, source, cache, 1);
  TableData& fine = *finer->table();
  if (fine.accuracy <= problem.goal.aim || 10 * problem.goal.aim > kTuning.loosest_search) return finer;
  Problem looser = problem;
  looser.goal.aim = looser.goal.accepted = power_of_ten_within(10 * problem.goal.aim);
  looser.route = problem.route_for(looser.goal.aim);
  std::shared_ptr<Attempt> coarser = best_on_ladder(looser, source, cache);
  const TableData& coarse = *coarser->table();
  const double gained = digits_lacking(problem, coarse) - digits_lacking(problem, fine);
  if (fine.accuracy < kTuning.gain_in_worst * std::min(coarse.accuracy, 1.0)) return finer;
  if (std::min(fine.accuracy, 1.0) <= coarse.accuracy) return gained > 0 ? finer : coarser;
  // The input's error is the same in both, and only its estimate depends on the grid.
  const bool is_limited_by_input = fine.solver_accuracy < coarse.accuracy / 2;
  if (gained < kTuning.least_digits_gained || !is_limited_by_input) return coarser;
  fine.accuracy = coarse.accuracy;
  return finer;
}

}  // namespace

Notice spoilage_notice(const TableData& table, const std::string& advice) {
  return missed_accuracy(table, ": " + advice);
}

std::shared_ptr<TableData> solve(const Problem& problem, const Source& source, GridCache& cache) {
  const std::shared_ptr<Attempt> best =
      (problem.goal.is_on_ladder ? best_on_ladder : best_of_searches)(problem, source, cache);
  TableData& table = *best->table();
  if (table.accuracy > table.tolerated ||
      (problem.goal.is_asked && table.solver_accuracy > table.tolerated)) {
    const std::optional<Spoilage> spoilage = spoilage_by_input(problem, *best);
    table.notices.add(spoilage ? spoilage_notice(table, problem.knots.value().advice(*spoilage))
                               : shortfall_notice(*best));
  }
  return best->table();
}

}  // namespace partonflow::detail::inline solver
