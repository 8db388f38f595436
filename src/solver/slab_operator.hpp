#pragma once

#include <vector>

#include "solver/compact_matrices.hpp"
#include "solver/sweep.hpp"

namespace partonflow::detail::inline solver {

/// Enough inputs to pay for reading the matrices, and few enough for a panel of them to stay in the cache.
inline constexpr std::size_t kGroupSize = 16;

/// Takes `count` columns of the state from a slab's start to its new nodes.
struct OperatorBlock {
  Index from = 0;
  Index to = 0;
  Index count = 0;
  bool adds = false;  ///< An earlier block has the same target.
  CompactMatrices matrices;
};

/// For each slab of a route, its blocks; none where it does not evolve.
using RouteOperator = std::vector<std::vector<OperatorBlock>>;

/// Roughly the memory of the operators on both grids, if they kept every entry.
double operator_bytes(const Layout& layout);

/// The blocks with their numbers of layers, and no entries.
RouteOperator empty_operator(const Model& model, const Route& route, bool ends_only);

/// On a layout's main grid, and for the slabs' ends on its finer one.
struct OperatorPair {
  RouteOperator main;
  RouteOperator check;
};

/// Integrates the equations for every unit vector.
OperatorPair build_operators(const Model& model, const Layout& layout, const Demand& demand,
                             const std::function<void()>& checkpoint);

}  // namespace partonflow::detail::inline solver
