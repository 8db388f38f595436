#include "qcd/unpolarised/formulas.hpp"

#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::unpolarised {
namespace {

// Everything below is a coefficient of alpha_s / 4 pi or its square.
// NLO: Miyama and Kumano, hep-ph/9508246, (C.2) to (C.5), with FL = F2 - 2 xF1.
double f_q(X z) {
  return (1 + z.x) * (1.5 - 2 * z.l1) + (9 + 5 * z.x) / 2 - 2 * (1 + sq(z.x)) * z.over_x1 * z.l0;
}
constexpr Kernel kF2Quark1{[](X z) { return kCF * f_q(z); }, {-3 * kCF, 4 * kCF}, -(9 + 4 * kZeta2) * kCF};
constexpr Kernel kF3Quark1{[](X z) { return kCF * (f_q(z) - 2 - 2 * z.x); }, kF2Quark1.plus, kF2Quark1.delta};
constexpr Kernel kFLQuark1{[](X z) { return 4 * kCF * z.x; }};
constexpr Kernel kF2Gluon1{
    [](X z) { return 4 * kTR * (poly(z.x, 1, -2, 2) * (z.l1 - z.l0) + 8 * z.x * z.x1 - 1); }};
constexpr Kernel kFLGluon1{[](X z) { return 16 * kTR * z.x * z.x1; }};

// NNLO non-singlet: the parametrisations of van Neerven and Vogt, hep-ph/9907472, section 3.
constexpr decltype(Kernel::plus) kSoft = {188.64, -31.105, -61.3333, 14.2222};
constexpr decltype(Kernel::plus) kSoftPerFlavour = {6.3489, -8.5926, 1.77778};

constexpr Kernel kF2Plus2{[](X z) {
                            return -69.59 - 1008 * z.x + z.l0 * poly(z.l0, 5.986, -17.08, -2.835) +
                                   z.l1 * poly(z.l1, -660.7, 71.08, -17.19) +
                                   z.l0 * z.l1 * (95.09 * z.l0 - 174.8 * z.l1);
                          },
                          kSoft, -338.046};
constexpr Kernel kF2Minus2{[](X z) {
                             return -84.18 - 1010 * z.x + z.l0 * poly(z.l0, -1.235, -19.56, -3.748) +
                                    z.l1 * poly(z.l1, -663.0, 71.08, -17.19) +
                                    z.l0 * z.l1 * (80.41 * z.l0 - 192.4 * z.l1);
                           },
                           kSoft, -337.994};
constexpr Kernel kF2PerFlavour2{[](X z) {
                                  return -5.691 - 37.91 * z.x + z.l0 * (5.770 + 2.244 * z.l0) +
                                         z.l1 * (22.95 - 1.707 * z.l1) + z.l0 * z.l1 * (17.97 + 3.036 * z.l0);
                                },
                                kSoftPerFlavour, 46.8405};

constexpr Kernel kFLPlus2{[](X z) {
                            return -40.41 + 97.48 * z.x + z.l0 * (-14.85 + (26.56 * z.x - 0.031) * z.l0) +
                                   z.l1 * (-55.79 + 13.62 * z.l1 - 150.5 * z.l0);
                          },
                          {},
                          -0.164};
constexpr Kernel kFLMinus2{[](X z) {
                             return -52.27 + 100.8 * z.x + z.l0 * (-22.21 + (23.29 * z.x - 0.043) * z.l0) +
                                    z.l1 * (-59.12 + 13.30 * z.l1 - 141.7 * z.l0);
                           },
                           {},
                           -0.150};
constexpr Kernel kFLPerFlavour2{[](X z) { return 16.0 / 27 * (6 + z.x * (6 * z.l1 - 12 * z.l0 - 25)); }};

constexpr Kernel kF3Minus2{[](X z) {
                             return -206.1 - 576.8 * z.x - z.l0 * poly(z.l0, 67.60, 33.31, 3.922) +
                                    z.l1 * poly(z.l1, -409.6, 94.61 - 147.9 * z.l0, -15.20);
                           },
                           kSoft, -338.635};
constexpr Kernel kF3Plus2{[](X z) {
                            return -242.9 - 467.2 * z.x - z.l0 * poly(z.l0, 79.14, 30.14, 3.049) +
                                   z.l1 * poly(z.l1, -396.1, 94.61 - 92.43 * z.l0, -15.20);
                          },
                          kSoft, -338.683};
constexpr Kernel kF3PerFlavour2{[](X z) {
                                  return -6.337 - 14.97 * z.x + z.l0 * (8.683 + 2.207 * z.l0 + 9.684 * z.l1) +
                                         z.l1 * poly(z.l1, 25.00, -0.808, 0.042);
                                },
                                kSoftPerFlavour, 46.857};

// NNLO singlet: van Neerven and Vogt, hep-ph/0006154, section 4.
constexpr Kernel kF2Singlet2{[](X z) {
  return 5.290 * (z.over_x - 1) + z.l0 * poly(z.l0, 39.78, -2.086, 4.310) - 0.101 * z.x1 * cube(z.l1) +
         z.l0 * z.l1 * (30.23 - (24.75 - 13.80 * z.x) * z.l0);
}};
constexpr Kernel kF2Gluon2{[](X z) {
                             return z.over_x * (11.90 + 1494 * z.l1) +
                                    poly(z.l0, 392.4, -284.8, -59.48, 5.319) +
                                    z.l1 * poly(z.l1, -1483, -24.00, 6.445 + 209.4 * z.x1) -
                                    z.l0 * z.l1 * (724.1 * z.l0 + 871.8 * z.l1);
                           },
                           {},
                           -0.28};
constexpr Kernel kFLSinglet2{[](X z) {
  return (15.94 - 5.212 * z.x) * sq(z.x1) * z.l1 + (0.421 + 1.520 * z.x) * sq(z.l0) + 28.09 * z.x1 * z.l0 +
         (19.27 - 2.370 * z.over_x) * cube(z.x1);
}};
constexpr Kernel kFLGluon2{[](X z) {
  return z.x1 * (z.l1 * (864.8 + (94.74 - 49.20 * z.x) * z.l1) + 39.66 * z.l0 - 5.333 * z.over_x) +
         z.x * z.l0 * (1161 * z.l1 + 60.06 * z.l0);
}};

Coefficients nlo(const Kernel& quark, const KernelSum& gluon) {
  return {kOneLoop * sum_of(quark), kOneLoop * sum_of(quark), {}, kOneLoop * gluon};
}

Coefficients nnlo(const Kernel& plus, const Kernel& minus, const KernelSum& nf_part, const KernelSum& singlet,
                  const KernelSum& gluon) {
  return {kTwoLoops * (sum_of(plus) + nf_part), kTwoLoops * (sum_of(minus) + nf_part), kTwoLoops * singlet,
          kTwoLoops * gluon};
}

}  // namespace

Coefficients coefficients(Function function, int order, int nf) {
  if (order == 0) {
    const KernelSum quark = function == Function::fl ? KernelSum{} : sum_of(kIdentity);
    return {quark, quark, {}, {}};
  }
  if (order == 3) return n3lo::coefficients(function, nf);
  if (function == Function::f2) {
    if (order == 1) return nlo(kF2Quark1, sum_of(kF2Gluon1));
    return nnlo(kF2Plus2, kF2Minus2, nf * sum_of(kF2PerFlavour2), sum_of(kF2Singlet2), sum_of(kF2Gluon2));
  }
  if (function == Function::fl) {
    if (order == 1) return nlo(kFLQuark1, sum_of(kFLGluon1));
    return nnlo(kFLPlus2, kFLMinus2, nf * sum_of(kFLPerFlavour2), sum_of(kFLSinglet2), sum_of(kFLGluon2));
  }
  if (order == 1) return nlo(kF3Quark1, {});
  return nnlo(kF3Plus2, kF3Minus2, nf * sum_of(kF3PerFlavour2), {}, {});
}

}  // namespace partonflow::detail::inline qcd::unpolarised
