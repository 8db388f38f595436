// Buza, Matiounine, Smith and van Neerven, hep-ph/9612398, appendix B, at mu = m for a pole mass,
// as coefficients of (alpha_s / 4 pi)^2.
#include "qcd/unpolarised/formulas.hpp"

#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::unpolarised {
namespace {

// (B.4)
constexpr Kernel kLight{[](X z) {
                          return kCF * kTR *
                                 ((1 + sq(z.x)) * z.over_x1 * z.l0 * (20.0 / 9 + 2.0 / 3 * z.l0) +
                                  8.0 / 3 * z.x1 * z.l0 + 44.0 / 27 - 268.0 / 27 * z.x);
                        },
                        {224.0 / 27 * kCF * kTR},
                        (73.0 / 18 + 40 * kZeta2 / 9 - 8 * kZeta3 / 3) * kCF* kTR};

// (B.5)
constexpr Kernel kGQHeavy{[](X z) {
  const double odds = z.over_x - 1;
  return kCF * kTR *
         poly(z.l1, (448 * odds + 344 * z.x) / 27, 8.0 / 9 * (10 * odds + 8 * z.x),
              4.0 / 3 * (2 * odds + z.x));
}};

// (B.7)
constexpr Kernel kGGHeavy{[](X z) {
                            const double abelian = poly(z.l0, poly(z.x, 80, -48, -24) - 8 * z.over_x,
                                                        32 + 48 * z.x, 6 + 10 * z.x, 4.0 / 3 * (1 + z.x));
                            const double non_abelian =
                                poly(z.l0, (556 * z.over_x + poly(z.x, -628, 548, -700)) / 27,
                                     (52 + 88 * z.x) / 9, 4.0 / 3 * (1 + z.x)) -
                                4.0 / 3 * z.x * z.l1;
                            return kTR * (kCF * abelian + kCA * non_abelian);
                          },
                          {224.0 / 27 * kCA * kTR},
                          (10.0 / 9 * kCA - 15 * kCF) * kTR};

// (B.1)
constexpr Kernel kHQ{[](X z) {
  const double shifted_li2 = z.li2 - kZeta2;
  return kCF * kTR *
         ((1 + z.x) * (32 * z.s12 + 16 * z.l0 * shifted_li2 - 4.0 / 3 * cube(z.l0)) +
          (32.0 / 3 * z.over_x + poly(z.x, 8, -8, -32.0 / 3)) * shifted_li2 +
          poly(z.x, 2, 10, 16.0 / 3) * sq(z.l0) - poly(z.x, 56.0 / 3, 88.0 / 3, 448.0 / 9) * z.l0 -
          448.0 / 27 * z.over_x + poly(z.x, -4.0 / 3, -124.0 / 3, 1600.0 / 27));
}};

// Vogt's parametrisation of (B.3): hep-ph/0408244, (3.5).
constexpr Kernel kHG{[](X z) {
                       return -24.89 * z.over_x - 187.8 + 249.6 * z.x -
                              z.l0 * poly(z.l0, 93.68, 3.292 + 146.8 * z.l1, 1.556) -
                              z.l1 * poly(z.l1, 2.770, 0.400, 1.111);
                     },
                     {},
                     -0.006};

// From a heavy quark below its threshold, as coefficients of alpha_s / 2 pi: Ball et al.,
// arXiv:1510.00009, (20).
constexpr Kernel kHeavyFromHeavy{
    [](X z) { return kCF * (1 + z.x) * (1 + 2 * z.l1); }, {-2 * kCF, -4 * kCF}, 2 * kCF};
constexpr Kernel kGluonFromHeavy{[](X z) { return -kCF * (1 + sq(z.x1)) * z.over_x * (1 + 2 * z.l0); }};

}  // namespace

Matching intrinsic_matching() {
  return {.power = 1, .hh = sum_of(kHeavyFromHeavy), .gh = sum_of(kGluonFromHeavy)};
}

std::vector<Matching> matching(MassScheme scheme) {
  const Matching pole{2,
                      kTwoLoops * sum_of(kLight),
                      kTwoLoops * sum_of(kGQHeavy),
                      kTwoLoops * sum_of(kGGHeavy),
                      kTwoLoops * sum_of(kHQ),
                      kTwoLoops * sum_of(kHG)};
  return {scheme == MassScheme::pole ? pole : for_msbar_mass(pole, splitting_lo)};
}

}  // namespace partonflow::detail::inline qcd::unpolarised
