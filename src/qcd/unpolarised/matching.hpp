#pragma once

#include "numerics/kernel.hpp"
#include "partonflow/theory.hpp"

namespace partonflow::detail {

/// The step in the distributions at mu_f = m, as the coefficient of (alpha_s / 2 pi)^2 above the threshold.
struct Matching {
  KernelSum light;  ///< Each light quark to itself.
  KernelSum gq;
  KernelSum gg;
  KernelSum hq;  ///< The light singlet to the heavy q + qbar.
  KernelSum hg;
};

Matching matching_nnlo(MassScheme scheme);

}  // namespace partonflow::detail
