#pragma once

#include "numerics/taylor.hpp"
#include "solver/sweep.hpp"

namespace partonflow::detail::inline solver {

/// A slab's weights as a function of time. Those at its start, which every system needs, are kept.
/// They are polynomials that hold over the whole slab, as the solution's series then converges sooner.
WeightsAt slab_weights(const Model& model, const Slab& slab, double step_tolerance);

StepControl step_control(const Grid& grid, const Demand& demand, double tolerance);

/// Evolves one input by integrating the equations. Throws BlowUpError.
class Integration final : public Propagator {
 public:
  /// `weights` has an entry for each slab.
  Integration(const Model& model, const Route& route, std::span<const WeightsAt> weights,
              const KernelMatrices& matrices, StepControl control)
      : model_(model), route_(route), weights_(weights), matrices_(matrices), control_(control) {}

  void start(Index s, const double* state, Index inputs, Index new_nodes) override;
  PanelView panel(Index panel) override;

 private:
  const Model& model_;
  const Route& route_;
  std::span<const WeightsAt> weights_;
  const KernelMatrices& matrices_;
  StepControl control_;
  TaylorIntegrator integrator_;
  Index inputs_ = 1;  ///< Where the equations are not linear, the others are tangents of the first.
  Buffer nodes_;      ///< [new node][column][x node]
};

}  // namespace partonflow::detail::inline solver
