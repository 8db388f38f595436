// De Florian, Sborlini and Rodrigo, arXiv:1512.00612.
#include "qcd/notation.hpp"
#include "qcd/qed/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::qed {
namespace {

// At order alpha alpha_s, without their colour factors. The first two are from a quark to itself and to its
// antiquark.
constexpr Kernel kSameQuark{[](X z) {
                              return -(1 + sq(z.x)) * z.over_x1 * z.l0 * (4 * z.l1 + 3) -
                                     poly(z.l0, 10 * z.x1, 3 + 7 * z.x, 1 + z.x);
                            },
                            {},
                            0.75 - 6 * kZeta2 + 12 * kZeta3};
constexpr Kernel kAntiquark{
    [](X z) { return 4 * (2 * z.x1 + (1 + z.x) * z.l0 + (1 + sq(z.x)) / (1 + z.x) * s2_function(z)); }};
constexpr Kernel kQuarkFromBoson{[](X z) {
  return poly(z.l0, 4 - 9 * z.x + 4 * z.l1, 4 * z.x - 1, 2 * z.x - 1) +
         (sq(z.x) + sq(z.x1)) * poly(z.l1 - z.l0, 10 - 4 * kZeta2, -4, 2);
}};
constexpr Kernel kBosonFromQuark{[](X z) {
  return poly(z.l0, -2.5 - 3.5 * z.x, 2 + 3.5 * z.x, z.x / 2 - 1) -
         z.l1 * (2 * z.x + (1 + sq(z.x1)) * z.over_x * (3 + z.l1));
}};
constexpr Kernel kBosonFromOtherBoson{[](X z) {
  return poly(z.l0, 4.0 / 3 * z.over_x + poly(z.x, -16, 8, 20.0 / 3), -6 - 10 * z.x, -2 - 2 * z.x);
}};

}  // namespace

Splitting splitting() {
  const detail::Splitting lowest = unpolarised::splitting_lo(1);
  const KernelSum one = sum_of(kIdentity);
  const KernelSum to_itself = (1 / kCF) * lowest.plus;
  return {.plus = {to_itself, kCF * (sum_of(kSameQuark) + sum_of(kAntiquark))},
          .minus = {to_itself, kCF * (sum_of(kSameQuark) - sum_of(kAntiquark))},
          .quark_from_photon = {kCA / kTR * lowest.qg, kCF * kCA * sum_of(kQuarkFromBoson)},
          .quark_from_gluon = {KernelSum(), kTR * sum_of(kQuarkFromBoson)},
          .photon_from_quark = {(1 / kCF) * lowest.gq, kCF * sum_of(kBosonFromQuark)},
          .gluon_from_quark = {KernelSum(), kCF * sum_of(kBosonFromQuark)},
          .photon_from_photon = {-2.0 / 3 * kCA * one, -kCF * kCA * one},
          .photon_from_gluon = {KernelSum(), kTR * sum_of(kBosonFromOtherBoson)},
          .gluon_from_photon = {KernelSum(), kCF * kCA * sum_of(kBosonFromOtherBoson)},
          .gluon_from_gluon = {KernelSum(), -kTR * one},
          .loss_to_lepton = -2.0 / 3 * one};
}

}  // namespace partonflow::detail::inline qcd::qed
