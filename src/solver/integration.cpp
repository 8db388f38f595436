#include "solver/integration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include "numerics/economisation.hpp"
#include "partonflow/errors.hpp"
#include "solver/tuning.hpp"

namespace partonflow {

BlowUpError::BlowUpError(double x, double q)
    : Error(fmt::format(
          "the solution blows up at x = {:.3g}, Q = {:.5g} GeV; stop short of that scale, or keep "
          "to larger x",
          x, q)),
      x_(x),
      q_(q) {}

namespace detail::inline solver {

WeightsAt slab_weights(const Model& model, const Slab& slab, double step_tolerance) {
  if (slab.move != Move::evolve) return {};
  const auto at = [&model, slab](double time) { return model.running->weights(slab.clock, time); };
  const double length = slab.time_to - slab.time_from;
  std::vector<Series> at_start = at(slab.time_from + length / 2);
  for (Series& weight : at_start) {
    const std::optional<Series> shorter =
        economised(weight, length, kTuning.weight_error_share * step_tolerance);
    if (!shorter) {
      at_start = at(slab.time_from);
      break;
    }
    weight = *shorter;
  }
  return [at, start = slab.time_from, at_start](double time) { return time == start ? at_start : at(time); };
}

StepControl step_control(const Grid& grid, const Demand& demand, double tolerance) {
  const std::vector<double>& u = grid.u();
  return {tolerance, std::lower_bound(u.begin(), u.end() - 1, demand.u_min()) - u.begin()};
}

void Integration::start(Index s, const double* state, Index inputs, Index new_nodes) {
  const Grid& grid = matrices_.grid();
  const Slab& slab = route_[s];
  const std::vector<double> times = new_nodes > 1 ? slab.times() : std::vector{slab.time_from, slab.time_to};
  inputs_ = inputs;
  const Index node_size = model_.columns * inputs * grid.stride();
  nodes_.resize(new_nodes * node_size);
  for (const System& single : model_.stage(slab.stage).systems) {
    SeriesSystem system(single, matrices_, weights_[s]);
    system.resize(1, inputs);
    system.moving = model_.moving;
    const Index offset = single.first * inputs * grid.stride();
    const std::optional<Divergence> divergence =
        integrator_.solve(system, control_, state + offset, {times, &nodes_[offset], node_size});
    if (divergence) throw BlowUpError(std::exp(-grid.u()[divergence->node]), slab.clock.q(divergence->time));
  }
}

PanelView Integration::panel(Index panel) {
  const Index stride = matrices_.grid().stride();
  return {.values = &nodes_[panel * kChunk],
          .column = inputs_ * stride,
          .input = stride,
          .node = model_.columns * inputs_ * stride};
}

}  // namespace detail::inline solver
}  // namespace partonflow
