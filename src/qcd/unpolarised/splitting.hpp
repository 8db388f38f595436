#pragma once

#include <vector>

#include "qcd/kernels.hpp"

namespace partonflow::detail {

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);
/// With the gluon kernel as Miyama and Kumano print it, which is not the accepted one.
Splitting splitting_nlo_1995(int nf);
Splitting splitting_nnlo(int nf);

/// Unpolarised and space-like, from LO up to `loops`.
std::vector<Splitting> splitting_functions(int nf, int loops);

}  // namespace partonflow::detail
