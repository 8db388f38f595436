// Highway compiles this file once for each instruction set. Only its headers are used: loading the
// library would add a timer calibration of some milliseconds to every process.
#include "numerics/simd.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <string_view>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace partonflow::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, kChunk>;
using Vec = hn::Vec<Tag>;
constexpr Tag kTag;
constexpr Index kLanes = hn::MaxLanes(kTag);
constexpr Index kPerChunk = kChunk / kLanes;
constexpr Index kAccumulators = kLanes == kChunk ? 24 : 12;
constexpr Index kMaxRows = std::clamp<Index>(kAccumulators / kPerChunk, 1, 8);

constexpr Index chunks_beside(Index rows) {
  return std::clamp<Index>(kAccumulators / (rows * kPerChunk), 1, 6);
}

template <Index Rows, Index Chunks>
HWY_INLINE void block(const Product& p, Index depth, const double* left, const double* right, double* out) {
  constexpr Index kWidth = Chunks * kPerChunk;
  const Index left_row = p.left_row;
  const Index right_row = p.right_row;
  const Index right_chunk = p.right_chunk;
  const Index out_row = p.out_row;
  const Index out_chunk = p.out_chunk;
  Vec sum[Rows][kWidth];
#pragma GCC unroll 24
  for (Index i = 0; i < Rows * kWidth; ++i) sum[i / kWidth][i % kWidth] = hn::Zero(kTag);
  for (Index k = 0; k < depth; ++k, right += right_row) {
    Vec loaded[kWidth];
#pragma GCC unroll 24
    for (Index w = 0; w < kWidth; ++w) {
      loaded[w] = hn::LoadU(kTag, right + w / kPerChunk * right_chunk + w % kPerChunk * kLanes);
    }
#pragma GCC unroll 8
    for (Index r = 0; r < Rows; ++r) {
      const Vec factor = hn::Set(kTag, left[r * left_row + k]);
#pragma GCC unroll 24
      for (Index w = 0; w < kWidth; ++w) sum[r][w] = hn::MulAdd(factor, loaded[w], sum[r][w]);
    }
  }
  const bool accumulate = p.accumulate;
#pragma GCC unroll 24
  for (Index i = 0; i < Rows * kWidth; ++i) {
    const Index r = i / kWidth;
    const Index w = i % kWidth;
    double* place = out + r * out_row + w / kPerChunk * out_chunk + w % kPerChunk * kLanes;
    hn::StoreU(accumulate ? hn::Add(sum[r][w], hn::LoadU(kTag, place)) : sum[r][w], kTag, place);
  }
}

/// `repeats` blocks of rows, each through all panels.
template <Index Rows, Index Chunks>
void blocks(const Product& p, std::span<const Index> depths, Index repeats, const double* left,
            const double* right, double* out) {
  for (const Index depth : depths) {
    for (Index k = 0; k < repeats; ++k) {
      block<Rows, Chunks>(p, depth, left + k * Rows * p.left_row, right, out + k * Rows * p.out_row);
    }
    right += depth * p.right_row;
    out += kChunk;
  }
}

constexpr Index kMaxChunks = 6;

template <Index... I>
constexpr auto block_table(std::integer_sequence<Index, I...> /*places*/) {
  return std::array{
      blocks<I / kMaxChunks + 1, std::min(I % kMaxChunks + 1, chunks_beside(I / kMaxChunks + 1))>...};
}
constexpr auto kBlocks = block_table(std::make_integer_sequence<Index, kMaxRows * kMaxChunks>{});

/// The size of equal parts of at most `most`, so that no thin remainder is left.
HWY_INLINE Index even_part(Index total, Index most) {
  if (total <= most) return total;
  if (total > 8 * most) return most;
  Index parts = 2;
  while (parts * most < total) ++parts;
  while ((most - 1) * parts >= total) --most;
  return most;
}

