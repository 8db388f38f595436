#pragma once

#include <vector>

#include "solver/sweep.hpp"

namespace partonflow::detail {

/// Enough inputs to pay for reading the matrices, and few enough for a panel of them to stay in the cache.
inline constexpr std::size_t kGroupSize = 16;

/// Takes `count` columns of the state from a slab's start to its new nodes, a layer for each.
struct OperatorBlock {
  Index from = 0;
  Index to = 0;
  Index count = 0;
  bool adds = false;  ///< An earlier block has the same target.
  Stack matrices;
};

/// For each slab of a route, its blocks; none where it does not evolve.
using RouteOperator = std::vector<std::vector<OperatorBlock>>;

/// Roughly the memory of the operators on both grids.
double operator_bytes(const Layout& layout);

/// The blocks with their entries unset.
RouteOperator empty_operator(const Model& model, const Route& route, const Grid& grid, bool ends_only);

/// On a layout's main grid, and for the slabs' ends on its finer one.
struct OperatorPair {
  RouteOperator main;
  RouteOperator check;
};

/// Integrates the equations for every unit vector.
OperatorPair build_operators(const Model& model, const Layout& layout, const Demand& demand,
                             const std::function<void()>& checkpoint);

/// Evolves any number of inputs by matrix products.
class Multiplication final : public Propagator {
 public:
  Multiplication(const RouteOperator& blocks, const Grid& grid, Index columns)
      : blocks_(blocks), grid_(grid), columns_(columns) {}

  void start(Index slab, const double* state, Index inputs, Index new_nodes) override;
  PanelView panel(Index panel) override;

 private:
  const RouteOperator& blocks_;
  const Grid& grid_;
  Index columns_;
  Index slab_ = 0;
  const double* state_ = nullptr;
  Index inputs_ = 0;
  Index new_nodes_ = 0;
  Buffer panel_;  ///< [column][input][new node][node in the panel]
};

}  // namespace partonflow::detail
