#pragma once

#include "qcd/kernels.hpp"

// Helicity distributions, in the MS-bar scheme of Matiounine, Smith and van Neerven, hep-ph/9803439.
namespace partonflow::detail::inline qcd::polarised {

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);
Splitting splitting_nnlo(int nf);
std::vector<Matching> matching(MassScheme scheme);
Coefficients coefficients(Function function, int order, int nf);

}  // namespace partonflow::detail::inline qcd::polarised
