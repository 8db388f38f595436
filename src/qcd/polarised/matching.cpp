// Bierenbaum, Bluemlein, De Freitas, Goedicke, Klein and Schoenwald, arXiv:2211.15337, at mu = m for a pole
// mass, as coefficients of (alpha_s / 4 pi)^2. The constants a_Qq and a_Qg are those of Buza, Matiounine,
// Smith and van Neerven, hep-ph/9608342, (A.4) and (A.2).
#include "qcd/notation.hpp"
#include "qcd/polarised/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::polarised {
namespace {

// (175)
constexpr Kernel kGQHeavy{[](X z) {
  return kCF * kTR * poly(z.l1, 32.0 / 27 * (11 - 4 * z.x), 8.0 / 9 * (4 + z.x), 4.0 / 3 * (2 - z.x));
}};

// (188)
constexpr Kernel kGGHeavy{[](X z) {
                            const double abelian =
                                poly(z.l0, 56 * z.x1, 36 + 12 * z.x, 10 - 2 * z.x, 4.0 / 3 * (1 + z.x));
                            const double non_abelian = poly(z.l0, (674 - 898 * z.x) / 27,
                                                            4.0 / 9 * (22 + z.x), 4.0 / 3 * (1 + z.x)) -
                                                       4.0 / 3 * z.x * z.l1;
                            return kTR * (kCF * abelian + kCA * non_abelian);
                          },
                          {224.0 / 27 * kCA * kTR},
                          (10.0 / 9 * kCA - 15 * kCF) * kTR};

// (138) and (141). The step from Larin's scheme is that for nf + 1 flavours less that for nf, so it counts
// once.
constexpr Kernel kHQ{[](X z) {
  const double shifted_li2 = z.li2 - kZeta2;
  const double larin = (1 + z.x) * (32 * z.s12 + 16 * z.l0 * shifted_li2 - 4.0 / 3 * cube(z.l0)) +
                       40 * z.x1 * shifted_li2 - poly(z.l0, 72 * z.x1, 12 + 60 * z.x, 2 - 6 * z.x);
  const double change_of_scheme = poly(z.l0, 16 * z.x1, 24 - 8 * z.x, 8 + 4 * z.x);
  return kCF * kTR * (larin + change_of_scheme);
}};

// (111): a_Qg and the term in zeta_2 together. Their signs make the odd moments rational, and give the limit
// of the massive coefficient function at large Q.
double hg_abelian(X z, const Trilogarithms& t) {
  return (2 * z.x - 1) * (8 * (kZeta3 + t.li3 - 3 * z.s12 - (z.l0 + z.l1) * z.li2) + 8 * kZeta2 * z.l0 +
                          4.0 / 3 * cube(z.l1) - 4 * z.l0 * sq(z.l1) + 2.0 / 3 * cube(z.l0)) -
         poly(z.x, 116, -48, -16) * z.li2 + poly(z.x, 44, -32, -8) * kZeta2 -
         poly(z.x, 72, -16, -8) * z.l0 * z.l1 + z.l1 * poly(z.l1, -64 + 60 * z.x, poly(z.x, 12, -8, -4)) -
         poly(z.l0, 22 - 46 * z.x, 16 + 50 * z.x, poly(z.x, 5, -8, -4));
}

double hg_non_abelian(X z, const Trilogarithms& t) {
  return (2 * z.x - 1) * (8 * (z.l1 * z.li2 - t.li3) - 4.0 / 3 * cube(z.l1)) +
         (2 * z.x + 1) * (8 * (z.l0 - 2 * z.lp) * z.li2_minus - 8 * t.li3_minus - 16 * t.s12_minus +
                          4 * z.lp * (sq(z.l0) - 2 * z.l0 * z.lp - 2 * kZeta2) - 4.0 / 3 * cube(z.l0)) +
         16 * (1 + z.x) * (4 * z.s12 + 2 * z.l0 * (z.li2 - kZeta2) + z.li2_minus + z.l0 * z.lp) -
         16 * z.x1 * kZeta3 + poly(z.x, 100, -112, -8) * z.li2 - poly(z.x, 84, -96, -4) * kZeta2 -
         4 * z.x * (4 + z.x) * z.l0 * z.l1 + z.l1 * (4 - poly(z.x, 10, -8, -2) * z.l1) -
         poly(z.l0, 204 - 212 * z.x, 56 + 148 * z.x, 6 + 2 * sq(z.x));
}

constexpr Kernel kHG{[](X z) {
  const Trilogarithms t(z);
  return kTR * (kCF * hg_abelian(z, t) + kCA * hg_non_abelian(z, t));
}};

}  // namespace

std::vector<Matching> matching(MassScheme scheme) {
  const Matching pole{2,
                      unpolarised::matching(MassScheme::pole).front().light,
                      kTwoLoops * sum_of(kGQHeavy),
                      kTwoLoops * sum_of(kGGHeavy),
                      kTwoLoops * sum_of(kHQ),
                      kTwoLoops * sum_of(kHG)};
  return {scheme == MassScheme::pole ? pole : for_msbar_mass(pole, splitting_lo)};
}

}  // namespace partonflow::detail::inline qcd::polarised
