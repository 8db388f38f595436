// The kernels of polarised and transversity distributions and of fragmentation functions, by their moments.
#include "qcd/kinds.hpp"

#include "qcd/fragmentation/formulas.hpp"
#include "support/support.hpp"

namespace partonflow::detail {
namespace {

class ThreeAndFive : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Flavours, ThreeAndFive, testing::Values(3, 5));

/// As the coefficient of (alpha_s / 4 pi)^loops, in which most are published.
double moment_at(int loops, const KernelSum& kernel, double n) {
  return std::pow(2, loops) * test::mellin_moment(kernel, n);
}

struct Dimensions {
  KernelSum Splitting::*kernel;
  int n;
  std::array<double, 3> three_flavours;
  std::array<double, 3> five_flavours;
};

void expect_dimensions(Kind kind, int nf, const std::vector<Dimensions>& all) {
  const std::vector<Splitting> p = entry_of(kind).splitting_up_to(Order::NNLO, nf);
  constexpr std::array kTolerances = {1e-6, 1e-3, 0.02};
  for (std::size_t row = 0; row < all.size(); ++row) {
    const Dimensions& want = all[row];
    for (int order = 0; order < 3; ++order) {
      EXPECT_NEAR(-moment_at(order + 1, p[order].*want.kernel, want.n),
                  (nf == 3 ? want.three_flavours : want.five_flavours)[order], kTolerances[order])
          << "row " << row << ", order " << order;
    }
  }
}

// The values here and for fragmentation are those of EKO 0.15.8, which works in Mellin space.
TEST_P(ThreeAndFive, PolarisedSplittingHasTheMomentsOfAnotherCode) {
  expect_dimensions(Kind::polarised, GetParam(),
                    {{&Splitting::plus, 3, {5.555556, 55.514405, 630.161}, {5.555556, 45.267491, 202.699}},
                     {&Splitting::minus, 4, {6.977778, 66.625909, 762.408}, {6.977778, 53.518748, 239.223}},
                     {&Splitting::valence, 4, {6.977778, 66.625909, 764.453}, {6.977778, 53.518748, 242.631}},
                     {&Splitting::qq, 3, {5.555556, 57.088479, 611.523}, {5.555556, 47.890948, 169.134}},
                     {&Splitting::qg, 3, {-1, -0.398148, 118.721}, {-1.666667, -0.66358, 258.701}},
                     {&Splitting::gq, 3, {-1.111111, -16.86214, -92.825}, {-1.111111, -18.096708, 3.537}},
                     {&Splitting::gg, 3, {11, 79.379604, 635.675}, {12.333333, 57.799357, -207.012}}});
}

// The axial current is conserved but for the anomaly, which ties the gluon's first moment to the coupling.
TEST_P(ThreeAndFive, PolarisedSplittingObeysTheAxialAnomaly) {
  const int nf = GetParam();
  const std::vector<Splitting> p = entry_of(Kind::polarised).splitting_up_to(Order::NNLO, nf);
  for (int order = 0; order < 3; ++order) {
    const double tolerance = order < 2 ? 1e-9 : 0.02;
    EXPECT_NEAR(test::mellin_moment(p[order].plus, 1), 0, tolerance);
    EXPECT_NEAR(test::mellin_moment(p[order].qg, 1), 0, tolerance);
    EXPECT_NEAR(test::mellin_moment(p[order].gg, 1), beta_function(nf, 3).terms()[order], tolerance);
    if (order == 0) continue;
    EXPECT_NEAR(test::mellin_moment(p[order].qq, 1), -nf * test::mellin_moment(p[order - 1].gq, 1),
                tolerance);
  }
}

TEST(PolarisedMatching, HasTheKnownMoments) {
  const Matching m = entry_of(Kind::polarised).matching(MassScheme::pole).front();
  EXPECT_NEAR(moment_at(2, m.hg, 1), 0, 1e-9);
  EXPECT_NEAR(moment_at(2, m.hq, 1), 3 * kCF, 1e-9);  // The decoupling of a heavy quark's axial current.
  // Those of EKO 0.15.8.
  EXPECT_NEAR(moment_at(2, m.gq, 3), 1.8672839506, 1e-9);
  EXPECT_NEAR(moment_at(2, m.gg, 3), -27.0997942387, 1e-9);
  EXPECT_NEAR(moment_at(2, m.light, 3), -5.0570987654, 1e-9);
}

// At Q = m, the limit of a heavy quark's coefficient function is its matching plus the massless one. The
// values are those of yadism, which has that limit from arXiv:2211.15337.
TEST(PolarisedMatching, GivesTheLimitOfTheMassiveCoefficients) {
  const Matching m = entry_of(Kind::polarised).matching(MassScheme::pole).front();
  const Coefficients c = entry_of(Kind::polarised).coefficients(Function::xg1, 2, 3);
  const auto at = [](const KernelSum& kernel, double x) {
    double sum = 0;
    for (const Summand& part : kernel) sum += 4 * part.factor * part.kernel->regular(Fraction(-std::log(x)));
    return sum;
  };
  for (const auto& [x, gluon, quark] : {std::array{0.01, 525.649097183, 158.879872211},
                                        {0.1, -16.463270819, 36.402676495},
                                        {0.3, -65.674986594, 9.285168647},
                                        {0.7, 90.044848564, 9.149460708}}) {
    EXPECT_NEAR(at(m.hg + c.gluon, x), gluon, 1e-7) << x;
    EXPECT_NEAR(at(m.hq + c.singlet, x), quark, 1e-7) << x;
  }
}

TEST(PolarisedMatching, TendsToTheUnpolarisedOneAtLargeX) {
  const auto at_large_x = [](Kind kind) {
    return entry_of(kind).matching(MassScheme::pole).front().hg.front().kernel->regular(Fraction(1e-4));
  };
  EXPECT_NEAR(at_large_x(Kind::polarised) / at_large_x(Kind::unpolarised), 1, 2e-3);
}

// Bjorken's sum rule, and that of Ellis and Jaffe: Larin, hep-ph/9403383.
TEST_P(ThreeAndFive, CoefficientsOfG1HoldTheSumRules) {
  const auto c = [&](int order) {
    return entry_of(Kind::polarised).coefficients(Function::xg1, order, GetParam());
  };
  EXPECT_NEAR(moment_at(1, c(1).plus, 1), -4, 1e-10);
  EXPECT_NEAR(moment_at(1, c(1).gluon, 1), 0, 1e-10);
  EXPECT_NEAR(moment_at(2, c(2).plus, 1), -16 * (55.0 / 12 - GetParam() / 3.0), 0.04);
  EXPECT_NEAR(moment_at(2, c(2).singlet, 1), 16 * (1.0 / 36 + 2 * kZeta3 / 3), 1e-8);
  EXPECT_NEAR(moment_at(2, c(2).gluon, 1), 0, 1e-8);
}

// The tensor charge's from Vogelsang, hep-ph/9706511; the others from tparton 3.0.3, in Mellin space.
TEST_P(ThreeAndFive, TransversityHasThePublishedMoments) {
  const int nf = GetParam();
  const std::vector<Splitting> p = entry_of(Kind::transversity).splitting_up_to(Order::NLO, nf);
  EXPECT_NEAR(test::mellin_moment(p[0].minus, 1), -2.0 / 3, 1e-11);
  EXPECT_NEAR(test::mellin_moment(p[0].qq, 2), -2, 1e-11);
  EXPECT_NEAR(test::mellin_moment(p[1].valence, 1), -181.0 / 18 + 13.0 / 27 * nf, 1e-10);
  EXPECT_NEAR(test::mellin_moment(p[1].plus, 2), nf == 3 ? -12.5 : -10.5, 1e-10);
  EXPECT_NEAR(test::mellin_moment(p[1].minus, 3), nf == 3 ? -15.38477366255 : -12.59465020576, 1e-10);
}

TEST_P(ThreeAndFive, FragmentationHasTheMomentsOfAnotherCode) {
  expect_dimensions(
      Kind::fragmentation, GetParam(),
      {{&Splitting::plus, 4, {6.977778, 49.31559, 477.491}, {6.977778, 36.208429, 21.914}},
       {&Splitting::minus, 3, {5.555556, 37.254937, 328.868}, {5.555556, 27.008024, -28.517}},
       {&Splitting::qq, 4, {6.977778, 51.073664, 504.271}, {6.977778, 39.138553, 73.032}},
       {&Splitting::qg, 4, {-5.866667, -191.798891, -3297.909}, {-9.777778, -319.664819, -4433.617}},
       {&Splitting::gq, 4, {-0.183333, 1.464272, -17.448}, {-0.183333, 1.224272, -15.479}},
       {&Splitting::gg, 4, {14.6, -12.462606, -318.078}, {15.933333, -49.340299, -924.622}}});
}

// Every parton gives all its momentum to hadrons, so a singlet of 2 nf and a gluon of 1 stay as they are.
TEST_P(ThreeAndFive, FragmentationConservesMomentumAndCharge) {
  const int nf = GetParam();
  const std::vector<Splitting> p = entry_of(Kind::fragmentation).splitting_up_to(Order::NNLO, nf);
  for (int order = 0; order < 3; ++order) {
    const double tolerance = order < 2 ? 1e-9 : 0.05;  // Of terms that reach 1000 at NNLO.
    EXPECT_NEAR(test::mellin_moment(p[order].valence, 1), 0, tolerance);
    EXPECT_NEAR(test::mellin_moment(p[order].qq + 0.5 / nf * p[order].qg, 2), 0, tolerance);
    EXPECT_NEAR(test::mellin_moment(2 * nf * p[order].gq + p[order].gg, 2), 0, tolerance);
  }
}

// Its logarithm must be the change that one more flavour's evolution makes, and the constant is -1 - 2 ln x
// times that logarithm's factor.
TEST(FragmentationMatching, HasTheSizeOfTheEvolution) {
  const KernelSum heavy = entry_of(Kind::fragmentation).matching(MassScheme::pole).front().hg;
  const KernelSum evolution = fragmentation::splitting_lo(1).qg;
  const double slope =
      (test::mellin_moment(evolution, 3.001) - test::mellin_moment(evolution, 2.999)) / 0.002;
  EXPECT_NEAR(test::mellin_moment(heavy, 3), -test::mellin_moment(evolution, 3) - 2 * slope, 1e-5);
}

// The momentum sum over all hadrons gives the total cross section. The longitudinal one and the asymmetry are
// those of Rijken and van Neerven, hep-ph/9604436 and hep-ph/9609379.
TEST_P(ThreeAndFive, CoefficientsOfAnnihilationGiveTheCrossSections) {
  const int nf = GetParam();
  const auto cross_section = [&](Function function, int order) {
    const Coefficients c = fragmentation::coefficients(function, order, nf);
    return test::mellin_moment(c.plus + nf * c.singlet + 0.5 * c.gluon, 2);
  };
  for (int order = 0; order < 3; ++order) {
    EXPECT_NEAR(
        cross_section(Function::ee_transverse, order) + cross_section(Function::ee_longitudinal, order),
        fragmentation::total_cross_section(order, nf), 1e-7)
        << order;
  }
  EXPECT_NEAR(cross_section(Function::ee_longitudinal, 1), 2, 1e-10);
  // They give it over the total cross section.
  EXPECT_NEAR(cross_section(Function::ee_longitudinal, 2) - 2 * fragmentation::total_cross_section(1, nf),
              4 * (601.0 / 40 - 1.2 * kZeta3 - 37.0 / 36 * nf), 1e-7);
  const auto asymmetry = [&](int order) {
    return moment_at(order, fragmentation::coefficients(Function::ee_asymmetric, order, nf).minus, 1);
  };
  EXPECT_NEAR(asymmetry(1), 0, 1e-10);
  EXPECT_NEAR(asymmetry(2), -12 * (11 - 2.0 / 3 * nf) * kCF * kZeta3, 1e-7);
}

TEST(Kinds, AreListedInTheOrderOfTheirNames) {
  for (std::size_t k = 0; k < all_kinds().size(); ++k)
    EXPECT_EQ(parse_kind(all_kinds()[k].name), static_cast<Kind>(k));
  EXPECT_EQ(parse_kind(" Polarized"), Kind::polarised);
  EXPECT_FALSE(parse_kind("spin"));
}

TEST(Kinds, EvolveAndGiveObservablesFromCpp) {
  Theory theory = test::usual_theory();
  theory.kind = Kind::polarised;
  const Table table = evolve(theory, preset("les-houches-polarised"), {.accuracy = 1e-4, .scales = {10}});
  EXPECT_EQ(Table::from_bytes(table.to_bytes()).theory(), theory);
  const double proton = structure_function_moment(table, "xg1", 1, 10).value;
  const double neutron = structure_function_moment(table, "xg1", 1, 10, {.target = Target{0, 1}}).value;
  EXPECT_NEAR(proton - neutron, bjorken_sum(table, 10).value, 1e-4);
  theory.kind = Kind::fragmentation;
  const Input flat(std::sqrt(2.0), [](double x) {
    Partons xf;
    xf[Flavour::u] = xf[Flavour::g] = std::pow(1 - x, 3);
    return xf;
  });
  const Table pions = evolve(theory, flat, {.accuracy = 1e-3, .scales = {91.2}});
  const auto at = [&](const char* name) { return structure_function(pions, {name, 0.3, 91.2}); };
  EXPECT_NEAR(at("xFT_ee") + at("xFL_ee"), at("xF_ee"), 1e-12);
}

}  // namespace
}  // namespace partonflow::detail
