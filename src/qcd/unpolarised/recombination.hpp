#pragma once

#include "numerics/kernel.hpp"

namespace partonflow::detail::inline qcd {

/// The Mueller-Qiu terms, with G = xg and H the higher-twist gluon:
///   L_g = alpha_s gluon * G^2,    L_q = alpha_s quark * G^2 + higher_twist * H   (for one q + qbar).
struct RecombinationKernels {
  KernelSum gluon;
  KernelSum quark;
  KernelSum higher_twist;
};

RecombinationKernels mueller_qiu();

/// S = K / (pi R^2) A^(1/3) in GeV^2, the strength of those terms.
double recombination_strength(double radius_fm, int mass_number);

}  // namespace partonflow::detail::inline qcd
