#include <fmt/core.h>

#include "partonflow/errors.hpp"
#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {

void validate(const N3loKernels& choice) {
  if (choice.set != N3loSet::of_2026 && choice.set != N3loSet::of_2024)
    throw InputError("this is no set of N3LO kernels; give 2026 or 2024", "theory.n3lo");
  for (const int variation :
       {choice.qq, choice.qg, choice.gq, choice.gg, choice.plus, choice.minus, choice.sea}) {
    if (variation < 0 || variation >= kVariations)
      throw InputError(fmt::format("a variation is {}; give 1 or 2, or 0 for their mean", variation),
                       "theory.n3lo");
  }
  if (choice.set == N3loSet::of_2026 && choice.plus + choice.minus + choice.sea > 0) {
    throw InputError(
        "the non-singlet kernels of the set 2026 are known, and have no variations; leave plus, minus and "
        "sea "
        "out, or give the set 2024",
        "theory.n3lo");
  }
}

Splitting splitting(int nf, const N3loKernels& choice) {
  const bool is_older = choice.set == N3loSet::of_2024;
  if (is_older && nf == 6) {
    throw InputError(
        "the N3LO kernels of the set 2024 end at five flavours; give theory.flavours.top: inf, keep below "
        "the "
        "top mass, or take the set 2026",
        "theory.n3lo");
  }
  const auto [plus, minus, sea] = is_older ? non_singlet_2024(nf, choice) : non_singlet_2026(nf);
  const auto [pure_singlet, qg, gq, gg] = singlet(nf, choice);
  return {.plus = kFourLoops * plus,
          .minus = kFourLoops * minus,
          .valence = kFourLoops * (minus + sea),
          .qq = kFourLoops * (plus + pure_singlet),
          .qg = kFourLoops * qg,
          .gq = kFourLoops * gq,
          .gg = kFourLoops * gg};
}

}  // namespace partonflow::detail::inline qcd::n3lo
