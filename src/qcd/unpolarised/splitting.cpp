// LO and NLO kernels. Equation numbers are those of Miyama and Kumano, hep-ph/9508246.
#include "qcd/unpolarised/formulas.hpp"

#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::unpolarised {
namespace {

constexpr double kPi2 = kPi * kPi;

// (B.1)
constexpr Kernel kQQ0{[](X z) { return -kCF * (1 + z.x); }, {2 * kCF}, 1.5 * kCF};
constexpr Kernel kQG0{[](X z) { return 2 * kTR * (sq(z.x) + sq(z.x1)); }};
constexpr Kernel kGQ0{[](X z) { return kCF * (1 + sq(z.x1)) * z.over_x; }};
constexpr std::array kGG0 = {
    Kernel{[](X z) { return 2 * kCA * (z.over_x - 2 + z.x * z.x1); }, {2 * kCA}, 11 * kCA / 6},
    Kernel{nullptr, {}, -2 * kTR / 3}};

// (B.5), without the plus parts.
double p_f(X z) {
  return -2 * (1 + sq(z.x)) * z.over_x1 * z.l0 * z.l1 - (3 * z.over_x1 + 2 * z.x) * z.l0 -
         (1 + z.x) * sq(z.l0) / 2 - 5 * z.x1;
}

double p_g(X z) {
  return (1 + sq(z.x)) * z.over_x1 * (sq(z.l0) + 11.0 / 3 * z.l0) - kCusp * (1 + z.x) + 2 * (1 + z.x) * z.l0 +
         40.0 / 3 * z.x1;
}
double p_nf(X z) { return 2.0 / 3 * (-(1 + sq(z.x)) * z.over_x1 * z.l0 + 5.0 / 3 * (1 + z.x) - 2 * z.x1); }
double p_a(X z) { return 2 * (1 + sq(z.x)) / (1 + z.x) * s2_function(z) + 2 * (1 + z.x) * z.l0 + 4 * z.x1; }

// (B.4): the part that q + qbar and q - qbar share, and the part whose sign tells them apart.
constexpr std::array kNonSinglet1 = {Kernel{[](X z) { return sq(kCF) * p_f(z) + kCF * kCA / 2 * p_g(z); },
                                            {kCF * kCA * kCusp},
                                            sq(kCF) * (3.0 / 8 - kPi2 / 2 + 6 * kZeta3) +
                                                kCF* kCA / 2 * (17.0 / 12 + 11 * kPi2 / 9 - 6 * kZeta3)},
                                     Kernel{[](X z) { return kCF * kTR * p_nf(z); },
                                            {-20.0 / 9 * kCF * kTR},
                                            -kCF* kTR*(1.0 / 6 + 2 * kPi2 / 9)}};
constexpr Kernel kQuarkToAntiquark1{[](X z) { return kCF * (kCF - kCA / 2) * p_a(z); }};

// (B.9), without the plus and delta parts.
double f_qq(X z) {
  return 20.0 / 9 * z.over_x + poly(z.x, -2, 6, -56.0 / 9) + poly(z.x, 1, 5, 24.0 / 9) * z.l0 -
         (1 + z.x) * sq(z.l0);
}
double f_qg1(X z) {
  return -40.0 / 9 * z.over_x + poly(z.x, 4, -50, 436.0 / 9) - poly(z.x, 2, 16, 88.0 / 3) * z.l0 +
         (2 + 4 * z.x) * sq(z.l0) + 8 * z.x * z.x1 * z.l1 + poly(z.x, 2, -4, 4) * (sq(z.l1) - kPi2 / 6) -
         4 * poly(z.x, 1, 2, 2) * j_function(z);
}
double f_qg2(X z) {
  return poly(z.x, -14, 29, -20) + poly(z.x, -3, 4, -8) * z.l0 - poly(z.x, 1, -2, 4) * sq(z.l0) -
         8 * z.x * z.x1 * z.l1 + poly(z.x, 2, -4, 4) * (-sq(z.l1) + 2 * z.l0 * z.l1 + kPi2 / 3);
}
double f_gq1(X z) {
  return 2.5 + 3.5 * z.x - (2 + 3.5 * z.x) * z.l0 + (1 - z.x / 2) * sq(z.l0) +
         (6 * z.over_x - 6 + 5 * z.x) * z.l1 + (2 * z.over_x - 2 + z.x) * sq(z.l1);
}
double f_gq2(X z) {
  return -z.over_x - poly(z.x, 19.0 / 9, 37.0 / 9, 44.0 / 9) + poly(z.x, 12, 5, 8.0 / 3) * z.l0 -
         (2 + z.x) * sq(z.l0) - 1.0 / 3 * (22 * z.over_x - 22 + 17 * z.x) * z.l1 -
         (2 * z.over_x - 2 + z.x) * (sq(z.l1) - 2 * z.l0 * z.l1 - kPi2 / 6) +
         (4 * z.over_x + 4 + 2 * z.x) * j_function(z);
}
double f_gq3(X z) {
  return 40.0 / 9 * (z.over_x - 1) + 32.0 / 9 * z.x + 4.0 / 3 * (2 * z.over_x - 2 + z.x) * z.l1;
}
double f_gg1(X z) {
  return -2.0 / 9 * (23 * z.over_x + poly(z.x, -29, 19, -23)) - 4.0 / 3 * (1 + z.x) * z.l0;
}
double f_gg2(X z) {
  return 4.0 / 3 * z.over_x + poly(z.x, -16, 8, 20.0 / 3) - (6 + 10 * z.x) * z.l0 - 2 * (1 + z.x) * sq(z.l0);
}
double f_gg3_as_printed(X z) {
  const double over_plus = 1 / (1 + z.x);
  return -8.0 / 9 - z.x / 18 - poly(z.x, 47.0 / 6, -25.0 / 6, 44.0 / 3) * z.l0 +
         (z.over_x1 + over_plus + poly(z.x, 1.25, 6, -2)) * sq(z.l0) +
         (-5.5 * z.over_x + 3.5 + 3.25 * z.x) * z.l1 + (-5 * z.over_x + 5 + 2 * z.x) * sq(z.l1) / 4 -
         (4 * z.over_x1 + 4 * z.over_x + poly(z.x, -5, 7, -4)) * z.l0 * z.l1 - (1 + z.x) * z.li2 +
         4 * (over_plus - z.over_x - poly(z.x, 2, 1, 1)) * j_function(z) -
         kPi2 / 3 * (z.over_x + poly(z.x, -1, 2, -1));
}

// Furmanski and Petronzio, Phys. Lett. B97 (1980) 437.
double f_gg3(X z) {
  const double p_regular = z.over_x - 2 + z.x * z.x1;
  const double p_crossed = 1 / (1 + z.x) - z.over_x - 2 - z.x * (1 + z.x);
  return 13.5 * z.x1 + 67.0 / 9 * (sq(z.x) - z.over_x) - poly(z.x, 25.0 / 3, -11.0 / 3, 44.0 / 3) * z.l0 +
         4 * (1 + z.x) * sq(z.l0) + 2 * p_crossed * s2_function(z) + kCusp * p_regular +
         (sq(z.l0) - 4 * z.l0 * z.l1) * (z.over_x1 + p_regular);
}

// (B.3)
constexpr Kernel kPureSinglet1{[](X z) { return 2 * kCF * kTR * f_qq(z); }};
constexpr Kernel kQG1{[](X z) { return -kCA * kTR * f_qg1(z) - kCF * kTR * f_qg2(z); }};
constexpr std::array kGQ1 = {Kernel{[](X z) { return -sq(kCF) * f_gq1(z) - kCF * kCA * f_gq2(z); }},
                             Kernel{[](X z) { return -kCF * kTR * f_gq3(z); }}};
constexpr Kernel kGG1PerFlavour{[](X z) { return kCA * kTR * f_gg1(z) + kCF * kTR * f_gg2(z); },
                                {-20.0 / 9 * kCA * kTR},
                                -4.0 / 3 * kCA* kTR - kCF* kTR};
constexpr Kernel kGG1{
    [](X z) { return sq(kCA) * f_gg3(z); }, {sq(kCA) * kCusp}, sq(kCA) * (3 * kZeta3 + 8.0 / 3)};
constexpr Kernel kGG1AsPrinted{[](X z) { return sq(kCA) * f_gg3_as_printed(z); }, kGG1.plus, kGG1.delta};

Splitting nlo_with(const Kernel& gluon, int nf) {
  const KernelSum shared = in_powers_of_nf(kNonSinglet1, nf);
  const KernelSum plus = shared + sum_of(kQuarkToAntiquark1);
  const KernelSum minus = shared - sum_of(kQuarkToAntiquark1);
  return {.plus = plus,
          .minus = minus,
          .valence = minus,
          .qq = plus + nf * sum_of(kPureSinglet1),
          .qg = nf * sum_of(kQG1),
          .gq = in_powers_of_nf(kGQ1, nf),
          .gg = sum_of(gluon) + nf * sum_of(kGG1PerFlavour)};
}

}  // namespace

Splitting splitting_lo(int nf) {
  const KernelSum quark = sum_of(kQQ0);
  return {quark, quark, quark, quark, nf * sum_of(kQG0), sum_of(kGQ0), in_powers_of_nf(kGG0, nf)};
}

Splitting splitting_nlo(int nf) { return nlo_with(kGG1, nf); }
Splitting splitting_nlo_1995(int nf) { return nlo_with(kGG1AsPrinted, nf); }

}  // namespace partonflow::detail::inline qcd::unpolarised
