// LO and NLO kernels: Mertig and van Neerven, hep-ph/9506451, in the form of Vogelsang, hep-ph/9603366.
#include "qcd/notation.hpp"
#include "qcd/polarised/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::polarised {
namespace {

double p_qg(double x) { return 2 * x - 1; }
double p_gq(double x) { return 2 - x; }
/// Without its 1 / (1 - x).
double p_gg(double x) { return 1 - 2 * x; }

constexpr Kernel kQG0{[](X z) { return 2 * kTR * p_qg(z.x); }};
constexpr Kernel kGQ0{[](X z) { return kCF * p_gq(z.x); }};
constexpr std::array kGG0 = {Kernel{[](X z) { return 2 * kCA * p_gg(z.x); }, {2 * kCA}, 11 * kCA / 6},
                             Kernel{nullptr, {}, -2 * kTR / 3}};

constexpr Kernel kPureSinglet1{
    [](X z) { return 2 * kCF * kTR * (z.x1 - (1 - 3 * z.x) * z.l0 - (1 + z.x) * sq(z.l0)); }};

constexpr Kernel kQG1{[](X z) {
  const double abelian = -22 + 27 * z.x - 9 * z.l0 + 8 * z.x1 * z.l1 +
                         p_qg(z.x) * (2 * sq(z.l1) - 4 * z.l1 * z.l0 + sq(z.l0) - 4 * kZeta2);
  const double non_abelian = 24 - 22 * z.x - 8 * z.x1 * z.l1 + (2 + 16 * z.x) * z.l0 -
                             2 * p_qg(z.x) * (sq(z.l1) - kZeta2) -
                             p_qg(-z.x) * (2 * s2_function(z) - 3 * sq(z.l0));
  return kTR * (kCF * abelian + kCA * non_abelian);
}};

constexpr std::array kGQ1 = {
    Kernel{[](X z) {
      const double abelian =
          -0.5 - (2 - z.x / 2) * z.l0 - p_gq(-z.x) * z.l1 + p_gq(z.x) * (sq(z.l0) / 2 - sq(z.l1) - 4);
      const double non_abelian = (41 + 35 * z.x) / 9 + (4 - 13 * z.x) * z.l0 + (10 + z.x) / 3 * z.l1 +
                                 p_gq(-z.x) * (1.5 * sq(z.l0) - s2_function(z)) +
                                 p_gq(z.x) * (sq(z.l1) - 2 * z.l1 * z.l0 - kZeta2);
      return kCF * (kCF * abelian + kCA * non_abelian);
    }},
    Kernel{[](X z) { return -kCF * kTR * (4.0 / 9 * (z.x + 4) + 4.0 / 3 * p_gq(z.x) * z.l1); }}};

constexpr std::array kGG1 = {
    Kernel{[](X z) {
             return sq(kCA) * (-9.5 * z.x1 + (29 - 67 * z.x) / 3 * z.l0 + 4 * (1 + z.x) * sq(z.l0) -
                               2 * (1 / (1 + z.x) + p_gg(-z.x)) * s2_function(z) + kCusp * p_gg(z.x) +
                               (sq(z.l0) - 4 * z.l0 * z.l1) * (z.over_x1 + p_gg(z.x)));
           },
           {sq(kCA) * kCusp},
           sq(kCA) * (3 * kZeta3 + 8.0 / 3)},
    Kernel{[](X z) {
             return -kTR * (kCA * (4 * z.x1 + 4.0 / 3 * (1 + z.x) * z.l0 + 20.0 / 9 * p_gg(z.x)) +
                            kCF * poly(z.l0, 10 * z.x1, 10 - 2 * z.x, 2 + 2 * z.x));
           },
           {-20.0 / 9 * kCA * kTR},
           -(4.0 / 3 * kCA + kCF) * kTR}};

}  // namespace

Splitting splitting_lo(int nf) {
  const KernelSum quark = unpolarised::splitting_lo(nf).plus;
  return {quark, quark, quark, quark, nf * sum_of(kQG0), sum_of(kGQ0), in_powers_of_nf(kGG0, nf)};
}

// The non-singlet kernels are the unpolarised ones, with q + qbar and q - qbar exchanged.
Splitting splitting_nlo(int nf) {
  const Splitting p = unpolarised::splitting_nlo(nf);
  return {.plus = p.minus,
          .minus = p.plus,
          .valence = p.plus,
          .qq = p.minus + nf * sum_of(kPureSinglet1),
          .qg = nf * sum_of(kQG1),
          .gq = in_powers_of_nf(kGQ1, nf),
          .gg = in_powers_of_nf(kGG1, nf)};
}

}  // namespace partonflow::detail::inline qcd::polarised
