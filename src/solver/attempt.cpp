#include "solver/attempt.hpp"

#include <algorithm>
#include <utility>

#include "solver/input_errors.hpp"
#include "solver/integration.hpp"
#include "solver/tuning.hpp"

namespace partonflow::detail::inline solver {

Attempt::Attempt(const Problem& problem, Demand demand, const Source& source,
                 std::shared_ptr<const GridPair> grids, Route route, double safety)
    : problem_(problem),
      demand_(std::move(demand)),
      layout_(std::make_shared<const Layout>(Layout{problem.model.running, std::move(grids), std::move(route),
                                                    problem.model.columns, problem.model.checked,
                                                    problem.x_min, safety})),
      table_(std::make_shared<TableData>()),
      main_(problem.model, layout_->route, layout_->grids->main()),
      check_(problem.model, layout_->route, layout_->grids->check()) {
  const GridPair& pair = *layout_->grids;
  const Index columns = layout_->columns;
  table_->reset(layout_);
  table_->tolerated = problem.goal.tolerated;
  table_->is_asked = problem.goal.is_asked;
  Buffer samples(pair.sample_points(true).size() * columns);
  source(pair.sample_points(true), samples.data());
  pair.unpack(samples.data(), columns, false, main_.start(1, 0), layout_->grid().stride());
  pair.unpack(samples.data(), columns, true, check_.start(1, 0), pair.check().grid().stride());
  pair.compare_probes(main_.end(0, 0), samples.data(), columns, layout_->checked,
                      table_->slabs[0].x_error.data());
}

Attempt::Preview Attempt::preview() const {
  const Grid& grid = layout_->grid();
  const Columns input = main_.end(0, 0);
  std::vector<double> errors = table_->slabs[0].x_error;
  Buffer work;
  layout_->grids->compare(input, check_.end(0, 0), layout_->checked, errors.data(), work);
  std::vector<double> largest(grid.size());
  for (Index c = 0; c < layout_->checked; ++c) {
    for (Index i = 0; i < grid.size(); ++i) largest[i] = std::max(largest[i], std::abs(input[c][i]));
  }
  const auto scale = [&](Index c, Index i) {
    const bool changes_sign = input[c][i - 1] * input[c][i] < 0;
    return std::max({changes_sign ? 0 : std::abs(input[c][i]), demand_.goal.floor * largest[i], 1e-250});
  };
  Preview preview{.misfits = std::vector<double>(grid.piece_count())};
  for (Index p = 0; p < grid.piece_count(); ++p) {
    const Index judged = std::max(p, grid.piece_at(demand_.u_min()));
    const Index first = std::max<Index>(grid.first_node(judged), 1);
    const Index last = grid.first_node(judged + 1);
    const double size = *std::max_element(largest.begin() + first, largest.begin() + last + 1);
    for (Index c = 0; c < layout_->checked; ++c) {
      const double error = errors[c * grid.piece_count() + p] / demand_.accuracy;
      preview.is_hopeless = preview.is_hopeless || error > kTuning.hopeless_misfit * size;
      double least = scale(c, first);
      for (Index i = first + 1; i <= last && judged == p; ++i) least = std::min(least, scale(c, i));
      preview.misfits[p] = std::max(preview.misfits[p], layout_->safety * error / least);
    }
  }
  return preview;
}

void Attempt::integrate(Sweep& sweep, const KernelMatrices& matrices, double tolerance,
                        std::span<TableData* const> tables) const {
  if (problem_.checkpoint) problem_.checkpoint();
  Integration integration(problem_.model, layout_->route, weights_, matrices,
                          step_control(matrices.grid(), demand_, tolerance));
  sweep.run(integration, tables);
}

void Attempt::evolve_input_errors(double tolerance) {
  constexpr double kToleranceForErrors = 3e-3;  // An error needs one digit.
  constexpr double kNonlinearShare = 0.01;      // So that a large error cannot make the solution diverge.
  const GridPair& pair = *layout_->grids;
  const Index stride = layout_->grid().stride();
  Buffer samples(pair.sample_points(true).size() * layout_->columns);
  problem_.knots.value().errors(pair.sample_points(true), samples.data());
  Sweep sweep(problem_.model, layout_->route, pair.main());
  if (problem_.model.is_linear) {
    for (Index pattern = 0; pattern < kErrorPatterns; ++pattern) {
      double* start = sweep.start(kErrorPatterns, pattern);
      lay_out_errors(*layout_, samples.data(), pattern, start, sweep.column_stride());
    }
    integrate(sweep, pair.main(), kToleranceForErrors);
    for (Index pattern = 0; pattern < kErrorPatterns; ++pattern)
      store_errors(*table_, pattern, sweep, pattern);
    return;
  }
  for (Index pattern = 0; pattern < kErrorPatterns; ++pattern) {
    double* start = sweep.start(1, 0);
    lay_out_errors(*layout_, samples.data(), pattern, start, stride);
    for (Index i = 0; i < layout_->columns * stride; ++i)
      start[i] = main_.end(0, 0).values[i] + kNonlinearShare * start[i];
    integrate(sweep, pair.main(), tolerance);
    store_errors(*table_, pattern, sweep, 0, &main_, kNonlinearShare);
  }
}

void Attempt::run(double tolerance) {
  const Model& model = problem_.model;
  const GridPair& pair = *layout_->grids;
  for (const Slab& slab : layout_->route) weights_.push_back(slab_weights(model, slab, tolerance));

  pair.main().prepare(model.kernels());
  integrate(main_, pair.main(), tolerance, std::array{table_.get()});
  pair.check().prepare(model.kernels());
  integrate(check_, pair.check(), kTuning.check_step_share * tolerance);
  if (problem_.knots) evolve_input_errors(tolerance);
  Assessor assessor(demand_);
  excesses_ = assessor.assess(*table_, main_, check_, 0);
  spoilage_ = assessor.spoilage();
  if (problem_.review) table_->notices = problem_.review(model, *table_, main_, demand_);
}

double Attempt::shortfall() const {
  double sum = 0;
  std::vector<double> worst(layout_->grid().piece_count(), 1);
  for (const Excess& excess : excesses_) {
    worst[excess.piece] =
        std::max(worst[excess.piece], std::min(excess.from_x + excess.from_q, 1.0) / demand_.accuracy);
  }
  for (std::size_t p = 0; p < worst.size(); ++p) {
    const Piece& piece = layout_->grid().pieces()[p];
    if (worst[p] > 1) sum += std::log(2 * worst[p]) * std::log(piece.to / piece.from);
  }
  return sum;
}

}  // namespace partonflow::detail::inline solver
