// Interpolation. A part of numerics/simd.cpp, and so compiled once for each instruction set.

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
