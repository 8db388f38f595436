// Those of g1: Zijlstra and van Neerven, Nucl. Phys. B417 (1994) 61, (A.4) and (A.5), with the erratum of
// 2007, as coefficients of alpha_s / 4 pi or its square.
#include "qcd/notation.hpp"
#include "qcd/polarised/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::polarised {
namespace {

constexpr Kernel kGluon1{[](X z) { return 4 * kTR * ((2 * z.x - 1) * (z.l1 - z.l0) + 3 - 4 * z.x); }};

/// Li2(-x) + ln x ln(1 + x)
double crossed_li2(X z) { return z.li2_minus + z.l0 * z.lp; }

constexpr Kernel kSinglet2{[](X z) {
  const double weight_three = 16 * ((z.l1 - z.l0) * z.li2 - Trilogarithms(z).li3 - kZeta2 * z.l0) +
                              8 * z.l0 * z.l1 * (z.l1 - 2 * z.l0) + 20.0 / 3 * cube(z.l0);
  return kCF * kTR *
         ((1 + z.x) * weight_three + z.x1 * poly(z.l1, 760.0 / 3, -88, 20) -
          32.0 / 3 * cube(1 + z.x) * z.over_x * crossed_li2(z) - 8 * (3 + z.x) * z.li2 -
          poly(z.x, 72, -40, 32.0 / 3) * kZeta2 +
          z.l0 * poly(z.l0, (476 - 52 * z.x) / 3 - 32 * (2 - z.x) * z.l1, poly(z.x, 50, -10, 16.0 / 3)));
}};

/// The functions of 1 + x that both colour factors share.
double crossed_weight_three(X z, const Trilogarithms& t) {
  return sq(1 + z.x) * (2 * t.s12_minus + z.lp * (2 * z.li2_minus + z.l0 * z.lp + kZeta2));
}

double gluon_abelian(X z, const Trilogarithms& t) {
  return (1 - 2 * z.x) * (32 * t.li3 - 8 * (2 * z.l1 + z.l0) * z.li2 - 24 * kZeta2 * z.l0 +
                          16 * z.l0 * z.l1 * (z.l1 - z.l0) + 10.0 / 3 * (cube(z.l0) - 2 * cube(z.l1))) -
         32 * crossed_weight_three(z, t) + 16 * sq((1 + z.x) * z.l0) * z.lp +
         32 * sq(z.x1) * z.l0 * z.li2_minus - 32 * poly(z.x, 1, -6, 1) * t.li3_minus +
         8 * poly(z.x, 1, -2, 4) * z.s12 - 8 * poly(z.x, 5, -26, -4) * kZeta3 +
         16.0 / 3 * (4 * z.over_x + poly(z.x, 0, 12, 13)) * crossed_li2(z) + (20 - 48 * z.x) * z.li2 -
         kZeta2 * (poly(z.x, 108, -144, -208.0 / 3) + 32 * sq(z.x) * z.l1) - (88 - 96 * z.x) * z.l0 * z.l1 +
         z.l1 * poly(z.l1, poly(z.x, -124, 104, 16), 54 - 72 * z.x) +
         poly(z.l0, 466 - 478 * z.x, poly(z.x, 416, -274, -48), poly(z.x, 123, -48, -104)) / 3;
}

double gluon_non_abelian(X z, const Trilogarithms& t) {
  return 16 * (1 + 2 * z.x) * (odd_trilogarithm(z) - z.l1 * crossed_li2(z) - z.l0 * z.li2) +
         16 * crossed_weight_three(z, t) + 8 * poly(z.x, 1, 2, -2) * z.s12 - 8 * (9 + 2 * z.x) * t.li3 -
         8 * poly(z.x, 1, 2, -1) * (2 * t.li3_minus - z.l0 * (z.l0 * z.lp + 2 * z.li2_minus)) -
         4 * poly(z.x, 3, 10, 4) * kZeta3 + (8 * (5 + 2 * z.x) * z.l1 - 24) * z.li2 -
         16.0 / 3 * (2 * z.over_x + poly(z.x, 6, 12, 11)) * crossed_li2(z) +
         kZeta2 * (8 * poly(z.x, 3, -10, 2) * z.l1 - 48 * z.l0 - poly(z.x, 144, -128, 176.0 / 3)) +
         8 * z.l0 * z.l1 * (3 * z.l1 - (4 + 2 * z.x) * z.l0 - 17 + 16 * z.x) +
         z.l1 * poly(z.l1, poly(z.x, -176, 212, -8), 48 - 56 * z.x, 4.0 / 3 * (2 * z.x - 1)) +
         poly(z.l0, 1420 - 1468 * z.x, poly(z.x, 944, -208, 24), poly(z.x, 270, -96, 88), 28 + 40 * z.x) / 3;
}

constexpr Kernel kGluon2{[](X z) {
  const Trilogarithms t(z);
  return kTR * (kCF * gluon_abelian(z, t) + kCA * gluon_non_abelian(z, t));
}};

}  // namespace

// The non-singlet ones are those of xF3, with q + qbar and q - qbar exchanged.
Coefficients coefficients(Function /*function*/, int order, int nf) {
  const Coefficients of_xf3 = unpolarised::coefficients(Function::xf3, order, nf);
  Coefficients c{of_xf3.minus, of_xf3.plus, {}, {}};
  if (order == 1) c.gluon = kOneLoop * sum_of(kGluon1);
  if (order == 2) {
    c.singlet = kTwoLoops * sum_of(kSinglet2);
    c.gluon = kTwoLoops * sum_of(kGluon2);
  }
  return c;
}

}  // namespace partonflow::detail::inline qcd::polarised
