#pragma once

#include <array>

namespace partonflow::detail::inline qcd::massive {

inline constexpr int kTermsInRapidity = 22;
inline constexpr int kTermsInScale = 9;
inline constexpr double kUnitOfSeries = 1e-5;

/// Chebyshev coefficients, as [function and coupling][term in the scale][term in the rapidity].
using PairSeries = std::array<std::array<std::array<int, kTermsInRapidity>, kTermsInScale>, 4>;

extern const PairSeries kGluonSeries;
extern const PairSeries kSingletSeries;

}  // namespace partonflow::detail::inline qcd::massive
