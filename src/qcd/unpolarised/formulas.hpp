#pragma once

#include "qcd/kernels.hpp"

// Unpolarised parton distributions.
namespace partonflow::detail::inline qcd::unpolarised {

Splitting splitting_lo(int nf);
Splitting splitting_nlo(int nf);
Splitting splitting_nnlo(int nf);
std::vector<Matching> matching(MassScheme scheme);
Matching intrinsic_matching();
Coefficients coefficients(Function function, int order, int nf);

/// With the gluon kernel as Miyama and Kumano print it, which is not the accepted one.
Splitting splitting_nlo_1995(int nf);

/// Parts of the NNLO kernels that other kinds share, as coefficients of (alpha_s / 4 pi)^3: that of the
/// non-singlet ones in nf^2, and the valence kernel less that of q - qbar.
KernelSum non_singlet_nf2(int nf);
KernelSum sea_nnlo(int nf);

}  // namespace partonflow::detail::inline qcd::unpolarised
