#include "solver/integration.hpp"

#include <fmt/core.h>

#include "partonflow/errors.hpp"

namespace partonflow {

BlowUpError::BlowUpError(double x, double q)
    : Error(fmt::format(
          "the solution blows up at x = {:.3g}, Q = {:.5g} GeV; stop short of that scale, or keep "
          "to larger x",
          x, q)),
      x_(x),
      q_(q) {}

namespace detail {

WeightsAt slab_weights(const Model& model, const Slab& slab) {
  if (slab.move != Move::evolve) return {};
  const auto at = [&model, slab](double time) { return model.running->weights(slab.clock, time); };
  return [at, start = slab.time_from, at_start = at(slab.time_from)](double time) {
    return time == start ? at_start : at(time);
  };
}

void Integration::start(Index s, const double* state, Index inputs, Index new_nodes) {
  const Grid& grid = matrices_.grid();
  const Slab& slab = route_[s];
  const std::vector<double> times = new_nodes > 1 ? slab.times() : std::vector{slab.time_from, slab.time_to};
  inputs_ = inputs;
  const Index node_size = model_.columns * inputs * grid.stride();
  nodes_.resize(new_nodes * node_size);
  for (const System& single : model_.stages[slab.stage].systems) {
    const std::optional<System> widened =
        inputs > 1 ? std::optional(single.resized(1, inputs)) : std::nullopt;
    const System& system = widened ? *widened : single;
    const Index offset = system.first * grid.stride();
    const std::optional<Divergence> divergence =
        integrator_.solve(GridSystem(system, matrices_), weights_[s], times, control_, state + offset,
                          &nodes_[offset], node_size);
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

}  // namespace detail
}  // namespace partonflow
