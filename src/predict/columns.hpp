#pragma once

#include "predict/tabulation.hpp"

namespace partonflow::detail::inline predict {

/// The columns of a tabulation, as [point][column]. Formulas wrap the variables that they read. It keeps a
/// reference to the tabulation. Throws InputError beyond the limits of size.
SharedPrediction columns_of(const Tabulation& tabulation, const Subjects& subjects);

inline constexpr std::size_t kMostTabulatedValues = 30'000'000;

}  // namespace partonflow::detail::inline predict
