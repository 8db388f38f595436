// Vogelsang, hep-ph/9706511.
#include "qcd/notation.hpp"
#include "qcd/transversity/formulas.hpp"

namespace partonflow::detail::inline qcd::transversity {
namespace {

constexpr Kernel kQQ0{[](X /*z*/) { return -2 * kCF; }, {2 * kCF}, 1.5 * kCF};

/// 2x / (1 - x), times ln x.
double p_log(X z) { return 2 * z.x * z.over_x1 * z.l0; }

// The part that q + qbar and q - qbar share, in powers of nf. Its plus and delta terms are the unpolarised
// ones.
constexpr std::array kQQ1 = {Kernel{[](X z) {
                                      return sq(kCF) * (z.x1 - (1.5 + 2 * z.l1) * p_log(z)) +
                                             kCF * kCA / 2 *
                                                 (-z.x1 + (11.0 / 3 + z.l0) * p_log(z) - 2 * kCusp);
                                    },
                                    {kCF * kCA * kCusp},
                                    sq(kCF) * (3.0 / 8 - 3 * kZeta2 + 6 * kZeta3) +
                                        (17.0 / 12 + 22.0 / 3 * kZeta2 - 6 * kZeta3) * kCF* kCA / 2},
                             Kernel{[](X z) { return 2.0 / 3 * kCF * kTR * (10.0 / 3 - p_log(z)); },
                                    {-20.0 / 9 * kCF * kTR},
                                    -(1.0 / 6 + 4.0 / 3 * kZeta2) * kCF* kTR}};

constexpr Kernel kQuarkToAntiquark1{
    [](X z) { return -kCF * (kCF - kCA / 2) * (z.x1 + 4 * z.x / (1 + z.x) * s2_function(z)); }};

Splitting without_gluon(const KernelSum& plus, const KernelSum& minus) {
  return {plus, minus, minus, plus, {}, {}, {}};
}

}  // namespace

Splitting splitting_lo(int /*nf*/) { return without_gluon(sum_of(kQQ0), sum_of(kQQ0)); }

Splitting splitting_nlo(int nf) {
  const KernelSum shared = in_powers_of_nf(kQQ1, nf);
  return without_gluon(shared + sum_of(kQuarkToAntiquark1), shared - sum_of(kQuarkToAntiquark1));
}

}  // namespace partonflow::detail::inline qcd::transversity
