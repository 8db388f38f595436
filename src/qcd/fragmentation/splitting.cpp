// LO and NLO kernels, and the matching. The NLO kernels are those of Curci, Furmanski and Petronzio, Nucl.
// Phys. B175 (1980) 27 and Phys. Lett. B97 (1980) 437, as Ellis, Stirling and Webber give them in QCD and
// Collider Physics, chapter 6. Each is named by its splitting, so the quark's fragmentation function gains
// through "gluon from quark".
#include "qcd/fragmentation/formulas.hpp"
#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::fragmentation {
namespace {

double p_gluon_from_quark(double x) { return (1 + sq(1 - x)) / x; }
double p_quark_from_gluon(double x) { return sq(x) + sq(1 - x); }
/// Without its 1 / (1 - x).
double p_gluon(double x) { return 1 / x - 2 + x * (1 - x); }

// The time-like non-singlet kernels less the space-like ones.
constexpr Kernel kNonSingletChange1{[](X z) {
  return sq(kCF) * z.l0 *
         ((1 + sq(z.x)) * z.over_x1 * (3 + 4 * z.l1 - 2 * z.l0) + (1 + z.x) * z.l0 - 2 * z.x1);
}};

constexpr Kernel kPureSinglet1{[](X z) {
  return 2 * kCF * kTR *
         poly(z.l0, poly(z.x, -8, 4, 56.0 / 9) - 20.0 / 9 * z.over_x, -poly(z.x, 5, 9, 8.0 / 3), 1 + z.x);
}};

// For one quark or antiquark.
constexpr Kernel kGluonFromQuark1{[](X z) {
  const double p = p_gluon_from_quark(z.x);
  const double abelian = poly(z.l0, 4.5 * z.x - 0.5, z.x / 2 - 8, 1 - z.x / 2) + 2 * z.x * z.l1 +
                         p * (z.l1 * (z.l1 + 4 * z.l0) + 8 * (z.li2 - kZeta2));
  const double non_abelian =
      poly(z.l0, poly(z.x, 62.0 / 9, -35.0 / 18, -44.0 / 9), poly(z.x, 2, 12, 8.0 / 3), -4 - z.x) -
      2 * z.x * z.l1 + p_gluon_from_quark(-z.x) * s2_function(z) +
      p * (poly(z.l0, 17.0 / 18 + 7 * kZeta2, -3 - 2 * z.l1, -1.5) - sq(z.l1) - 8 * z.li2);
  return kCF * (kCF * abelian + kCA * non_abelian);
}};

// For one quark or antiquark, in powers of nf.
constexpr std::array kQuarkFromGluon1 = {
    Kernel{[](X z) {
      const double p = p_quark_from_gluon(z.x);
      const double abelian = poly(z.l0, 3 * z.x - 2, 8 * z.x - 7, 1 - 2 * z.x) - 4 * z.l1 +
                             p * (12 * kZeta2 - 10 - 2 * sq(z.l0 + z.l1) + 2 * (z.l0 - z.l1) - 16 * z.li2);
      const double non_abelian =
          poly(z.l0, (166 * z.x - 152 - 40 * z.over_x) / 9, -(4 + 76 * z.x) / 3, 2 + 8 * z.x) + 4 * z.l1 +
          2 * p_quark_from_gluon(-z.x) * s2_function(z) +
          p * (poly(z.l0, 178.0 / 9 - 14 * kZeta2, 8 * z.l1 - 4.0 / 3, -1) + z.l1 * (10.0 / 3 + 2 * z.l1) +
               16 * z.li2);
      return kTR / 2 * (kCF * abelian + kCA * non_abelian);
    }},
    Kernel{[](X z) { return -4.0 / 3 * sq(kTR) * (1 + p_quark_from_gluon(z.x) * (2.0 / 3 + z.l0 + z.l1)); }}};

constexpr std::array kGG1 = {
    Kernel{[](X z) {
             return sq(kCA) * (13.5 * z.x1 + 67.0 / 9 * (sq(z.x) - z.over_x) +
                               z.l0 * ((11 - 25 * z.x - 44 * z.over_x) / 3 - 4 * (1 + z.x) * z.l0) +
                               2 * (1 / (1 + z.x) + p_gluon(-z.x)) * s2_function(z) + kCusp * p_gluon(z.x) +
                               z.l0 * (22.0 / 3 + 4 * z.l1 - 3 * z.l0) * (z.over_x1 + p_gluon(z.x)));
           },
           {sq(kCA) * kCusp},
           sq(kCA) * (3 * kZeta3 + 8.0 / 3)},
    Kernel{[](X z) {
             const double abelian = poly(z.l0, 92.0 / 9 * z.over_x + poly(z.x, -4, 12, -164.0 / 9),
                                         16.0 / 3 * z.over_x + poly(z.x, 10, 14, 16.0 / 3), 2 + 2 * z.x);
             const double non_abelian = 2 * z.x1 + 26.0 / 9 * (sq(z.x) - z.over_x) - 20.0 / 9 * p_gluon(z.x) -
                                        4.0 / 3 * z.l0 * (1 + z.x + 2 * (z.over_x1 + p_gluon(z.x)));
             return kTR * (kCF * abelian + kCA * non_abelian);
           },
           {-20.0 / 9 * kCA * kTR},
           -(4.0 / 3 * kCA + kCF) * kTR}};

// Cacciari, Nason and Oleari, hep-ph/0504192, (15) at mu = m: for the heavy quark, and again for its
// antiquark.
constexpr Kernel kHeavyFromGluon{[](X z) { return -kCF * p_gluon_from_quark(z.x) * (1 + 2 * z.l0); }};

}  // namespace

// The space-like kernels, transposed.
Splitting splitting_lo(int nf) {
  Splitting p = unpolarised::splitting_lo(nf);
  p.qg = 2 * nf * p.gq;
  p.gq = 0.5 * unpolarised::splitting_lo(1).qg;
  return p;
}

Splitting splitting_nlo(int nf) {
  const Splitting space_like = unpolarised::splitting_nlo(nf);
  const KernelSum plus = space_like.plus + sum_of(kNonSingletChange1);
  const KernelSum minus = space_like.minus + sum_of(kNonSingletChange1);
  return {.plus = plus,
          .minus = minus,
          .valence = minus,
          .qq = plus + nf * sum_of(kPureSinglet1),
          .qg = 2 * nf * sum_of(kGluonFromQuark1),
          .gq = in_powers_of_nf(kQuarkFromGluon1, nf),
          .gg = in_powers_of_nf(kGG1, nf)};
}

std::vector<Matching> matching(MassScheme /*scheme*/) {
  return {{.power = 1, .hg = 2 * sum_of(kHeavyFromGluon)}};
}

}  // namespace partonflow::detail::inline qcd::fragmentation