void multiply_panels(const Product& p, std::span<const Index> depths) {
  constexpr std::array kBeside = {chunks_beside(1), chunks_beside(2), chunks_beside(3), chunks_beside(4),
                                  chunks_beside(5), chunks_beside(6), chunks_beside(7), chunks_beside(8)};
  if (p.rows == 0) return;
  const Index rows = even_part(p.rows, kMaxRows);
  const Index repeats = rows == p.rows ? 1 : static_cast<int>(p.rows) / static_cast<int>(rows);
  const Index done = repeats * rows;
  const Index chunks = even_part(p.chunks, kBeside[rows - 1]);
  for (Index c = 0; c < p.chunks; c += chunks) {
    const Index width = std::min(chunks, p.chunks - c) - 1;
    const double* right = p.right + c * p.right_chunk;
    double* out = p.out + c * p.out_chunk;
    kBlocks[(rows - 1) * kMaxChunks + width](p, depths, repeats, p.left, right, out);
    if (done == p.rows) continue;
    kBlocks[(p.rows - done - 1) * kMaxChunks + width](p, depths, 1, p.left + done * p.left_row, right,
                                                      out + done * p.out_row);
  }
}

template <Index Rows, Index Layers>
void add_layer_rows(const LayerSum& s, Index first_row) {
  // A few rows alone would wait for their own sums, so then each layer has its own, or several take turns.
  constexpr bool kTakesTurns = Rows * kPerChunk * Layers < 3;
  constexpr Index kParts = kTakesTurns                                                          ? 4
                           : Rows * kPerChunk < 8 && Rows * kPerChunk * Layers <= kAccumulators ? Layers
                                                                                                : 1;
  const Index in_layer = s.in_layer;
  const Index panel_size = s.panel_size;
  const Index skipped = s.first_panel * kChunk;
  const double* matrix = s.matrices;
  const double* in = s.in + s.first_panel * panel_size + first_row * kChunk;
  double* out = s.out + s.first_panel * panel_size + first_row * kChunk;
  for (const Index depth : s.depths) {
    Vec sum[Rows * kPerChunk][kParts];
#pragma GCC unroll 24
    for (Index i = 0; i < Rows * kPerChunk * kParts; ++i) sum[i / kParts][i % kParts] = hn::Zero(kTag);
    matrix += skipped * Layers * kChunk;
    for (auto j = std::size_t{0}; j < static_cast<std::size_t>(depth - skipped); ++j) {
      const double* node = in + j / kChunk * panel_size + j % kChunk;
#pragma GCC unroll 4
      for (Index m = 0; m < Layers; ++m, matrix += kChunk, node += in_layer) {
        Vec entries[kPerChunk];
#pragma GCC unroll 8
        for (Index w = 0; w < kPerChunk; ++w) entries[w] = hn::LoadU(kTag, matrix + w * kLanes);
#pragma GCC unroll 12
        for (Index i = 0; i < Rows * kPerChunk; ++i) {
          const Index part = kTakesTurns ? 0 : m % kParts;
          const Vec added =
              hn::MulAdd(hn::Set(kTag, node[i / kPerChunk * kChunk]), entries[i % kPerChunk], sum[i][part]);
          for (Index n = 1; kTakesTurns && n < kParts; ++n) sum[i][n - 1] = sum[i][n];
          sum[i][kTakesTurns ? kParts - 1 : part] = added;
        }
      }
    }
#pragma GCC unroll 12
    for (Index i = 0; i < Rows * kPerChunk; ++i) {
#pragma GCC unroll 4
      for (Index m = 1; m < kParts; ++m) sum[i][0] = hn::Add(sum[i][0], sum[i][m]);
      double* place = out + i * kLanes;
      hn::StoreU(hn::MulAdd(hn::Set(kTag, s.factor), sum[i][0], hn::LoadU(kTag, place)), kTag, place);
    }
    out += panel_size;
  }
}

template <Index... I>
constexpr auto layer_table(std::integer_sequence<Index, I...> /*places*/) {
  return std::array{add_layer_rows<I / kMostLayers + 1, I % kMostLayers + 1>...};
}

void add_layers(const LayerSum& s) {
  constexpr auto kSums = layer_table(std::make_integer_sequence<Index, kMaxRows * kMostLayers>{});
  const Index rows = even_part(s.rows, kMaxRows);
  for (Index r = 0; r < s.rows; r += rows)
    kSums[(std::min(rows, s.rows - r) - 1) * kMostLayers + s.layers - 1](s, r);
}

void square_series(Columns terms, Index k, Index chunks, Index chunk, double* out) {
  for (Index i = 0; i < chunks * kChunk; i += kLanes) {
    const Index place = i / kChunk * chunk + i % kChunk;
    const auto term = [&](Index j) HWY_ATTR { return hn::LoadU(kTag, terms[j] + place); };
    Vec half = hn::Zero(kTag);
    for (Index j = 0; 2 * j < k; ++j) half = hn::MulAdd(term(j), term(k - j), half);
    const Vec sum = hn::Add(half, half);
    hn::StoreU(k % 2 == 0 ? hn::MulAdd(term(k / 2), term(k / 2), sum) : sum, kTag, out + place);
  }
}

