#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "evolution/input_checks.hpp"

// What tables, BF1's data files and sets share: functions of x that are known at knots.
namespace partonflow::detail::inline sets {

struct Knot {
  double x = 0;
  std::vector<double> values;
  std::size_t line = 0;
};

/// Continues a function from its last two knots to zero at x = 1, as a power of 1 - x.
double continued_to_one(double x, double x_before, double before, double x_last, double last);
/// Throws InputError if the knots end too early for that. Returns a warning, or nothing if they reach 1.
std::string continuation_warning(const std::string& source, double x_last);

/// The rows by rising x, without any at x = 0. Throws InputError, with the line, for a repeated or impossible
/// x, or for too few rows.
std::vector<Knot> sorted_rows(std::vector<Knot> rows, const std::string& source);

}  // namespace partonflow::detail::inline sets
