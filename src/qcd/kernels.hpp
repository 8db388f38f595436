#pragma once

#include <vector>

#include "numerics/kernel.hpp"
#include "partonflow/theory.hpp"
#include "qcd/constants.hpp"

// The forms in which each kind of distribution gives its formulas. The coupling is a = alpha_s / 2 pi.
namespace partonflow::detail::inline qcd {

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

/// One term of the step in the distributions at a threshold, with the coupling above it.
struct Matching {
  int power = 0;         ///< Of a.
  KernelSum light = {};  ///< Each light quark to itself.
  KernelSum gq = {};
  KernelSum gg = {};
  KernelSum hq = {};  ///< The light singlet to the heavy q + qbar.
  KernelSum hg = {};
  int logs = 0;       ///< The power of ln(mu_f^2 / m^2).
  KernelSum hh = {};  ///< An intrinsic heavy quark to itself, and to the gluon.
  KernelSum gh = {};
  // These start at a^3.
  KernelSum light_minus = {};  ///< For q - qbar, where that is not `light`.
  KernelSum qg = {};           ///< To the light singlet.
  KernelSum pure_singlet = {};
  KernelSum heavy_valence = {};  ///< The sum of the light q - qbar to the heavy one.
};

/// The term in a^2 for an MS-bar mass, from that for the pole mass. m(m) lies below the pole mass by 4 CF a
/// in ln m^2, over which one more flavour evolves at LO.
inline Matching for_msbar_mass(Matching matching, Splitting (*lowest_order)(int nf)) {
  const Splitting with = lowest_order(1);
  matching.hg = matching.hg - 4 * kCF * with.qg;
  matching.gg = matching.gg - 4 * kCF * (with.gg - lowest_order(0).gg);
  return matching;
}

/// Each belongs to one kind of distribution.
enum class Function { f2, fl, xf3, xg1, ee_transverse, ee_longitudinal, ee_asymmetric };

/// One order of a massless coefficient function at mu_r = mu_f = Q: the coefficient of
/// (alpha_s / 2 pi)^order.
struct Coefficients {
  KernelSum plus;     ///< Acts on q + qbar.
  KernelSum minus;    ///< Acts on q - qbar.
  KernelSum singlet;  ///< This and the next two are for one flavour that the boson couples to.
  KernelSum gluon;
  KernelSum valence = {};  ///< Acts on the sum of all q - qbar.
  /// Where the boson is absorbed by one quark line and emitted by another.
  KernelSum two_lines_quark = {};
  KernelSum two_lines_gluon = {};
};

}  // namespace partonflow::detail::inline qcd
