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
namespace partonflow::detail::inline numerics::HWY_NAMESPACE {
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

#include "numerics/simd/checks.inc"
#include "numerics/simd/interpolation.inc"
#include "numerics/simd/products.inc"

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

void add_pointwise(const double* a, const double* b, double* out, Index n) {
  for (Index i = 0; i < n; i += kLanes) {
    hn::StoreU(hn::MulAdd(hn::LoadU(kTag, a + i), hn::LoadU(kTag, b + i), hn::LoadU(kTag, out + i)), kTag,
               out + i);
  }
}

constexpr Simd kernels(const char* name) {
  return {name,          multiply_panels,
          mix,           multiply_sparse,
          add_layers,    square_series,
          add_pointwise, contract_points,
          weighted_max,  raise_to_difference,
          logarithm,     lagrange,
          inspect,       judge,
          contract,      sum_patch};
}

}  // namespace partonflow::detail::inline numerics::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace partonflow::detail::inline numerics {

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

}  // namespace partonflow::detail::inline numerics
#endif
