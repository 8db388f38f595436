#include "evolution/solver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evolution/integration.hpp"
#include "evolution/refinement.hpp"
#include "evolution/validity.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail {
namespace {

constexpr Index kMostNodes = 480;
constexpr Index kMostNodesAtBestEffort = 260;
/// The finer grid is not exact, and the largest difference may lie between its nodes. Where pieces had to be
/// split, convergence is slow and the finer grid is less of a reference.
constexpr double kSafety = 2;
constexpr double kSafetyWhenRough = 4;
constexpr int kMostRounds = 14;
constexpr int kMostRoundsWithoutGain = 3;
constexpr std::size_t kMostNewSlabs = 40;

/// The solution on one discretisation.
class Attempt {
 public:
  Attempt(const Problem& problem, const Source& source, std::shared_ptr<const GridPair> grids, Route route,
          double safety)
      : problem_(problem),
        layout_(std::make_shared<const Layout>(
            Layout{problem.model.theory, problem.model.coupling, std::move(grids), std::move(route),
                   problem.model.columns, problem.model.checked, problem.x_min, safety})),
        table_(std::make_shared<TableData>()),
        main_(problem.model, layout_->route, layout_->grids->main()),
        check_(problem.model, layout_->route, layout_->grids->check()) {
    const GridPair& pair = *layout_->grids;
    const Index columns = layout_->columns;
    table_->reset(layout_);
    Buffer samples(pair.sample_points(true).size() * columns);
    source(pair.sample_points(true), samples.data());
    pair.unpack(samples.data(), columns, false, main_.start(1, 0), layout_->grid().stride());
    pair.unpack(samples.data(), columns, true, check_.start(1, 0), pair.check().grid().stride());
    pair.compare_probes(main_.end(0, 0), samples.data(), columns, layout_->checked,
                        table_->slabs[0].x_error.data());
  }

  /// True if the grid is so far from following the input that evolving on it would be wasted.
  bool misses_input() const {
    const Grid& grid = layout_->grid();
    std::vector<double> errors = table_->slabs[0].x_error;
    Buffer work;
    layout_->grids->compare(main_.end(0, 0), check_.end(0, 0), layout_->checked, errors.data(), work);
    for (Index p = 0; p < grid.piece_count(); ++p) {
      const Index judged = std::max(p, grid.piece_at(problem_.demand.u_min()));
      double error = 0;
      double size = 0;
      for (Index c = 0; c < layout_->checked; ++c) {
        error = std::max(error, errors[c * grid.piece_count() + p]);
        for (Index i = grid.first_node(judged); i <= grid.first_node(judged + 1); ++i) {
          size = std::max(size, std::abs(main_.end(0, 0)[c][i]));
        }
      }
      if (error > 0.1 * problem_.demand.accuracy * size) return true;
    }
    return false;
  }

  /// `care` scales the tolerance of the steps in Q.
  void run(double care = 1) {
    const Model& model = problem_.model;
    const Route& route = layout_->route;
    std::vector<WeightsAt> weights;
    for (const Slab& slab : route) weights.push_back(slab_weights(model, slab));
    const auto [fewest, most] = flavour_span(route);
    const KernelSum kernels = model.kernels(fewest, most);
    const auto sweep = [&](Sweep& on, const KernelMatrices& matrices, double tolerance,
                           std::span<TableData* const> tables) {
      if (problem_.checkpoint) problem_.checkpoint();
      matrices.prepare(kernels);
      const std::vector<double>& u = matrices.grid().u();
      const Index first_judged =
          std::lower_bound(u.begin(), u.end() - 1, problem_.demand.u_min()) - u.begin();
      Integration integration(model, route, weights, matrices, {tolerance, first_judged});
      on.run(integration, tables);
    };
    const double tolerance = std::max(0.3 * care * kFloor * problem_.demand.accuracy, 1e-15);
    sweep(main_, layout_->grids->main(), tolerance, std::array{table_.get()});
    sweep(check_, layout_->grids->check(), tolerance / 3, {});
    excesses_ = Assessor(problem_.demand).assess(*table_, main_, check_, 0);
    if (model.theory.recombination && model.stages[most].systems.front().squared) {
      table_->warnings = validity_warnings(model, *table_, main_, problem_.demand);
    }
  }

  const std::shared_ptr<TableData>& table() const { return table_; }
  const Layout& layout() const { return *layout_; }
  const Sweep& check() const { return check_; }
  const std::vector<Excess>& excesses() const { return excesses_; }

