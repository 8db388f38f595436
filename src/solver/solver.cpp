#include "solver/solver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "partonflow/errors.hpp"
#include "solver/attempt.hpp"
#include "solver/refinement.hpp"

namespace partonflow::detail {
namespace {

constexpr Index kMostNodes = 480;
constexpr Index kMostNodesUnasked = 260;
/// The finer grid is not exact, and the largest difference may lie between its nodes. Where pieces had to be
/// split, convergence is slow and the finer grid is less of a reference.
constexpr double kSafety = 2;
constexpr double kSafetyForKnots = 3;
constexpr double kSafetyWhenRough = 4;
constexpr int kMostRounds = 14;
constexpr int kMostRoundsWithoutGain = 3;
constexpr std::size_t kMostNewSlabs = 40;
constexpr double kHopeless = 0.1;
/// No margin takes the solver below this, where its quadrature is the limit.
constexpr double kLeastAim = 1e-9;

/// Beyond 1, a larger error is no worse.
double reached_by(const Attempt& attempt) { return std::min(attempt.table()->solver_accuracy, 1.0); }

/// Where some places are hopeless, the others decide.
bool is_better(const Attempt& one, const Attempt& other) {
  if (reached_by(one) == reached_by(other)) return one.shortfall() < other.shortfall();
  return reached_by(one) < reached_by(other) || one.shortfall() < other.shortfall() / 2;
}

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
    const Position position = layout.position_of(point.q);
    const double u = layout.u_of(point.x);
    table.interpolate(position, u, 0, layout.checked, values.data());
    double floor = 1e-250;
    for (const double value : values) floor = std::max(floor, problem.goal.floor * std::abs(value));
    double worst = table.tolerated;
    for (Index c = 0; c < layout.checked; ++c)
      worst = std::max(worst, table.error(position, c, u, values[c]) / std::max(std::abs(values[c]), floor));
    sum += std::log10(std::min(worst, 1.0) / table.tolerated);
  }
  return sum / static_cast<double>(points.size());
}

/// Looks for a discretisation that meets one accuracy.
class Search {
 public:
  /// `looseness` multiplies the problem's accuracies.
  Search(const Problem& problem, const Source& source, GridCache& cache, double looseness)
      : problem_(problem),
        source_(source),
        cache_(cache),
        aim_(std::max(looseness * problem.goal.aim / problem.margin, kLeastAim)),
        demand_(problem.demand(std::max(looseness * problem.goal.accepted / problem.margin, kLeastAim))),
        most_nodes_(problem.goal.is_asked ? kMostNodes : kMostNodesUnasked) {}

  std::shared_ptr<Attempt> best_attempt() {
    std::shared_ptr<Attempt> attempt = first_attempt();
    std::shared_ptr<Attempt> best = attempt;
    for (int round = 0, idle = 0; is_worth_refining(*attempt) && round < kMostRounds; ++round) {
      const double shortfall = attempt->shortfall();
      attempt = refined(*attempt);
      if (!attempt) break;
      // The steps may be at fault too: an error can outlast a solution that falls by decades.
      attempt->run(step_tolerance(round == 0 ? 0.3 : 1e-3));
      const bool gains =
          reached_by(*attempt) < 0.7 * reached_by(*best) || attempt->shortfall() < 0.9 * shortfall;
      if (is_better(*attempt, *best)) best = attempt;
      idle = gains ? 0 : idle + 1;
      if (idle == kMostRoundsWithoutGain) break;
    }
    return best;
  }

 private:
  bool has_noise() const { return problem_.knots && demand_.goal.noise_allowance > 0; }
  /// A whole table from a set, with no accuracy asked, gains little once the set's own error dominates.
  bool is_worth_refining(const Attempt& attempt) const {
    if (attempt.excesses().empty()) return false;
    const TableData& table = *attempt.table();
    return !demand_.goal.raises_floor_above ||
           table.solver_accuracy > std::min(table.accuracy, 2 * *demand_.goal.raises_floor_above) / 4;
  }
  double step_tolerance(double care) const {
    return std::max(0.3 * care * std::min(demand_.goal.floor, 1e-3) * aim_, 1e-15);
  }

  std::shared_ptr<Attempt> attempt_on(const std::vector<Piece>& pieces, Route route, double safety) const {
    return std::make_shared<Attempt>(problem_, demand_, source_, cache_.get(pieces), std::move(route),
                                     safety);
  }

  GridFitter& fitter() {
    if (!fitter_)
      fitter_.emplace(source_, problem_.model, problem_.demand(aim_),
                      has_noise() ? problem_.knots.value().errors : Source());
    return *fitter_;
  }

