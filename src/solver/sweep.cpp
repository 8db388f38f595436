#include "solver/sweep.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace partonflow::detail::inline solver {
namespace {

void copy_chunk(const double* from, double* to) { std::memcpy(to, from, kChunk * sizeof(double)); }

/// Sets `out` to the sum of factors[k] times the k-th part of `parts`, or adds that to it.
void combine(std::span<const double> factors, const Buffer& parts, Buffer& out, bool accumulate) {
  multiply({.depth = std::ssize(factors),
            .chunks = std::ssize(out) / kChunk,
            .left = factors.data(),
            .right = parts.data(),
            .right_row = std::ssize(out),
            .out = out.data(),
            .accumulate = accumulate});
}

}  // namespace

double* Sweep::start(Index inputs, Index i) {
  inputs_ = inputs;
  ends_.front().resize(model_.columns * column_stride());
  return &ends_.front()[i * matrices_.grid().stride()];
}

void Sweep::run(Propagator& propagator, std::span<TableData* const> tables) {
  const Grid& grid = matrices_.grid();
  state_.resize(ends_.front().size());
  for (Index i = 0; i < std::ssize(tables); ++i)
    tables[i]->keep_start(route_.front().q_to, route_.front().stage, end(0, i));
  for (Index s = 0; s < std::ssize(route_); ++s) {
    const Slab& slab = route_[s];
    ends_[s].resize(state_.size());
    if (slab.move == Move::evolve) {
      evolve(s, propagator, slab.degree > 0 ? tables : tables.first(0));
    } else if (slab.move != Move::start) {
      match(s);
    }
    if (model_.restarts && slab.move != Move::evolve) {
      const Index size = model_.checked * column_stride();
      for (Index copy = size; copy < std::ssize(ends_[s]); copy += size)
        std::copy_n(ends_[s].data(), size, &ends_[s][copy]);
    }
    for (Index i = 0; slab.coverage == Coverage::end && i < std::ssize(tables); ++i) {
      const SlabView values = tables[i]->view(s);
      for (Index panel = 0; panel < grid.panels(); ++panel) {
        for (Index c = 0; c < model_.columns; ++c)
          copy_chunk(end(s, i)[c] + panel * kChunk, values.chunk(panel, c));
      }
    }
  }
}

void Sweep::evolve(Index s, Propagator& propagator, std::span<TableData* const> tables) {
  const Grid& grid = matrices_.grid();
  const Slab& slab = route_[s];
  const Stage& stage = model_.stage(slab.stage);
  const Index new_nodes = tables.empty() ? 1 : slab.degree;
  const Index row = tables.empty() ? column_stride() : tables.front()->view(s).column_size();
  stage.to_state.apply(ends_[slab.parent].data(), state_.data(), column_stride());
  propagator.start(s, state_.data(), inputs_, new_nodes);
  std::array<const double*, kMostColumns> sources{};
  Mixture mixture = stage.evolving_to_table.mixture();
  mixture.sources = sources.data();
  mixture.chunks = new_nodes;
  mixture.out_row = row;
  const Index columns = model_.columns;
  const Index stride = column_stride();
  for (Index panel = 0; panel < grid.panels(); ++panel) {
    const PanelView view = propagator.panel(panel);
    for (Index c = 0; c < stage.evolving; ++c) sources[c] = view.values + c * view.column;
    mixture.source_chunk = view.node;
    for (Index i = 0; i < inputs_; ++i) {
      const Index place = i * grid.stride() + panel * kChunk;
      const double* before = &ends_[slab.parent][place];
      double* after = &ends_[s][place];
      // The first node in Q is a copy of the slab's start, and the new ones follow it.
      double* out = tables.empty() ? after : tables[i]->view(s).chunk(panel, 0, 1);
      mixture.source_offset = i * view.input;
      mixture.out = out;
      simd().mix(mixture);
      for (const Index c : stage.constant_columns) {
        for (Index j = 0; j < new_nodes; ++j) copy_chunk(before + c * stride, out + c * row + j * kChunk);
      }
      for (Index c = 0; !tables.empty() && c < columns; ++c) {
        copy_chunk(before + c * stride, out + c * row - kChunk);
        copy_chunk(out + c * row + (new_nodes - 1) * kChunk, after + c * stride);
      }
    }
  }
}

