#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "numerics/stack.hpp"

namespace partonflow::detail::inline solver {

/// What an operator's matrices may lose.
struct Precision {
  /// The error that one entry may cause, relative to the result's size. With 0, nothing is lost.
  double tolerance = 0;
  /// The share of its size to which the modes of an input fall by the end of each piece.
  double last_mode = 1;
  double u_min = 0;  ///< Results at larger x are judged by their size here.
};

/// The matrices of a slab, from the modes at its start to the terms of its change: numerics/modes.hpp. Both
/// fall fast, so most entries need only 16 or 32 bits, and some are left out. A slab's end is the sum of
/// all its terms, so the accuracy check sees what is lost.
struct CompactMatrices {
  /// The columns that one panel keeps for one group of layers.
  struct Run {
    std::uint16_t large_count = 0;
    std::uint16_t medium_count = 0;
    std::uint16_t small_count = 0;
  };

  Index layers = 0;
  std::vector<Run> runs;               ///< [panel][group]
  std::vector<std::uint16_t> columns;  ///< For each run: those in `large`, `medium` and `small`.
  Buffer large;
  std::vector<std::int32_t, LineAllocator<std::int32_t>> medium;
  std::vector<std::int16_t, LineAllocator<std::int16_t>> small;
  std::vector<float> units;  ///< For each column of integers: what they count.

  Index groups() const { return (layers + kLayersInGroup - 1) / kLayersInGroup; }
  Index layers_in(Index group) const { return std::min(kLayersInGroup, layers - group * kLayersInGroup); }
  /// True if the sizes agree with each other, and the columns with the grid.
  bool is_sound(const Grid& grid) const;
};

/// `at_nodes` takes the values at a slab's start to those at its other nodes. On the diagonal, the start's
/// own value is part of that.
CompactMatrices compacted(const Stack& at_nodes, bool is_diagonal, const Grid& grid,
                          const Precision& precision);

}  // namespace partonflow::detail::inline solver