template <Index Chunks>
void mix_chunks(const Mixture& m, Index first) {
  constexpr Index kWidth = Chunks * kPerChunk;
  const Index source_chunk = m.source_chunk;
  const Index out_chunk = m.out_chunk;
  const Index offset = m.source_offset + first * source_chunk;
  const Share* share = m.shares.data();
  double* out = m.out + first * out_chunk;
  for (const Index end : m.row_ends) {
    Vec sum[kWidth];
#pragma GCC unroll 12
    for (Index w = 0; w < kWidth; ++w) sum[w] = hn::Zero(kTag);
    for (const Share* last = m.shares.data() + end; share != last; ++share) {
      const Vec factor = hn::Set(kTag, share->factor);
      const double* source = m.sources[share->source] + offset;
#pragma GCC unroll 12
      for (Index w = 0; w < kWidth; ++w) {
        sum[w] = hn::MulAdd(
            factor, hn::LoadU(kTag, source + w / kPerChunk * source_chunk + w % kPerChunk * kLanes), sum[w]);
      }
    }
#pragma GCC unroll 12
    for (Index w = 0; w < kWidth; ++w)
      hn::StoreU(sum[w], kTag, out + w / kPerChunk * out_chunk + w % kPerChunk * kLanes);
    out += m.out_row;
  }
}

template <Index... I>
constexpr auto mix_table(std::integer_sequence<Index, I...> /*places*/) {
  return std::array{mix_chunks<I + 1>...};
}

void mix(const Mixture& m) {
  constexpr auto kMixes = mix_table(std::make_integer_sequence<Index, std::max<Index>(12 / kPerChunk, 1)>{});
  const Index chunks = even_part(m.chunks, kMixes.size());
  for (Index c = 0; c < m.chunks; c += chunks) kMixes[std::min(chunks, m.chunks - c) - 1](m, c);
}

void add_pointwise(const double* a, const double* b, double* out, Index n) {
  for (Index i = 0; i < n; i += kLanes) {
    hn::StoreU(hn::MulAdd(hn::LoadU(kTag, a + i), hn::LoadU(kTag, b + i), hn::LoadU(kTag, out + i)), kTag,
               out + i);
  }
}

void contract_points(const PointContraction& in) {
  constexpr Index kWidth = kLanes == kChunk ? 2 : 1;
  for (Index first = 0; first < kPointTile; first += kWidth * kLanes) {
    Vec sum[kPointColumns * kWidth];
#pragma GCC unroll 26
    for (Vec& part : sum) part = hn::Zero(kTag);
    const double* values = in.values;
    for (Index j = 0; j < in.outer_count; ++j) {
      for (Index i = 0; i < in.inner_count; ++i, values += kPointColumns) {
        Vec weights[kWidth];
#pragma GCC unroll 2
        for (Index w = 0; w < kWidth; ++w) {
          weights[w] = hn::Mul(hn::LoadU(kTag, in.outer + j * kPointTile + first + w * kLanes),
                               hn::LoadU(kTag, in.inner + i * kPointTile + first + w * kLanes));
        }
#pragma GCC unroll 26
        for (Index k = 0; k < kPointColumns * kWidth; ++k)
          sum[k] = hn::MulAdd(hn::Set(kTag, values[k / kWidth]), weights[k % kWidth], sum[k]);
      }
    }
#pragma GCC unroll 26
    for (Index k = 0; k < kPointColumns * kWidth; ++k)
      hn::StoreU(sum[k], kTag, in.out + k / kWidth * kPointTile + first + k % kWidth * kLanes);
  }
}

double weighted_max(const double* values, const double* weights, Index rows, Index n) {
  Vec most = hn::Zero(kTag);
  Vec poison = hn::Zero(kTag);  // Max would drop a NaN.
  for (Index r = 0; r < rows; ++r) {
    for (Index i = 0; i < n; i += kLanes) {
      const Vec value = hn::LoadU(kTag, values + r * n + i);
      most = hn::Max(most, hn::Mul(hn::Abs(value), hn::LoadU(kTag, weights + i)));
      poison = hn::Or(poison, hn::Sub(value, value));
    }
  }
  if (!hn::AllTrue(kTag, hn::Eq(poison, hn::Zero(kTag)))) return std::numeric_limits<double>::infinity();
  return hn::GetLane(hn::MaxOfLanes(kTag, most));
}

