#include "solver/sweep.hpp"

#include <algorithm>
#include <cstring>

#include "partonflow/errors.hpp"

namespace partonflow::detail {
namespace {

void copy_chunk(const double* from, double* to) { std::memcpy(to, from, kChunk * sizeof(double)); }

void add_scaled(double factor, const Buffer& in, Buffer& out) {
  multiply({.depth = 1,
            .chunks = std::ssize(in) / kChunk,
            .left = &factor,
            .right = in.data(),
            .out = out.data(),
            .accumulate = true});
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
  for (Index s = 0; s < std::ssize(route_); ++s) {
    const Slab& slab = route_[s];
    ends_[s].resize(state_.size());
    if (slab.move == Move::evolve) {
      evolve(s, propagator, slab.degree > 0 ? tables : tables.first(0));
    } else if (slab.move != Move::start) {
      match(s);
    }
    for (Index i = 0; slab.coverage == Coverage::end && i < std::ssize(tables); ++i) {
      double* values = tables[i]->slabs[s].values.data();
      for (Index panel = 0; panel < grid.panels(); ++panel) {
        for (Index c = 0; c < model_.columns; ++c, values += kChunk)
          copy_chunk(end(s, i)[c] + panel * kChunk, values);
      }
    }
  }
}

void Sweep::evolve(Index s, Propagator& propagator, std::span<TableData* const> tables) {
  const Grid& grid = matrices_.grid();
  const Slab& slab = route_[s];
  const Stage& stage = model_.stages[slab.nf];
  const Index new_nodes = tables.empty() ? 1 : slab.degree;
  const Index row = tables.empty() ? column_stride() : slab.nodes() * kChunk;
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
      double* out =
          tables.empty() ? after : &tables[i]->slabs[s].values[panel * model_.columns * row + kChunk];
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
  const int lighter = slab.move == Move::match_up ? slab.nf - 1 : slab.nf;
  const Stage& stage = model_.stages[lighter];
  if (!stage.matching) {
    ends_[s] = ends_[slab.parent];
    return;
  }
  const double a = model_.coupling.a_beside(slab.q_to, lighter + 1, model_.theory.mu_r2_over_mu_f2);
  if (!matchers_[s] || matchers_[s]->inputs != inputs_)
    matchers_[s] = std::make_unique<Matcher>(*stage.matching, inputs_, matrices_);
  const GridSystem& matching = matchers_[s]->on_grid;
  stage.to_state.apply(ends_[slab.parent].data(), state_.data(), column_stride());
  work_.resize(state_.size());
  if (slab.move == Move::match_up) {
    matching.apply(state_.data(), work_.data());
    add_scaled(a * a, work_, state_);
  } else {
    invert_matching(matching, a * a);
  }
  stage.to_table.apply(state_.data(), ends_[s].data(), column_stride());
}

// The Neumann series of (1 + strength A)^-1, summed to rounding.
void Sweep::invert_matching(const GridSystem& matching, double strength) {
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
  Buffer term = state_;
  for (int k = 0; k < kMaxTerms; ++k) {
    matching.apply(term.data(), work_.data());
    std::ranges::transform(work_, term.begin(), [&](double value) { return -strength * value; });
    add_scaled(1, term, state_);
    if (simd().weighted_max(term.data(), inverse_size.data(), model_.columns, column_stride()) < 1e-16)
      return;
  }
  throw RangeError(
      "alpha_s is too large at a threshold for the matching to be inverted; stop above that mass",
      "theory.flavours");
}

}  // namespace partonflow::detail
