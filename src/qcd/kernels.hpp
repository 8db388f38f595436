#pragma once

#include "numerics/kernel.hpp"

// The forms in which each kind of distribution gives its formulas. The coupling is a = alpha_s / 2 pi.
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

/// One term of the step in the distributions at mu_f = m, with the coupling above the threshold.
struct Matching {
  int power = 0;         ///< Of a.
  KernelSum light = {};  ///< Each light quark to itself.
  KernelSum gq = {};
  KernelSum gg = {};
  KernelSum hq = {};  ///< The light singlet to the heavy q + qbar.
  KernelSum hg = {};
};

/// One order of a massless coefficient function at mu_r = mu_f = Q: the coefficient of
/// (alpha_s / 2 pi)^order. The last two are for one flavour q + qbar.
struct Coefficients {
  KernelSum plus;   ///< Acts on q + qbar.
  KernelSum minus;  ///< Acts on q - qbar.
  KernelSum singlet;
  KernelSum gluon;
};

}  // namespace partonflow::detail