// Short runs go lane by lane. In longer ones the last vector overlaps the one before, which does no harm
// to a maximum or a minimum.
constexpr hn::CappedTag<double, 1> kOneLane;

template <class D>
HWY_INLINE void raise_with(D d, Columns a, Columns b, Index columns, Index count, double* out,
                           Index out_row) {
  constexpr Index kStep = hn::MaxLanes(D());
  for (Index c = 0; c < columns; ++c) {
    auto most = hn::Set(d, out[c * out_row]);
    for (Index next = 0; next < count; next += kStep) {
      const Index i = std::min(next, count - kStep);
      most = hn::Max(most, hn::Abs(hn::Sub(hn::LoadU(d, a[c] + i), hn::LoadU(d, b[c] + i))));
    }
    out[c * out_row] = hn::GetLane(hn::MaxOfLanes(d, most));
  }
}

void raise_to_difference(Columns a, Columns b, Index columns, Index count, double* out, Index out_row) {
  if (count < kLanes) return raise_with(kOneLane, a, b, columns, count, out, out_row);
  raise_with(kTag, a, b, columns, count, out, out_row);
}

template <class D>
HWY_INLINE void judge_with(D d, const Verdict& v) {
  constexpr Index kStep = hn::MaxLanes(D());
  for (Index c = 0; c < v.columns; ++c) {
    auto start = hn::Set(d, std::numeric_limits<double>::max());
    auto end = start;
    auto tail = hn::Zero(d);
    for (Index next = 0; next < v.count; next += kStep) {
      const Index i = v.first + std::min(next, v.count - kStep);
      const Index after = i + kStep < v.first + v.count ? i + 1 : i - 1;
      const auto scale = [&](const double* scales, const double* values, const double* floors) HWY_ATTR {
        const auto least = hn::LoadU(d, scales + i);
        const auto signs = hn::Mul(hn::LoadU(d, values + i), hn::LoadU(d, values + after));
        return hn::IfThenElse(hn::Lt(signs, hn::Zero(d)), hn::Min(least, hn::LoadU(d, floors + i)), least);
      };
      start = hn::Min(start, scale(v.least.for_start[c], v.start[c], v.floors[0]));
      end = hn::Min(end, scale(v.least.for_end[c], v.end[c], v.floors[1]));
      tail =
          hn::Max(tail, hn::Div(hn::LoadU(d, v.tail[c] + i),
                                hn::Add(hn::LoadU(d, v.least.for_interpolation[c] + i), hn::Set(d, 1e-250))));
    }
    v.out[c] = {hn::GetLane(hn::MinOfLanes(d, start)), hn::GetLane(hn::MinOfLanes(d, end)),
                hn::GetLane(hn::MaxOfLanes(d, tail))};
  }
}

void judge(const Verdict& v) { v.count > kLanes ? judge_with(kTag, v) : judge_with(kOneLane, v); }

void logarithm(const double* in, double* out, Index n) {
  for (Index i = 0; i < n; i += kLanes) hn::StoreU(hn::Log(kTag, hn::LoadU(kTag, in + i)), kTag, out + i);
}

// Products from the left and from the right: no division, and no special case on a node.
void lagrange(const double* nodes, const double* weights, Index count, const double* at, double* out,
              Index n) {
  for (Index i = 0; i < n; i += kLanes) {
    const Vec place = hn::LoadU(kTag, at + i);
    Vec product = hn::Set(kTag, 1.0);
    for (Index j = 0; j < count; ++j) {
      hn::StoreU(hn::Mul(product, hn::Set(kTag, weights[j])), kTag, out + j * n + i);
      product = hn::Mul(product, hn::Sub(place, hn::Set(kTag, nodes[j])));
    }
    product = hn::Set(kTag, 1.0);
    for (Index j = count - 1; j >= 0; --j) {
      hn::StoreU(hn::Mul(product, hn::LoadU(kTag, out + j * n + i)), kTag, out + j * n + i);
      product = hn::Mul(product, hn::Sub(place, hn::Set(kTag, nodes[j])));
    }
  }
}