  /// Falls as long as any place gains, even if the worst one cannot.
  double shortfall() const {
    double sum = 0;
    std::vector<double> worst(layout_->grid().piece_count(), 1);
    for (const Excess& excess : excesses_) {
      worst[excess.piece] =
          std::max(worst[excess.piece], (excess.from_x + excess.from_q) / problem_.demand.accuracy);
    }
    for (std::size_t p = 0; p < worst.size(); ++p) {
      const Piece& piece = layout_->grid().pieces()[p];
      if (worst[p] > 1) sum += std::log(2 * worst[p]) * std::log(piece.to / piece.from);
    }
    return sum;
  }

 private:
  const Problem& problem_;
  std::shared_ptr<const Layout> layout_;
  std::shared_ptr<TableData> table_;
  Sweep main_;
  Sweep check_;
  std::vector<Excess> excesses_;
};

std::string shortfall_warning(const Attempt& attempt, double accuracy) {
  const auto total = [](const Excess& excess) { return excess.from_x + excess.from_q; };
  const Excess worst = std::ranges::max(attempt.excesses(), {}, total);
  const auto [lowest, highest] = std::ranges::minmax(attempt.excesses(), {}, &Excess::x);
  const double from = std::exp(-attempt.layout().grid().pieces()[lowest.piece].to);
  return fmt::format(
      "the accuracy reached is {:.1e}, not {:.1e}: between x = {:.3g} and {:.3g}, and most near {:.3g}, the "
      "distributions are too rough or fall too steeply; ask for less, or for fewer points, or see the error "
      "estimates",
      total(worst), accuracy, from, highest.x, worst.x);
}

}  // namespace

std::shared_ptr<TableData> solve(Problem problem, const Source& source, GridCache& cache) {
  // The square of the gluon takes more nodes than the gluon.
  const double harder = problem.model.theory.recombination ? 2 : 1;
  std::vector<Piece> pieces =
      usual_pieces(problem.x_min, {problem.demand.accuracy / harder, problem.demand.x_max});
  const double accuracy = problem.demand.accuracy /= problem.margin;
  const Index most_nodes = problem.best_effort ? kMostNodesAtBestEffort : kMostNodes;
  auto attempt = std::make_shared<Attempt>(problem, source, cache.get(pieces), problem.route, kSafety);
  std::optional<GridFitter> fitter;
  if (attempt->misses_input()) {
    pieces = fitter.emplace(source, problem.model, problem.demand).fit(pieces, 3 * most_nodes / 4);
    attempt = std::make_shared<Attempt>(problem, source, cache.get(pieces), with_early_checks(problem.route),
                                        kSafetyWhenRough);
  }
  try {
    attempt->run();
  } catch (const BlowUpError&) {
    // A coarse grid can diverge a little before the solution does, so a finer one has the last word.
    for (Piece& piece : pieces) piece.degree = std::min(piece.degree + 6, kHighestDegreeInX);
    attempt = std::make_shared<Attempt>(problem, source, cache.get(pieces), attempt->layout().route,
                                        attempt->layout().safety);
    attempt->run();
  }

  std::shared_ptr<Attempt> best = attempt;
  for (int round = 0, idle = 0; !attempt->excesses().empty() && round < kMostRounds; ++round) {
    if (!fitter) fitter.emplace(source, problem.model, problem.demand);
    const Route& route = attempt->layout().route;
    std::vector<int> increases = degree_increases(route, attempt->excesses(), accuracy);
    if (route.size() > problem.route.size() + kMostNewSlabs) std::ranges::fill(increases, 0);
    pieces = refined_pieces(*attempt->table(), attempt->check(), attempt->excesses(), *fitter, accuracy,
                            most_nodes);
    if (pieces == attempt->layout().grid().pieces() && std::ranges::max(increases) == 0) break;
    const double shortfall = attempt->shortfall();
    const Route finer = refined_route(route, increases);
    const bool was_split = pieces.size() > attempt->layout().grid().pieces().size();
    attempt = std::make_shared<Attempt>(problem, source, cache.get(pieces),
                                        was_split ? with_early_checks(finer) : finer,
                                        was_split ? kSafetyWhenRough : attempt->layout().safety);
    // The steps may be at fault too: an error can outlast a solution that falls by decades.
    attempt->run(round == 0 ? 0.3 : 1e-3);
    const bool gains =
        attempt->table()->accuracy < 0.7 * best->table()->accuracy || attempt->shortfall() < 0.9 * shortfall;
    if (attempt->table()->accuracy < best->table()->accuracy || attempt->shortfall() < best->shortfall() / 2)
      best = attempt;
    idle = gains ? 0 : idle + 1;
    if (idle == kMostRoundsWithoutGain) break;
  }
  if (!best->excesses().empty() && !problem.best_effort) {
    best->table()->warnings.push_back(shortfall_warning(*best, accuracy));
  }
  return best->table();
}

}  // namespace partonflow::detail
