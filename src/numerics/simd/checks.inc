// The accuracy check. A part of numerics/simd.cpp, and so compiled once for each instruction set.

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
