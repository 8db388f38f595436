#pragma once

#include "qcd/kernels.hpp"

// Unpolarised fragmentation functions.
namespace partonflow::detail::inline qcd::fragmentation {

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);
Splitting splitting_nnlo(int nf);
std::vector<Matching> matching(MassScheme scheme);
Coefficients coefficients(Function function, int order, int nf);

/// The term in a^order of the total e+e- cross section, over its lowest one.
double total_cross_section(int order, int nf);

}  // namespace partonflow::detail::inline qcd::fragmentation
