#include "sets/tabulated.hpp"

#include <fmt/core.h>

#include <cmath>

#include "text/text.hpp"

namespace partonflow::detail::inline sets {

double continued_to_one(double x, double x_before, double before, double x_last, double last) {
  const double ratio = before == 0 ? 0 : last / before;
  const double power = ratio > 0 ? std::log(ratio) / std::log((1 - x_last) / (1 - x_before)) : 1;
  return last * std::pow((1 - x) / (1 - x_last), std::clamp(power, 1.0, 30.0));
}

std::string continuation_warning(const std::string& source, double x_last) {
  constexpr double kEarliestEnd = 0.9;
  if (x_last < kEarliestEnd) {
    throw InputError(
        fmt::format("{}: x ends at {}, but evolution needs all larger x too; add rows up to x = 1 "
                    "(is the file cut off?)",
                    source, x_last));
  }
  if (x_last >= 1) return {};
  return fmt::format("{}: x ends at {:.6g}; above that the input is continued as a power of 1 - x", source,
                     x_last);
}

std::vector<Knot> sorted_rows(std::vector<Knot> rows, const std::string& source) {
  std::ranges::stable_sort(rows, {}, &Knot::x);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].x < 0 || rows[i].x > 1) {
      throw error_at(source, rows[i].line, fmt::format("x is {}; it must lie between 0 and 1", rows[i].x));
    }
    if (i > 0 && rows[i].x <= rows[i - 1].x * (1 + 1e-13)) {
      throw error_at(source, rows[i].line,
                     fmt::format("x = {} is also on line {}; keep one of the rows, or write more digits",
                                 rows[i].x, rows[i - 1].line));
    }
  }
  std::erase_if(rows, [](const Knot& knot) { return knot.x == 0; });
  if (rows.size() < 4)
    throw InputError(fmt::format("{}: there are {} rows with x > 0; give at least 4", source, rows.size()));
  return rows;
}

}  // namespace partonflow::detail::inline sets
