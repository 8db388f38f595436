#include "numerics/stack.hpp"

#include <algorithm>

namespace partonflow::detail::inline numerics {

Stack::Stack(const Grid& grid, Index layers)
    : layers_(layers), depths_(grid.panel_depths().begin(), grid.panel_depths().end()) {
  Index columns = 0;
  for (const Index depth : depths_) {
    starts_.push_back(columns);
    columns += depth;
  }
  values_.resize(columns * layers * kChunk);
}

void Stack::set_layer(Index layer, std::span<const Share> shares, const double* const* matrices) {
  const Index count = std::ssize(shares);
  simd().mix({.shares = shares,
              .row_ends = {&count, 1},
              .sources = matrices,
              .chunks = std::ssize(values_) / (kChunk * layers_),
              .out = chunk(layer, 0, 0),
              .out_chunk = layers_ * kChunk});
}

void Stack::apply(const double* in, Index count, Index stride, double* out, Index layer_stride,
                  bool accumulate) const {
  simd().multiply_panels({.rows = count,
                          .chunks = layers_,
                          .left = in,
                          .left_row = stride,
                          .right = values_.data(),
                          .right_row = layers_ * kChunk,
                          .out = out,
                          .out_row = stride,
                          .out_chunk = layer_stride,
                          .accumulate = accumulate},
                         depths_);
}

Buffer Stack::by_rows(Index stride) const {
  Buffer rows(stride * stride, 0.0);
  for (Index panel = 0; panel < std::ssize(depths_); ++panel) {
    for (Index column = 0; column < depths_[panel]; ++column) {
      for (Index i = 0; i < kChunk; ++i)
        rows[(panel * kChunk + i) * stride + column] = chunk(0, panel, column)[i];
    }
  }
  return rows;
}

Stack Stack::product(const Grid& grid, const Stack& left, const Stack& right) {
  const Index stride = grid.stride();
  Buffer columns(grid.size() * stride, 0.0);
  Buffer products(columns.size(), 0.0);
  const auto for_each_chunk = [&](const auto& act) {
    for (Index panel = 0; panel < grid.panels(); ++panel) {
      for (Index column = 0; column < left.depth(panel); ++column) {
        act(panel, column, column * stride + panel * kChunk);
      }
    }
  };
  for_each_chunk([&](Index panel, Index column, Index dense) {
    std::copy_n(right.chunk(0, panel, column), kChunk, &columns[dense]);
  });
  left.apply(columns.data(), grid.size(), stride, products.data(), 0, false);
  Stack result(grid, 1);
  for_each_chunk([&](Index panel, Index column, Index dense) {
    std::copy_n(&products[dense], kChunk, result.chunk(0, panel, column));
  });
  return result;
}

}  // namespace partonflow::detail::inline numerics
