#pragma once

#include "qcd/kinds.hpp"

namespace partonflow::detail::inline qcd {

/// What a matching away from the mass adds, at orders a and a^2.
struct MatchingLogarithms {
  explicit MatchingLogarithms(const KindEntry& kind);

  Matching first;           ///< a L
  Matching second;          ///< a^2 L
  Matching second_squared;  ///< a^2 L^2
};

/// All that count in a theory, by rising power of a. Only their kernels depend on the number of light
/// flavours.
std::vector<Matching> matching_terms(const Theory& theory, int nf = 3);

}  // namespace partonflow::detail::inline qcd