void inspect(const Inspection& in) {
  const Index nodes = in.nodes;
  const Index count = std::ssize(in.scale_nodes);
  const Vec zero = hn::Zero(kTag);
  const Vec huge = hn::Set(kTag, std::numeric_limits<double>::max());
  for (Index lane = 0; lane < kChunk; lane += kLanes) {
    const double* values = in.values + lane;
    Vec floor[kMaxSlabNodes];
    for (Index k = 0; k < count; ++k) {
      Vec largest = zero;
      for (Index c = 0; c < in.columns; ++c) {
        largest =
            hn::Max(largest, hn::Abs(hn::LoadU(kTag, values + (c * nodes + in.scale_nodes[k]) * kChunk)));
      }
      floor[k] = hn::Mul(largest, hn::Set(kTag, in.floor));
    }
    hn::StoreU(floor[0], kTag, in.floors + lane);
    hn::StoreU(floor[count - 1], kTag, in.floors + in.out_row + lane);
    // Where everything grows from nothing, so does the error of an interpolant that is exact at its start.
    const Vec early_floor = count > 1 ? hn::Mul(floor[1], hn::Set(kTag, 0.1)) : zero;
    for (Index c = 0; c < in.columns; ++c, values += nodes * kChunk) {
      Vec tail[2] = {zero, zero};
      for (Index j = 0; j < nodes; ++j) {
        const Vec value = hn::LoadU(kTag, values + j * kChunk);
        for (Index k = 0; k < 2; ++k)
          tail[k] = hn::MulAdd(value, hn::Set(kTag, in.tail_weights[2 * j + k]), tail[k]);
      }
      Vec previous = zero;
      Vec for_start = huge;
      Vec for_end = huge;
      Vec for_interpolation = huge;
      for (Index k = 0; k < count; ++k) {
        const Vec value = hn::LoadU(kTag, values + in.scale_nodes[k] * kChunk);
        const Vec size = hn::IfThenZeroElse(hn::Lt(hn::Mul(value, previous), zero), hn::Abs(value));
        const Vec scale = hn::Max(size, floor[k]);
        for_start = hn::Min(for_start, hn::Mul(scale, hn::Set(kTag, in.scale_weights[2 * k])));
        for_end = hn::Min(for_end, hn::Mul(scale, hn::Set(kTag, in.scale_weights[2 * k + 1])));
        for_interpolation = hn::Min(for_interpolation, k == 0 ? hn::Max(scale, early_floor) : scale);
        previous = value;
      }
      hn::StoreU(hn::Max(hn::Abs(tail[0]), hn::Abs(tail[1])), kTag, in.tail + c * in.out_row + lane);
      hn::StoreU(for_start, kTag, in.least.for_start + c * in.out_row + lane);
      hn::StoreU(for_end, kTag, in.least.for_end + c * in.out_row + lane);
      hn::StoreU(for_interpolation, kTag, in.least.for_interpolation + c * in.out_row + lane);
    }
  }
}

template <Index Count>
void contract_columns(const Contraction& in, Index first) {
  Vec sum[Count];
  for (Index c = 0; c < Count; ++c) sum[c] = hn::Zero(kTag);
  const Index column_size = in.nodes * kChunk;
  for (Index lane = 0; lane < in.panels * kChunk; lane += kLanes) {
    const double* values = in.values + lane / kChunk * in.panel_size + first * column_size + lane % kChunk;
    const Vec lane_weights = hn::LoadU(kTag, in.lane_weights + lane);
    for (Index j = 0; j < in.nodes; ++j) {
      const Vec weights = hn::Mul(lane_weights, hn::Set(kTag, in.node_weights[j]));
#pragma GCC unroll 13
      for (Index c = 0; c < Count; ++c) {
        sum[c] = hn::MulAdd(weights, hn::LoadU(kTag, values + c * column_size + j * kChunk), sum[c]);
      }
    }
  }
#pragma GCC unroll 13
  for (Index c = 0; c < Count; ++c) in.out[first + c] = hn::GetLane(hn::SumOfLanes(kTag, sum[c]));
}

void contract(const Contraction& in) {
  constexpr Index kTogether = 13;
  Index c = 0;
  for (; c + kTogether <= in.columns; c += kTogether) contract_columns<kTogether>(in, c);
  for (; c < in.columns; ++c) contract_columns<1>(in, c);
}