void Sweep::match(Index s) {
  const Slab& slab = route_[s];
  const int lower = slab.move == Move::match_up ? slab.stage - 1 : slab.stage;
  const Stage& stage = model_.stage(lower);
  if (!stage.matching) {
    ends_[s] = ends_[slab.parent];
    return;
  }
  const std::vector<double> weights = model_.running->matching_weights(slab.q_to, lower + 1);
  if (!matchers_[s] || matchers_[s]->inputs != inputs_)
    matchers_[s] = std::make_unique<Matcher>(*stage.matching, inputs_, matrices_);
  const GridSystem& matching = matchers_[s]->on_grid;
  stage.to_state.apply(ends_[slab.parent].data(), state_.data(), column_stride());
  work_.resize(weight_count(weights) * state_.size());
  if (slab.move == Move::match_up) {
    add_matching(matching, weights);
  } else {
    undo_matching(matching, weights, stage.undone_once);
  }
  stage.to_table.apply(state_.data(), ends_[s].data(), column_stride());
  for (const Index c : model_.given) {
    if (std::ranges::count(stage.constant_columns, c) > 0)
      std::copy_n(&ends_[slab.parent][c * column_stride()], column_stride(), &ends_[s][c * column_stride()]);
  }
}

void Sweep::add_matching(const GridSystem& matching, std::span<const double> weights) {
  matching.apply(state_.data(), work_.data());
  combine(weights.first(weight_count(weights)), work_, state_, true);
  add_slopes(weights, 1, state_);
}

void Sweep::add_slopes(std::span<const double> weights, double sign, Buffer& out) const {
  const Index count = weight_count(weights);
  const Index stride = matrices_.grid().stride();
  for (Index w = count; w < std::ssize(weights); ++w) {
    for (Index c = 0; c < model_.columns; ++c) {
      const double* from = &work_[w % count * state_.size() + c * column_stride()];
      double* to = &out[c * column_stride() + model_.moving[w / count - 1] * stride];
      for (Index i = 0; i < stride; ++i) to[i] += sign * weights[w] * from[i];
    }
  }
}

void Sweep::undo_matching(const GridSystem& matching, std::vector<double> weights,
                          std::span<const Index> undone_once) {
  const Index count = weight_count(weights);
  std::vector<double> once(weights.size());
  for (Index first = 0; first < std::ssize(weights); first += count) {
    for (const Index place : undone_once) once[first + place] = -std::exchange(weights[first + place], 0);
  }
  const std::vector<double> own(weights.begin(), weights.begin() + count);
  invert_matching(matching, own);
  if (!model_.moving.empty()) {
    matching.apply(state_.data(), work_.data());
    const Buffer undone = std::exchange(state_, Buffer(state_.size(), 0.0));
    add_slopes(weights, -1, state_);
    invert_matching(matching, own);
    combine(std::array{1.0}, undone, state_, true);
  }
  if (!undone_once.empty()) add_matching(matching, once);
}

// The Neumann series of (1 + matching)^-1, summed to rounding.
void Sweep::invert_matching(const GridSystem& matching, std::vector<double> weights) {
  constexpr int kMaxTerms = 400;
  const Index stride = matrices_.grid().stride();
  Buffer inverse_size(column_stride());
  double size = 0;
  for (Index i = 0; i < column_stride(); ++i) {
    size = i % stride == 0 ? 0 : 1e-3 * size;
    for (Index c = 0; c < model_.columns; ++c)
      size = std::max(size, std::abs(state_[c * column_stride() + i]));
    inverse_size[i] = 1 / (size + 1e-60);
  }
  for (double& weight : weights) weight = -weight;
  Buffer term = state_;
  for (int k = 0; k < kMaxTerms; ++k) {
    matching.apply(term.data(), work_.data());
    combine(weights, work_, term, false);
    combine(std::array{1.0}, term, state_, true);
    if (simd().weighted_max(term.data(), inverse_size.data(), model_.columns, column_stride()) < 1e-16)
      return;
  }
  throw model_.running->matching_failure();
}

}  // namespace partonflow::detail::inline solver
