#include "numerics/rounding.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace partonflow::detail::inline numerics {
namespace {

constexpr int kMostDigits = 15;

struct Decimal {
  int digits = 0;
  int exponent = 0;
};

/// The shortest decimal that gives this double.
Decimal shortest_decimal(double value) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.begin(), text.end(), std::abs(value), std::chars_format::scientific).ptr;
  const char* mark = std::find(text.begin(), end, 'e');
  Decimal decimal{std::clamp(static_cast<int>(mark - text.begin()) - 1, 1, kMostDigits)};
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, decimal.exponent);
  return decimal;
}

}  // namespace

std::vector<double> rounding_of(std::span<const double> column) {
  std::vector<int> exponents(column.size());
  int digits = 0;
  int finest_place = std::numeric_limits<int>::max();
  for (std::size_t i = 0; i < column.size(); ++i) {
    if (column[i] == 0) continue;
    const Decimal decimal = shortest_decimal(column[i]);
    exponents[i] = decimal.exponent;
    digits = std::max(digits, decimal.digits);
    finest_place = std::min(finest_place, decimal.exponent + 1 - decimal.digits);
  }
  std::vector<double> rounding(column.size());
  double half_unit = 0;
  for (int i = 0, known = std::numeric_limits<int>::max(); i < std::ssize(column) && digits > 0; ++i) {
    const int place = column[i] == 0 ? finest_place : std::max(finest_place, exponents[i] + 1 - digits);
    if (place != known) half_unit = 0.5 * std::pow(10.0, known = place);
    rounding[i] = half_unit;
  }
  return rounding;
}

bool are_round_numbers(std::span<const double> column) {
  std::vector<int> digits;
  for (const double value : column) digits.push_back(shortest_decimal(value).digits);
  return 5 * std::ranges::count(digits, std::ranges::max(digits)) < 2 * std::ssize(digits);
}

double rounding_at(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return 0;
  return 0.5 * std::pow(10.0, shortest_decimal(value).exponent + 1 - digits);
}

}  // namespace partonflow::detail::inline numerics
