#pragma once

#include <span>
#include <vector>

namespace partonflow::detail::inline numerics {

/// Half a unit in the last digit that each number of a column was written with. Trailing zeros leave no
/// trace in a double, so the column's longest number shows its format, whether fixed or with an exponent.
std::vector<double> rounding_of(std::span<const double> column);

/// True if most are shorter than the longest, as round numbers are that someone chose.
bool are_round_numbers(std::span<const double> column);

/// Half a unit in the last of this many significant digits.
double rounding_at(double value, int digits);

}  // namespace partonflow::detail::inline numerics
