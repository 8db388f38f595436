#include "solver/multiplication.hpp"

#include <algorithm>
#include <cstring>

#include "numerics/modes.hpp"

namespace partonflow::detail::inline solver {

void Multiplication::start(Index slab, const double* state, Index inputs, Index new_nodes) {
  const std::vector<OperatorBlock>& blocks = blocks_[slab];
  const Index mode_row = grid_.stride() + kChunk;
  slab_ = slab;
  state_ = state;
  inputs_ = inputs;
  new_nodes_ = new_nodes;
  rows_ = 0;
  for (const OperatorBlock& block : blocks) rows_ = std::max(rows_, (block.to + block.count) * inputs);
  modes_.resize(rows_ * mode_row);
  terms_.resize((blocks.front().matrices.layers + 1) * rows_ * kChunk);
  values_.resize(rows_ * new_nodes * kChunk);
  to_modes(grid_, {state, grid_.stride()}, rows_, modes_.data(), mode_row);
  products_.clear();
  for (const OperatorBlock& block : blocks) {
    products_.push_back({.columns = block.matrices.columns.data(),
                         .large = block.matrices.large.data(),
                         .medium = block.matrices.medium.data(),
                         .small = block.matrices.small.data(),
                         .units = block.matrices.units.data(),
                         .rows = block.count * inputs,
                         .in = &modes_[block.from * inputs * mode_row],
                         .in_row = mode_row,
                         .out_layer = rows_ * kChunk,
                         .accumulate = block.adds});
  }
}

PanelView Multiplication::panel(Index panel) {
  const auto multiply_sparse = simd().multiply_sparse;
  SparseProduct* product = products_.data();
  for (const OperatorBlock& block : blocks_[slab_]) {
    const CompactMatrices& matrices = block.matrices;
    for (Index group = 0; group < matrices.groups(); ++group) {
      const CompactMatrices::Run& run = matrices.runs[panel * matrices.groups() + group];
      product->large_count = run.large_count;
      product->medium_count = run.medium_count;
      product->small_count = run.small_count;
      product->layers = matrices.layers_in(group);
      product->out = &terms_[((1 + group * kLayersInGroup) * rows_ + block.to * inputs_) * kChunk];
      multiply_sparse(*product);
      product->columns += run.large_count + run.medium_count + run.small_count;
      product->units += run.medium_count + run.small_count;
      product->large += run.large_count * product->layers * kChunk;
      product->medium += run.medium_count * product->layers * kChunk;
      product->small += run.small_count * product->layers * kChunk;
    }
    ++product;
  }
  for (Index r = 0; r < rows_; ++r)
    std::memcpy(&terms_[r * kChunk], state_ + r * grid_.stride() + panel * kChunk, kChunk * sizeof(double));
  const Index layers = blocks_[slab_].front().matrices.layers;
  const Index row = new_nodes_ * kChunk;
  multiply({.rows = new_nodes_,
            .depth = layers + 1,
            .chunks = rows_,
            .left = &terms_to_values(static_cast<int>(layers))[(layers - new_nodes_) * (layers + 1)],
            .left_row = layers + 1,
            .right = terms_.data(),
            .right_row = rows_ * kChunk,
            .out = values_.data(),
            .out_row = kChunk,
            .out_chunk = row});
  return {.values = values_.data(), .column = inputs_ * row, .input = row, .node = kChunk};
}

}  // namespace partonflow::detail::inline solver