/// The sum over an even number of terms.
template <class Number>
HWY_INLINE void sum_terms(const PatchTerms::Orders* orders, Index count, const Number* coefficients,
                          const Number* first, const Number* second, Number* out) {
  constexpr hn::CappedTag<Number, kPatchColumns> kOwnTag;
  constexpr Index kStep = hn::MaxLanes(kOwnTag);
  constexpr Index kWidth = kPatchColumns / kStep;
  constexpr Index kParts = kWidth > 2 ? 1 : 2;
  hn::Vec<decltype(kOwnTag)> sum[kParts][kWidth];
#pragma GCC unroll 16
  for (Index i = 0; i < kParts * kWidth; ++i) sum[i / kWidth][i % kWidth] = hn::Zero(kOwnTag);
  for (const auto* end = orders + count; orders != end;) {
#pragma GCC unroll 2
    for (Index part = 0; part < kParts; ++part, ++orders) {
      const auto weight =
          hn::Mul(hn::Set(kOwnTag, first[(*orders)[0]]), hn::Set(kOwnTag, second[(*orders)[1]]));
#pragma GCC unroll 16
      for (Index w = 0; w < kWidth; ++w, coefficients += kStep)
        sum[part][w] = hn::MulAdd(weight, hn::LoadU(kOwnTag, coefficients), sum[part][w]);
    }
  }
#pragma GCC unroll 16
  for (Index w = 0; w < kWidth; ++w)
    hn::StoreU(kParts == 1 ? sum[0][w] : hn::Add(sum[0][w], sum[kParts - 1][w]), kOwnTag, out + w * kStep);
}

void sum_patch(const PatchTerms& patch, double first, double second, double* out) {
  std::array<std::array<double, kMaxSlabNodes + 1>, 2> wide;
  std::array<std::array<float, kMaxSlabNodes + 1>, 2> narrow;
  // Even and odd orders each have their own recurrence, which halves the wait.
  struct Pair {
    double even, odd, even_before, odd_before, factor;
  };
  std::array<Pair, 2> pairs;
  for (std::size_t d = 0; d < 2; ++d) {
    const double at = d == 0 ? first : second;
    pairs[d] = {1, at, 2 * at * at - 1, at, 4 * at * at - 2};
  }
  for (int k = 0; k <= patch.highest_order; k += 2) {
#pragma GCC unroll 2
    for (std::size_t d = 0; d < 2; ++d) {
      Pair& p = pairs[d];
      narrow[d][k] = static_cast<float>(wide[d][k] = p.even);
      narrow[d][k + 1] = static_cast<float>(wide[d][k + 1] = p.odd);
      p = {p.factor * p.even - p.even_before, p.factor * p.odd - p.odd_before, p.even, p.odd, p.factor};
    }
  }
  std::array<double, kPatchColumns> large;
  std::array<float, kPatchColumns> small;
  sum_terms(patch.orders, patch.large_count, patch.large, wide[0].data(), wide[1].data(), large.data());
  sum_terms(patch.orders + patch.large_count, patch.small_count, patch.small, narrow[0].data(),
            narrow[1].data(), small.data());
  constexpr hn::Rebind<float, Tag> kHalfTag;
  for (Index i = 0; i < kPatchColumns; i += kLanes) {
    hn::StoreU(hn::MulAdd(hn::PromoteTo(kTag, hn::LoadU(kHalfTag, &small[i])),
                          hn::LoadU(kTag, patch.scales + i), hn::LoadU(kTag, &large[i])),
               kTag, out + i);
  }
}

constexpr Simd kernels(const char* name) {
  return {
      name,         multiply_panels,     mix,       add_layers, square_series, add_pointwise, contract_points,
      weighted_max, raise_to_difference, logarithm, lagrange,   inspect,       judge,         contract,
      sum_patch};
}

}  // namespace partonflow::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace partonflow::detail {

std::vector<Simd> available_simd() {
  std::vector<Simd> sets;
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    sets.push_back(N_AVX3::kernels("avx512"));
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
    sets.push_back(N_AVX2::kernels("avx2"));
  }
#endif
#if HWY_TARGETS & HWY_SSE4
  if (__builtin_cpu_supports("sse4.2")) sets.push_back(N_SSE4::kernels("sse4"));
#endif
  sets.push_back(HWY_STATIC_DISPATCH(kernels)("baseline"));
  return sets;
}

const Simd& simd() {
  static const Simd chosen = [] {
    const std::vector<Simd> sets = available_simd();
    const char* wanted = std::getenv("PARTONFLOW_SIMD");
    for (const Simd& set : sets) {
      if (wanted != nullptr && std::string_view(wanted) == set.name) return set;
    }
    return sets.front();
  }();
  return chosen;
}

}  // namespace partonflow::detail
#endif
