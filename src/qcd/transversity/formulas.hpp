#pragma once

#include "qcd/kernels.hpp"

// Transversity distributions. There is no gluon, and so no matching at these orders.
namespace partonflow::detail::inline qcd::transversity {

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);

}  // namespace partonflow::detail::inline qcd::transversity