  std::shared_ptr<Attempt> first_attempt() {
    // The square of the gluon takes more nodes than the gluon. An operator's margin is tried on the usual
    // grid.
    const double harder = problem_.model.theory.recombination ? 2 : 1;
    const double usual_aim = problem_.margin < 2 ? aim_ * problem_.margin : aim_;
    std::vector<Piece> pieces = usual_pieces(problem_.x_min, {usual_aim / harder, problem_.x_max});
    std::shared_ptr<Attempt> attempt;
    if (has_noise()) {
      pieces = fitter().fit(cut_at(pieces, problem_.knots.value().breaks), 3 * most_nodes_ / 4);
      attempt = attempt_on(pieces, with_early_checks(problem_.route), kSafetyForKnots);
    } else if (attempt = attempt_on(pieces, problem_.route, kSafety); attempt->misses_input()) {
      pieces = fitter().fit(pieces, 3 * most_nodes_ / 4);
      attempt = attempt_on(pieces, with_early_checks(problem_.route), kSafetyWhenRough);
    }
    try {
      attempt->run(step_tolerance(1));
    } catch (const BlowUpError&) {
      // A coarse grid can diverge a little before the solution does, so a finer one has the last word.
      for (Piece& piece : pieces) piece.degree = std::min(piece.degree + 6, kHighestDegreeInX);
      attempt = attempt_on(pieces, attempt->layout().route, attempt->layout().safety);
      attempt->run(step_tolerance(1));
    }
    return attempt;
  }

  /// Nothing if there is no finer discretisation to try.
  std::shared_ptr<Attempt> refined(const Attempt& attempt) {
    const Layout& layout = attempt.layout();
    std::vector<int> increases = degree_increases(layout.route, attempt.excesses(), demand_.accuracy);
    if (layout.route.size() > problem_.route.size() + kMostNewSlabs) std::ranges::fill(increases, 0);
    const std::vector<Piece> pieces = refined_pieces(*attempt.table(), attempt.check(), attempt.excesses(),
                                                     fitter(), demand_.accuracy, most_nodes_);
    if (pieces == layout.grid().pieces() && std::ranges::max(increases) == 0) return nullptr;
    const Route finer = refined_route(layout.route, increases);
    const bool was_split = pieces.size() > layout.grid().pieces().size();

    return attempt_on(pieces, was_split ? with_early_checks(finer) : finer,
                      was_split ? kSafetyWhenRough : layout.safety);
  }

  const Problem& problem_;
  const Source& source_;
  GridCache& cache_;
  double aim_;
  Demand demand_;
  Index most_nodes_;
  std::optional<GridFitter> fitter_;
};

std::string missed_accuracy(const TableData& table) {
  return fmt::format("the accuracy reached is {:.1e}, not {:.1e}",
                     std::min(std::max(table.accuracy, table.solver_accuracy), 1.0), table.tolerated);
}

std::string shortfall_warning(const Attempt& attempt) {
  const std::vector<Excess>& excesses = attempt.excesses();
  if (excesses.empty())
    return missed_accuracy(*attempt.table()) + "; ask for less, or see the error estimates";
  const Excess worst =
      std::ranges::max(excesses, {}, [](const Excess& excess) { return excess.from_x + excess.from_q; });
  const auto [lowest, highest] = std::ranges::minmax(excesses, {}, &Excess::x);
  const double from = std::exp(-attempt.layout().grid().pieces()[lowest.piece].to);
  return fmt::format(
      "{}: between x = {:.3g} and {:.3g}, and most near {:.3g}, the "
      "distributions are too rough or fall too steeply; ask for less, or for fewer points, or see the error "
      "estimates",
      missed_accuracy(*attempt.table()), from, highest.x, worst.x);
}

}  // namespace

std::string spoilage_warning(const TableData& table, const std::string& advice) {
  return fmt::format("{}: {}", missed_accuracy(table), advice);
}

std::shared_ptr<TableData> solve(const Problem& problem, const Source& source, GridCache& cache) {
  std::shared_ptr<Attempt> best = Search(problem, source, cache, 1).best_attempt();
  // A search that fails may have spent its nodes badly. Then one that asks for less can do better.
  const auto could_gain = [&](double looseness) {
    const double accuracy = looseness * problem.goal.accepted / problem.margin;
    return problem.goal.is_asked && !best->excesses().empty() && accuracy < 1.5e-2 &&
           accuracy < 10 * best->table()->solver_accuracy;
  };
  for (double looseness = 10; could_gain(looseness); looseness *= 10) {
    std::shared_ptr<Attempt> other = Search(problem, source, cache, looseness).best_attempt();
    const bool are_hopeless = std::min(other->table()->accuracy, best->table()->accuracy) > kHopeless;
    if (are_hopeless ? digits_lacking(problem, *other->table()) < digits_lacking(problem, *best->table())
                     : other->table()->accuracy < best->table()->accuracy) {
      best = std::move(other);
    }
  }
  TableData& table = *best->table();
  if (table.accuracy > table.tolerated ||
      (problem.goal.is_asked && table.solver_accuracy > table.tolerated)) {
    const bool is_spoiled = problem.knots && best->spoilage() &&
                            (table.solver_accuracy < 0.5 * table.accuracy || best->excesses().empty());

    table.warnings.push_back(is_spoiled ? spoilage_warning(table, problem.knots->advice(*best->spoilage()))
                                        : shortfall_warning(*best));
  }
  return best->table();
}

}  // namespace partonflow::detail
