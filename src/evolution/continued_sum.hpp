#pragma once

#include <array>
#include <optional>

namespace partonflow::detail::inline evolution {

/// The last terms of a series, such as the integrals over equal steps in ln(1/x).
using LastTerms = std::array<double, 20>;

struct ContinuedSum {
  double value = 0;
  double error = 0;
};

/// The sum of all further terms, if they go on as a sum of a few exponentials (Prony's method). The terms may
/// change sign. Returns nothing if they do not fall.
std::optional<ContinuedSum> continued_sum(const LastTerms& terms);

}  // namespace partonflow::detail::inline evolution
