#include "solver/slab_operator.hpp"

#include <algorithm>

#include "partonflow/errors.hpp"
#include "solver/integration.hpp"

namespace partonflow::detail {
namespace {

/// How many columns each of a system's coupled parts has.
Index width_of(const System& system) { return system.terms.front().count; }

/// Fills the blocks of one system, which are ordered by source and then by target.
void fill_blocks(const System& system, const Slab& slab, const WeightsAt& weights,
                 const KernelMatrices& matrices, std::span<OperatorBlock> blocks,
                 const std::function<void()>& checkpoint, double tolerance) {
  const StepControl control{.tolerance = tolerance, .absolute = true};
  const Grid& grid = matrices.grid();
  const Index parts = system.columns / width_of(system);
  const Index layers = blocks.front().matrices.layers();
  const std::vector<double> times = layers > 1 ? slab.times() : std::vector{slab.time_from, slab.time_to};
  const System widened = system.resized(width_of(system), kChunk);
  GridSystem on_grid(widened, matrices);
  const Index size = widened.columns * grid.stride();
  TaylorIntegrator integrator;
  Buffer units;
  Buffer results(layers * size);
  for (Index from = 0; from < parts; ++from) {
    for (Index first = 0; first < grid.size(); first += kChunk) {
      if (checkpoint) checkpoint();
      const Index count = std::min(kChunk, grid.size() - first);
      on_grid.skip_pieces_before(first);
      units.assign(size, 0.0);
      for (Index k = first == 0 ? 1 : 0; k < count; ++k)
        units[(from * kChunk + k) * grid.stride() + first + k] = 1;
      if (integrator.solve(on_grid, weights, times, control, units.data(), results.data(), size)) {
        throw Error("the evolution operator diverges; keep further from the Landau pole");
      }
      for (Index place = 0; place < layers * parts * kChunk; ++place) {
        Stack& stack = blocks[from * parts + place / kChunk % parts].matrices;
        const Index column = first + place % kChunk;
        for (Index panel = 0; panel < grid.panels(); ++panel) {
          if (column >= stack.depth(panel)) continue;
          std::copy_n(&results[place * grid.stride() + panel * kChunk], kChunk,
                      stack.chunk(place / (parts * kChunk), panel, column));
        }
      }
    }
  }
}

}  // namespace

double operator_bytes(const Layout& layout) {
  constexpr double kBlocks = 7;
  double layers = 0;
  for (const Slab& slab : layout.route) layers += slab.move == Move::evolve ? 2.0 + slab.degree : 0;
  return kBlocks * layers * 0.6 * std::pow(layout.grid().size(), 2) * sizeof(double);
}

RouteOperator empty_operator(const Model& model, const Route& route, const Grid& grid, bool ends_only) {
  RouteOperator result(route.size());
  for (std::size_t s = 0; s < route.size(); ++s) {
    if (route[s].move != Move::evolve) continue;
    for (const System& system : model.stages[route[s].stage].systems) {
      const Index width = width_of(system);
      for (Index from = 0; from < system.columns; from += width) {
        for (Index to = 0; to < system.columns; to += width) {
          result[s].push_back({system.first + from, system.first + to, width, from > 0,
                               Stack(grid, ends_only ? 1 : route[s].new_nodes())});
        }
      }
    }
  }
  return result;
}

RouteOperator build_operator(const Model& model, const Route& route, const KernelMatrices& matrices,
                             bool ends_only, const std::function<void()>& checkpoint, double tolerance) {
  RouteOperator result = empty_operator(model, route, matrices.grid(), ends_only);
  for (std::size_t s = 0; s < route.size(); ++s) {
    if (route[s].move != Move::evolve) continue;
    const WeightsAt weights = slab_weights(model, route[s]);
    std::span<OperatorBlock> blocks = result[s];
    for (const System& system : model.stages[route[s].stage].systems) {
      const Index parts = system.columns / width_of(system);
      fill_blocks(system, route[s], weights, matrices, blocks.first(parts * parts), checkpoint, tolerance);
      blocks = blocks.subspan(parts * parts);
    }
  }
  return result;
}

void Multiplication::start(Index slab, const double* state, Index inputs, Index new_nodes) {
  slab_ = slab;
  state_ = state;
  inputs_ = inputs;
  new_nodes_ = new_nodes;
  panel_.resize(columns_ * inputs * new_nodes * kChunk);
}

PanelView Multiplication::panel(Index panel) {
  const Index row = new_nodes_ * kChunk;
  for (const OperatorBlock& block : blocks_[slab_]) {
    multiply({.rows = block.count * inputs_,
              .depth = block.matrices.depth(panel),
              .chunks = new_nodes_,
              .left = state_ + block.from * inputs_ * grid_.stride(),
              .left_row = grid_.stride(),
              .right = block.matrices.chunk(block.matrices.layers() - new_nodes_, panel, 0),
              .right_row = block.matrices.layers() * kChunk,
              .out = &panel_[block.to * inputs_ * row],
              .out_row = row,
              .accumulate = block.adds});
  }
  return {.values = panel_.data(), .column = inputs_ * row, .input = row, .node = kChunk};
}

}  // namespace partonflow::detail
