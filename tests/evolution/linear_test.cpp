#include <cfenv>

#include "support/support.hpp"

namespace partonflow::test {
namespace {

Options up_to(double q_max, double accuracy = 1e-6) {
  return {.accuracy = accuracy, .x_min = 1e-4, .q_max = q_max};
}

Theory with_masses(double charm, double bottom, double top) {
  Theory theory = usual_theory();
  theory.flavours = VariableFlavours{charm, bottom, top};
  theory.alpha_s = AlphaS{0.3, 2};
  return theory;
}

TEST(Thresholds, KeepBothSidesThroughStorage) {
  const Table table = Table::from_bytes(evolve(usual_theory(), usual_input(), up_to(10)).to_bytes());
  const Partons below = table.xf(0.01, {4.5, 4});
  const Partons above = table.xf(0.01, {4.5, 5});
  EXPECT_EQ(above, table.xf(0.01, 4.5));
  EXPECT_EQ(below[b], 0);
  EXPECT_GT(std::abs(above[b]), 1e-3);
  EXPECT_LT(difference(below, table.xf(0.01, 4.5 - 1e-12)), 1e-9);
  EXPECT_GT(table.alpha_s({4.5, 5}), table.alpha_s({4.5, 4}));
}

TEST(Thresholds, UpThenDownIsTheInputToRounding) {
  for (const MassScheme scheme : {MassScheme::pole, MassScheme::msbar}) {
    for (const int nf : {3, 4, 5}) {
      Theory theory = usual_theory();
      theory.flavours = VariableFlavours{1.5, 4.5, 175, scheme};
      const double mass = std::array{1.5, 4.5, 175.0}[nf - 3];
      Input input = usual_input();
      input.scale = {mass, nf};
      // Few points, so that both ways keep the same grid.
      const Options options{
          .accuracy = 1e-3, .x_min = 1e-4, .q_min = mass * (1 - 1e-9), .points = {{0.1, mass}}};
      const Table up = evolve(theory, input, options);
      const Table down = evolve(theory, input_from(up, {mass, nf + 1}), options);
      EXPECT_GT(difference(up.xf(0.01, mass), up.xf(0.01, {mass, nf})), 1e-3);
      EXPECT_LT(difference(down, up, {mass, nf}), 1e-10) << nf;
    }
  }
}

TEST(Thresholds, AnInputOnAMassIsTheSideThatItsFlavoursShow) {
  const Theory theory = with_masses(std::sqrt(2.0), 4.5, 175);
  EXPECT_NE(evolve(theory, usual_input(), up_to(2)).xf(c, 0.01, std::sqrt(2.0)), 0);
  const Input charmed = changed_input([](double, Partons& xf) { xf[c] = xf[s]; });
  const Partons start = evolve(theory, charmed, up_to(2)).xf(0.01, std::sqrt(2.0));
  EXPECT_EQ(start[c], start[s]);
}

TEST(Thresholds, MassesOfZeroAndInfinityRaiseNoFloatingPointFault) {
  std::feclearexcept(FE_ALL_EXCEPT);
  const Table table = evolve(with_masses(0, INFINITY, INFINITY), usual_input(), up_to(1e3));
  EXPECT_EQ(std::fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW), 0);
  EXPECT_EQ(
      difference(table,
                 evolve({Order::NNLO, table.theory().alpha_s, FixedFlavours{4}}, usual_input(), up_to(1e3)),
                 500),
      0);
}

TEST(Thresholds, MayBeEqualOrWithinRoundingOfTheEnds) {
  const double start = std::sqrt(2.0);
  const Table apart =
      evolve(with_masses(start * (1 + 1e-12), 10 * (1 - 2e-12), 10 * (1 - 1e-12)), usual_input(), up_to(10));
  const Table equal = evolve(with_masses(start, 10, 10), usual_input(), up_to(10));
  EXPECT_EQ(equal.nf(10), 6);
  EXPECT_LT(difference(apart, equal, 10), 1e-7);
  EXPECT_LT(difference(apart, equal, 5), 1e-7);
}

TEST(Thresholds, FollowAnyMasses) {
  for (const double mass : {2.17, 6.3}) {
    Theory theory = with_masses(1.5, mass, 175);
    theory.order = Order::NLO;
    const Table table = evolve(theory, usual_input(), up_to(10));
    EXPECT_EQ(table.xf(b, 0.01, mass), 0);
    EXPECT_GT(table.xf(b, 0.01, mass * (1 + 1e-6)), 0);
  }
}

TEST(Table, EqualsDirectEvolutionAtTheEndsOfEachStretch) {
  const std::vector<double> scales = {1.415, 1.499, 1.501, 4.49, 4.51, 174, 176, 9990, 1e4};
  const Table table = evolve(usual_theory(), usual_input(), up_to(1e4));
  const Table direct =
      evolve(usual_theory(), usual_input(), {.accuracy = 1e-8, .x_min = 1e-4, .scales = scales});
  for (const double q : scales) EXPECT_LT(difference(table, direct, q), 1e-6) << q;
  EXPECT_TRUE(fails_with<RangeError>([&] { direct.xf(0.1, 50); }, {"Q = 50"}));
}

TEST(Table, ManyPointsEqualSingleOnes) {
  const Table table = evolve(usual_theory(), usual_input(), {.q_min = 1});
  std::vector<double> x = {1, 1e-9, 0.9, 0.1};
  std::vector<double> q = {1, 1e4, 4.5, 1.5};
  for (int i = 0; i < 5000; ++i) {
    x.push_back(std::pow(1e-9, std::pow(std::fmod(0.618034 * i, 1), 2)) * 0.9 + 1e-10);
    q.push_back(std::pow(1e4, std::fmod(0.414214 * i, 1)));
  }
  std::vector<Partons> many(x.size());
  table.xf(x, q, many);
  for (std::size_t i = 0; i < x.size(); ++i) {
    ASSERT_LT(difference(many[i], table.xf(x[i], q[i])), 1e-9) << i;
    ASSERT_NEAR(table.xf(g, x[i], q[i]), many[i][g], 1e-11 * std::abs(many[i][g]) + 1e-14);
  }
  for (const double bad : {1.5, 1e-10, -1.0, std::nan("")}) {
    x.back() = bad;
    EXPECT_THROW(table.xf(x, q, many), RangeError);
  }
}

TEST(Table, RefusesWhatItDoesNotCover) {
  const Table table = evolve(usual_theory(), usual_input(), up_to(100));
  EXPECT_TRUE(fails_with<RangeError>([&] { table.xf(1e-5, 10); }, {"1e-05", "x_min"}));
  EXPECT_TRUE(fails_with<RangeError>([&] { table.xf(0.1, 101); }, {"101", "q_max"}));
  EXPECT_TRUE(fails_with<RangeError>([&] { table.xf(0.1, {10, 4}); }, {"4 flavours"}));
  EXPECT_TRUE(fails_with<RangeError>([&] { table.moment(g, 1, 10); }, {"diverges"}));
  EXPECT_THROW(table.xf(0.1, NAN), RangeError);
}

TEST(Evolution, KeepsTheSumRules) {
  for (const Order order : kOrders) {
    const Table table = evolve(usual_theory(order), usual_input());
    // The NNLO parametrisations hold the sum rules less exactly.
    const double tolerance = order == Order::NNLO ? 3e-5 : 1e-6;
    for (const double q : {std::sqrt(2.0), 10.0, 1e4}) {
      EXPECT_NEAR(table.momentum(q), 1, tolerance);
      EXPECT_NEAR(table.valence_number(u, q), 2, 10 * tolerance);
      EXPECT_NEAR(table.valence_number(d, q), 1, 10 * tolerance);
      EXPECT_NEAR(table.valence_number(s, q), 0, 10 * tolerance);
    }
  }
}

TEST(Evolution, ExpandedSolutionDiffersAtTheNextOrder) {
  for (const Order order : kOrders) {
    const auto gap = [&](double alpha) {
      Theory theory = fixed_theory(order);
      theory.alpha_s = AlphaS{alpha, std::sqrt(2.0)};
      theory.mu_r2_over_mu_f2 = 2;
      const double exact = evolve(theory, usual_input(), up_to(3, 1e-8)).xf(g, 0.3, 3);
      theory.solution = Solution::expanded;
      return std::abs(evolve(theory, usual_input(), up_to(3, 1e-8)).xf(g, 0.3, 3) - exact);
    };
    if (order == Order::LO) {
      EXPECT_LT(gap(0.1), 1e-10);
    } else {
      EXPECT_NEAR(std::log2(gap(0.02) / gap(0.01)), static_cast<int>(order) + 2, 0.25);
    }
  }
}

TEST(Evolution, CarriesIntrinsicFlavoursAndAStrangeAsymmetry) {
  const Input input = changed_input([](double x, Partons& xf) {
    xf[b] = 0.1 * x * x * std::pow(1 - x, 4);
    xf[sbar] *= 1 - x;
  });
  const Table table = evolve(usual_theory(Order::NLO), input, {.q_max = 100});
  EXPECT_NEAR(table.xf(b, 0.5, 4), 0.1 / 64, 1e-10);
  EXPECT_NEAR(table.valence_number(b, 100), 0.1 / 30, 1e-7);
  EXPECT_NEAR(table.valence_number(s, 100), table.valence_number(s, std::sqrt(2.0)), 1e-6);
}

TEST(Evolution, StartsFromAnyScaleWithAnyFlavours) {
  const Table first = evolve(usual_theory(), usual_input(), {.x_min = 1e-4, .q_min = 1, .q_max = 10});
  Theory three = usual_theory();
  three.flavours = FixedFlavours{3};
  const Input beyond_charm = input_from(evolve(three, usual_input(), up_to(3, 1e-8)), {3, 3});
  const Table second = evolve(usual_theory(), beyond_charm, {.q_min = 1, .q_max = 10});
  for (const double q : {1.0, 2.0, 10.0}) EXPECT_LT(difference(second, first, q), 2e-6) << q;
}

TEST(Evolution, SaysWhatItReachedWhereItFallsShort) {
  const Input stepped = changed_input([](double x, Partons& xf) { xf[g] *= x < 0.2 ? 2 : 1; });
  const Table table =
      evolve(fixed_theory(Order::LO), stepped, {.accuracy = 1e-4, .x_min = 0.01, .q_max = 10});
  EXPECT_GT(table.accuracy(), 1e-4);
  EXPECT_TRUE(mentions(table.warnings(), "accuracy reached"));
  EXPECT_TRUE(
      evolve(fixed_theory(Order::LO), stepped, {.points = {{0.01, 10}, {0.5, 10}}}).warnings().empty());
}

TEST(Evolution, RefusesBadInput) {
  const Input broken = changed_input([](double x, Partons& xf) { xf[s] = std::sqrt(0.5 - x); });
  EXPECT_TRUE(fails_with([&] { evolve(usual_theory(), broken); }, {"nan for s at x = "}));
  EXPECT_TRUE(
      fails_with([] { evolve(usual_theory(), usual_input(), {.accuracy = 1e-9}); }, {"1e-09", "1e-08"}));
  EXPECT_TRUE(
      fails_with<RangeError>([] { evolve(usual_theory(), usual_input(), {.q_min = 0.2}); }, {"Landau"}));
  Input narrow = usual_input();
  narrow.x_min = 1e-3;
  EXPECT_TRUE(
      fails_with<RangeError>([&] { evolve(usual_theory(), narrow, up_to(10)); }, {"0.0001", "0.001"}));
  EXPECT_THROW(evolve(usual_theory(), narrow, {.checkpoint = [] { throw std::logic_error("stop"); }}),
               std::logic_error);
}

}  // namespace
}  // namespace partonflow::test
