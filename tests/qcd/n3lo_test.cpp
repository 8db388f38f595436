// The N3LO and QED kernels against sum rules, published moments and other codes.
#include "qcd/matching_terms.hpp"
#include "qcd/n3lo/formulas.hpp"
#include "qcd/qed/formulas.hpp"
#include "support/support.hpp"

namespace partonflow::detail {
namespace {

using test::mellin_moment;

N3loKernels varied(N3loSet set, int variation) {
  const int of_non_singlets = set == N3loSet::of_2024 ? variation : 0;
  return {set, variation, variation, variation, variation, of_non_singlets, of_non_singlets, of_non_singlets};
}

TEST(N3lo, SplittingConservesQuarkNumberAndMomentumInEveryVariation) {
  for (const N3loSet set : {N3loSet::of_2026, N3loSet::of_2024}) {
    const bool is_older = set == N3loSet::of_2024;
    for (int nf = 3; nf <= (is_older ? 5 : 6); ++nf) {
      for (int variation = 0; variation < n3lo::kVariations; ++variation) {
        // The terms that cancel are of order 1000.
        const Splitting p = n3lo::splitting(nf, varied(set, variation));
        EXPECT_NEAR(mellin_moment(p.minus, 1), 0, is_older ? 0.05 : 1e-3) << nf;
        EXPECT_NEAR(mellin_moment(p.valence, 1), 0, is_older ? 0.05 : 1e-3) << nf;
        EXPECT_NEAR(mellin_moment(p.qq + p.gq, 2), 0, 0.2) << nf;
        EXPECT_NEAR(mellin_moment(p.qg + p.gg, 2), 0, 0.2) << nf;
      }
    }
  }
}

// The values are EKO 0.15.8's, in powers of alpha_s / 4 pi. Each set was fitted to these moments.
TEST(N3lo, SplittingHasTheMomentsOfAnotherCode) {
  for (const N3loSet set : {N3loSet::of_2026, N3loSet::of_2024}) {
    const Splitting p = n3lo::splitting(4, {set});
    for (const auto& [kernel, n, value] : {std::tuple{p.plus, 4, 5066.486},
                                           {p.minus, 3, 4323.206},
                                           {p.valence, 3, 4373.313},
                                           {p.qq, 4, 4789.184},
                                           {p.qg, 4, -377.163},
                                           {p.gq, 4, -1713.966},
                                           {p.gg, 4, 7285.030}})
      EXPECT_NEAR(-16 * mellin_moment(kernel, n), value, 0.5);
  }
}

// The regular parts in HOPPET 2.3.0, as P(0.01) + 100 P(0.6), for each nf and both variations.
TEST(N3lo, TheSingletVariationsAreThoseOfAnotherCode) {
  using Values = std::array<double, 8>;
  const std::vector<std::pair<KernelSum n3lo::Singlet::*, Values>> all = {
      {&n3lo::Singlet::pure_singlet,
       {974885.49, 881101.6, 978522.35, 856267.01, 800838.35, 651441.84, 429203.17, 253390.5}},
      {&n3lo::Singlet::qg,
       {1091691.3, 857267.47, 535920.12, 223441.68, -501956.87, -892716.07, -2035717.5, -2504513.4}},
      {&n3lo::Singlet::gq,
       {201842.64, -561490.84, -11693.162, -781909.58, 33946.936, -743106.21, 352689.41, -431376.23}},
      {&n3lo::Singlet::gg,
       {-7044317.6, -8984627.0, -5733070.9, -7613745.8, -3892168.9, -5758712.5, -1852853.3, -3486464.1}}};
  for (const auto& [kernel, values] : all) {
    for (int k = 0; k < 8; ++k) {
      const auto regular =
          (n3lo::singlet(3 + k / 2, varied(N3loSet::of_2026, 1 + k % 2)).*kernel).front().kernel->regular;
      EXPECT_NEAR(regular(Fraction(-std::log(0.01))) + 100 * regular(Fraction(-std::log(0.6))), values[k],
                  0.2)
          << k;
    }
  }
}

std::vector<Matching> three_loop_matching(int nf, MassScheme scheme) {
  const VariableFlavours flavours{.masses = scheme, .threshold_over_mass = {.charm = 2}};
  std::vector<Matching> terms = matching_terms({.order = Order::N3LO, .flavours = flavours}, nf);
  std::erase_if(terms, [](const Matching& term) { return term.power < 3; });
  return terms;
}

TEST(N3lo, MatchingConservesQuarkNumberAndMomentumInEveryLogarithm) {
  for (const int nf : {3, 5}) {
    for (const Matching& m : three_loop_matching(nf, MassScheme::msbar)) {
      EXPECT_NEAR(moment_of(m.light_minus.empty() ? m.light : m.light_minus, 1), 0, 1e-5) << m.logs;
      EXPECT_NEAR(moment_of(m.heavy_valence, 1), 0, 1e-5) << m.logs;
      EXPECT_NEAR(moment_of(m.light + m.pure_singlet + m.gq + m.hq, 2), 0, 1e-5) << m.logs;
      EXPECT_NEAR(moment_of(m.gg + m.qg + m.hg, 2), 0, 1e-5) << m.logs;
    }
  }
}

// The third moments of libome's functions, for four light flavours and ln(mu^2 / m^2) = 0.7.
TEST(N3lo, MatchingHasTheMomentsOfAnotherCode) {
  for (const auto& [kernel, value] : {std::pair{&Matching::light, 16.908737},
                                      {&Matching::light_minus, 16.853438},
                                      {&Matching::gq, 14.708993},
                                      {&Matching::gg, -240.62177},
                                      {&Matching::hq, -6.1260934},
                                      {&Matching::hg, 220.61805},
                                      {&Matching::qg, 34.183885},
                                      {&Matching::pure_singlet, 3.5994346},
                                      {&Matching::heavy_valence, 0.6071083}}) {
    double sum = 0;
    for (const Matching& m : three_loop_matching(4, MassScheme::pole))
      sum += 8 * std::pow(0.7, m.logs) * mellin_moment(m.*kernel, 3);
    EXPECT_NEAR(sum / value, 1, 1e-6) << value;
  }
}

// Larin, Nogueira, van Ritbergen and Vermaseren, hep-ph/9605317. The parametrisations are good to 1e-3 of
// their terms.
TEST(N3lo, CoefficientsHaveThePublishedSecondMoments) {
  for (const int nf : {3, 5}) {
    const Coefficients f2 = n3lo::coefficients(Function::f2, nf);
    const Coefficients fl = n3lo::coefficients(Function::fl, nf);
    for (const auto& [kernel, value] :
         {std::pair{f2.plus, 442.7409693 + nf * (-165.1971095 + 6.030272415 * nf)},
          {f2.singlet, -79.04486142 + 3.325504478 * nf},
          {f2.gluon, -130.7340963 + 29.37933515 * nf},
          {f2.two_lines_quark, -24.09201335},
          {f2.two_lines_gluon, -0.9007972776},
          {fl.plus, 2544.598087 + nf * (-421.6908885 + 11.8957476 * nf)},
          {fl.singlet, -213.9253076 + 17.91326528 * nf},
          {fl.gluon, 407.280632 - 20.23959748 * nf},
          {fl.two_lines_quark, -7.736698288},
          {fl.two_lines_gluon, -0.388939664}})
      EXPECT_NEAR(8 * mellin_moment(kernel, 2), value, std::max(1e-3 * std::abs(value), 0.1));
  }
}

// Adler's, and that of Gross and Llewellyn Smith: Larin and Vermaseren, Phys. Lett. B259 (1991) 345.
TEST(N3lo, CoefficientsHoldTheFirstMomentSumRules) {
  for (const int nf : {3, 5}) {
    const Coefficients f3 = n3lo::coefficients(Function::xf3, nf);
    EXPECT_NEAR(mellin_moment(n3lo::coefficients(Function::f2, nf).minus, 1) / 8, 0, 0.01);
    EXPECT_NEAR(mellin_moment(f3.minus, 1) / 8, -41.4399 + nf * (7.60729 - 0.177469 * nf), 0.01);
    EXPECT_NEAR(mellin_moment(f3.valence, 1) / 8, 0.413178, 1e-3);
  }
}

TEST(Qed, SplittingConservesQuarkNumberAndMomentum) {
  const qed::Splitting p = qed::splitting();
  for (const int k : {0, 1}) {
    EXPECT_NEAR(mellin_moment(p.minus[k], 1), 0, 1e-10);
    EXPECT_NEAR(mellin_moment(p.plus[k] + p.photon_from_quark[k] + p.gluon_from_quark[k], 2), 0, 1e-10);
    EXPECT_NEAR(mellin_moment(p.quark_from_photon[k] + p.photon_from_photon[k] + p.gluon_from_photon[k], 2),
                0, 1e-10);
    EXPECT_NEAR(mellin_moment(p.quark_from_gluon[k] + p.photon_from_gluon[k] + p.gluon_from_gluon[k], 2), 0,
                1e-10);
  }
}

}  // namespace
}  // namespace partonflow::detail
