#pragma once

#include <vector>

#include "numerics/grid.hpp"

namespace partonflow::detail::inline numerics {

/// Several block-triangular matrices on one grid, interleaved so that one pass applies them all.
/// The layout is [panel of kChunk rows][column][layer][row in panel], without the zero upper blocks.
class Stack {
 public:
  Stack() = default;
  /// The entries are unset.
  Stack(const Grid& grid, Index layers);

  Index layers() const { return layers_; }
  Index depth(Index panel) const { return depths_[panel]; }
  Buffer& values() { return values_; }
  const Buffer& values() const { return values_; }

  /// The kChunk rows of a panel in one column; column < depth(panel).
  double* chunk(Index layer, Index panel, Index column) { return &values_[place(layer, panel, column)]; }
  const double* chunk(Index layer, Index panel, Index column) const {
    return &values_[place(layer, panel, column)];
  }

  /// Sets a layer to the sum of one-layer stacks with factors.
  void set_layer(Index layer, std::span<const Share> shares, const double* const* matrices);

  /// out(vector, layer) = or += layer * in(vector), for `count` vectors that are `stride` apart in both.
  void apply(const double* in, Index count, Index stride, double* out, Index layer_stride,
             bool accumulate) const;
  /// These panels' part of a sum over the layers; the caller fills in the vectors.
  LayerSum layer_sum(Index first_panel, Index end_panel) const {
    return {.matrices = chunk(0, first_panel, 0),
            .depths = std::span(depths_).subspan(first_panel, end_panel - first_panel),
            .first_panel = first_panel,
            .layers = layers_};
  }
  /// Layer 0 as a square matrix, row by row.
  Buffer by_rows(Index stride) const;
  /// The product of two one-layer stacks.
  static Stack product(const Grid& grid, const Stack& left, const Stack& right);

 private:
  Index place(Index layer, Index panel, Index column) const {
    return ((starts_[panel] + column) * layers_ + layer) * kChunk;
  }

  Index layers_ = 0;
  std::vector<Index> depths_;
  std::vector<Index> starts_;
  Buffer values_;
};

}  // namespace partonflow::detail::inline numerics
