#pragma once

#include <vector>

#include "numerics/kernel.hpp"

namespace partonflow::detail {

/// One order of the evolution kernels: the coefficient of (alpha_s / 2 pi)^(order + 1).
struct Splitting {
  KernelSum plus;     ///< Differences of q + qbar.
  KernelSum minus;    ///< Differences of q - qbar.
  KernelSum valence;  ///< The sum of all q - qbar.
  KernelSum qq;       ///< The singlet, summed over flavours.
  KernelSum qg;
  KernelSum gq;
  KernelSum gg;
};

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);
/// With the gluon kernel as Miyama and Kumano print it, which is not the accepted one.
Splitting splitting_nlo_1995(int nf);
Splitting splitting_nnlo(int nf);

/// Unpolarised and space-like, from LO up to `loops`.
std::vector<Splitting> splitting_functions(int nf, int loops);

}  // namespace partonflow::detail
