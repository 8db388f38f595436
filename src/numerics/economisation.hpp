#pragma once

#include <optional>

#include "numerics/series.hpp"

namespace partonflow::detail::inline numerics {

/// The polynomial of least degree that follows a function from 0 to `length`, within `tolerance` of its size.
/// It takes the function's series about the middle, and gives nothing if that does not reach the ends.
std::optional<Series> economised(const Series& about_middle, double length, double tolerance);

}  // namespace partonflow::detail::inline numerics
