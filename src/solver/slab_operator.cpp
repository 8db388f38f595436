#include "solver/slab_operator.hpp"

#include <algorithm>

#include <cstring>
#include "partonflow/errors.hpp"
#include "solver/integration.hpp"
#include "solver/tuning.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// How many columns each of a system's coupled parts has, with all its levels.
Index width_of(const System& system) { return system.terms.front().count; }

Index block_count(const System& system) {
  const Index parts = system.columns / width_of(system);
  return parts * parts * system.levels;
}

/// Inputs are smooth, so a matrix need not be right to rounding for every unit vector. All columns take the
/// steps that this function needs, which falls faster towards x = 1 than most inputs do.
Buffer steep_columns(const Grid& grid, Index columns) {
  constexpr double kPowerAtOne = 10.5;
  constexpr double kPowerAtZero = 0.1;
  Buffer values(columns * grid.stride(), 0.0);
  for (Index c = 0; c < columns; ++c) {
    for (Index i = 1; i < grid.size(); ++i) {
      const double u = grid.u()[i];
      values[c * grid.stride() + i] = std::pow(-std::expm1(-u), kPowerAtOne) * std::exp(-kPowerAtZero * u);
    }
  }
  return values;
}

/// Builds the matrices on one of a layout's grids.
struct OperatorBuilder {
  const KernelMatrices& matrices;
  bool ends_only;
  StepControl control;
  Precision precision;
  const std::function<void()>& checkpoint;
  TaylorIntegrator integrator = {};
  Buffer results = {};  ///< [layer][column][node]

  RouteOperator build(const Model& model, const Route& route) {
    matrices.prepare(model.kernels());
    RouteOperator result = empty_operator(model, route, ends_only);
    for (std::size_t s = 0; s < route.size(); ++s) {
      if (route[s].move != Move::evolve) continue;
      const WeightsAt weights = slab_weights(model, route[s], control.tolerance);
      std::span<OperatorBlock> blocks = result[s];
      for (const System& system : model.stage(route[s].stage).systems) {
        fill(system, route[s], weights, blocks.first(block_count(system)));
        blocks = blocks.subspan(block_count(system));
      }
    }
    return result;
  }

  /// The blocks of one system, which are ordered by source, by target, and by the distance of levels.
  void fill(const System& equations, const Slab& slab, const WeightsAt& weights,
            std::span<OperatorBlock> blocks) {
    const Grid& grid = matrices.grid();
    const Index layers = blocks.front().matrices.layers;
    const std::vector<double> times = layers > 1 ? slab.times() : std::vector{slab.time_from, slab.time_to};
    SeriesSystem system(equations, matrices, weights);
    const Index levels = equations.levels;
    system.resize(width_of(equations) / levels, 1);
    const Index parts = system.columns;
    const Index size = parts * kChunk * grid.stride();
    results.resize(layers * size);
    const Outputs outputs{times, results.data(), size};
    std::vector<Step> steps;
    if (integrator.solve(system, control, steep_columns(grid, parts).data(), outputs, &steps))
      throw Error("the evolution operator diverges; keep further from the Landau pole");
    system.resize(1, kChunk);
    Buffer units;
    std::vector<Stack> at_nodes(parts, Stack(grid, layers));
    // The last level drives all others, and so shows every distance.
    for (Index from = levels - 1; from < parts; from += levels) {
      for (Index first = 0; first < grid.size(); first += kChunk) {
        if (checkpoint) checkpoint();
        units.assign(size, 0.0);
        for (Index k = first == 0 ? 1 : 0; k < std::min(kChunk, grid.size() - first); ++k)
          units[(from * kChunk + k) * grid.stride() + first + k] = 1;
        const auto depths = grid.panel_depths();
        const Index first_panel = std::ranges::upper_bound(depths, first) - depths.begin();
        integrator.repeat(system, steps, units.data(), first_panel, outputs);
        store(at_nodes, first, first_panel);
      }
      for (Index to = 0; to < parts; ++to) {
        const Index place = to / levels * levels + levels - 1 - to % levels;
        blocks[from / levels * parts + place].matrices = compacted(at_nodes[to], from == to, grid, precision);
      }
    }
  }

  /// The results for the unit vectors from node `first` on go to the matrices for each target.
  void store(std::span<Stack> blocks, Index first, Index first_panel) {
    const Grid& grid = matrices.grid();
    const Index layer_size = std::ssize(blocks) * kChunk * grid.stride();
    for (Index to = 0; to < std::ssize(blocks); ++to) {
      Stack& stack = blocks[to];
      for (Index panel = first_panel; panel < grid.panels(); ++panel) {
        for (Index column = first; column < std::min(first + kChunk, stack.depth(panel)); ++column) {
          const double* values = &results[(to * kChunk + column - first) * grid.stride() + panel * kChunk];
          for (Index layer = 0; layer < stack.layers(); ++layer)
            std::memcpy(stack.chunk(layer, panel, column), values + layer * layer_size,
                        kChunk * sizeof(double));
        }
      }
    }
  }
};

}  // namespace

double operator_bytes(const Layout& layout) {
  // There are 7 blocks for the 13 flavours, and more with a photon or with further levels.
  const double blocks = layout.checked > 13 ? 24 : 7 * static_cast<double>(layout.columns) / 13;
  double layers = 0;
  for (const Slab& slab : layout.route) layers += slab.move == Move::evolve ? 2.0 + slab.degree : 0;
  return blocks * layers * 0.6 * std::pow(layout.grid().size(), 2) * sizeof(double);
}

RouteOperator empty_operator(const Model& model, const Route& route, bool ends_only) {
  RouteOperator result(route.size());
  for (std::size_t s = 0; s < route.size(); ++s) {
    if (route[s].move != Move::evolve) continue;
    for (const System& system : model.stage(route[s].stage).systems) {
      const Index width = width_of(system);
      for (Index from = 0; from < system.columns; from += width) {
        for (Index to = 0; to < system.columns; to += width) {
          for (Index shift = 0; shift < width; shift += width / system.levels) {
            result[s].push_back({system.first + from + shift,
                                 system.first + to,
                                 width - shift,
                                 from + shift > 0,
                                 {ends_only ? 1 : route[s].new_nodes()}});
          }
        }
      }
    }
  }
  return result;
}

OperatorPair build_operators(const Model& model, const Layout& layout, const Demand& demand,
                             const std::function<void()>& checkpoint) {
  const double tolerance = step_tolerance(kTuning.operator_step_care, demand.goal.floor, demand.goal.aim);
  const Precision precision{tolerance, std::max(demand.accuracy, demand.goal.aim), demand.u_min()};
  const auto build = [&](const KernelMatrices& matrices, bool ends_only, double share) {
    const StepControl control =
        step_control(matrices.grid(), demand, std::max(share * tolerance, kTuning.least_step_tolerance));
    return OperatorBuilder{matrices, ends_only, control, precision, checkpoint}.build(model, layout.route);
  };
  return {build(layout.grids->main(), false, 1),
          build(layout.grids->check(), true, kTuning.operator_check_step_share)};
}

}  // namespace partonflow::detail::inline solver
