#pragma once

#include "qcd/kernels.hpp"

// Unpolarised parton distributions at N3LO.
namespace partonflow::detail::inline qcd::n3lo {

/// The best estimate, and the two variations.
inline constexpr int kVariations = 3;

/// Throws InputError, with the card key.
void validate(const N3loKernels& choice);
/// The same if that set has no kernels for this nf.
Splitting splitting(int nf, const N3loKernels& choice);
Coefficients coefficients(Function function, int nf);

// For nf light flavours and a pole mass.
Matching matching_at_mass(int nf);
std::vector<Matching> matching_logarithms(int nf);

// The parts of `splitting`, as coefficients of (alpha_s / 4 pi)^4.
struct NonSinglet {
  KernelSum plus;
  KernelSum minus;
  KernelSum sea;  ///< The valence kernel less that of q - qbar.
};
struct Singlet {
  KernelSum pure_singlet;
  KernelSum qg;
  KernelSum gq;
  KernelSum gg;
};
NonSinglet non_singlet_2026(int nf);
NonSinglet non_singlet_2024(int nf, const N3loKernels& choice);
Singlet singlet(int nf, const N3loKernels& choice);

}  // namespace partonflow::detail::inline qcd::n3lo
