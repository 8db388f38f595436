#include "support/support.hpp"

namespace partonflow::test {
namespace {

Theory recombining(Theory theory, double radius_fm, std::optional<double> k_ht = {}) {
  theory.recombination = {radius_fm, k_ht};
  return theory;
}

Options usual_range() { return {.x_min = 1e-4, .q_max = 300}; }

TEST(Recombination, AHugeRadiusGivesDglap) {
  for (const Order order : kOrders) {
    const Table linear = evolve(usual_theory(order), usual_input(), usual_range());
    const auto with = [&](double radius) {
      return evolve(recombining(usual_theory(order), radius, 1), usual_input(), usual_range());
    };
    EXPECT_LT(difference(with(1e6), linear, 300), 1e-6);
    EXPECT_GT(difference(with(1), linear, 300), 1e-2);
  }
}

TEST(Recombination, ANucleusOfOneIsTheNucleon) {
  const Evolver evolver(recombining(usual_theory(), 0.7, 0.5), usual_range());
  const Table nucleon = evolver.evolve(usual_input());
  EXPECT_EQ(difference(evolver.evolve(usual_input().in_nucleus(1)), nucleon, 300), 0);
  EXPECT_LT(difference(evolver.evolve(usual_input().in_nucleus(1, usual_input())), nucleon, 300), 1e-8);
}

TEST(Recombination, ANucleusIsANucleonOfSmallerRadius) {
  const Table nucleus =
      evolve(recombining(usual_theory(), 2, 1), usual_input().in_nucleus(64), usual_range());
  EXPECT_LT(difference(nucleus, evolve(recombining(usual_theory(), 1, 1), usual_input(), usual_range()), 100),
            1e-10);
}

TEST(Recombination, LeavesQuarkNumbersAlone) {
  const Table linear = evolve(usual_theory(), usual_input(), usual_range());
  const Table table = evolve(recombining(usual_theory(), 0.5, 1), usual_input(), usual_range());
  for (const double x : kSomeX) {
    EXPECT_NEAR((table.xf(u, x, 50) - table.xf(ubar, x, 50)) / (linear.xf(u, x, 50) - linear.xf(ubar, x, 50)),
                1, 1e-6);
  }
}

TEST(Recombination, LosesTheMomentumOfItsNonlinearTerms) {
  // Over x, the gluon's term integrates to 9 pi^2 alpha_s times the integral of G^2.
  const Table table = evolve(recombining(fixed_theory(Order::NLO), 0.8), usual_input(), {.q_max = 10});
  const double strength = 9.0 / 8 / (M_PI * std::pow(0.8 / 0.1973269804, 2));
  const auto rate = [&](double log_q2) {
    const double q = std::exp(log_q2 / 2);
    double squares = 0;
    constexpr int kSteps = 300;
    for (int k = 0; k < kSteps; ++k) {
      const double t = (k + 0.5) / kSteps;
      squares += 6 * std::pow(t, 5) * std::pow(table.xf(g, std::max(std::pow(t, 6), 1e-9), q), 2) / kSteps;
    }
    return std::pow(table.alpha_s(q), 2) / (2 * M_PI) * strength / (q * q) * (9 + 4 * 0.6) * M_PI * M_PI *
           squares;
  };
  const double lost = table.momentum(std::sqrt(2.0)) - table.momentum(10);
  EXPECT_GT(lost, 0.005);
  EXPECT_NEAR(lost / integral(rate, std::log(2), std::log(100)), 1, 1e-4);
}

TEST(Recombination, GoesDownThroughThresholdsToItsInput) {
  const Theory theory = recombining(usual_theory(), 1);
  const Table up = evolve(theory, usual_input(), {.accuracy = 1e-8, .x_min = 1e-4, .q_max = 6});
  const Table down =
      evolve(theory, input_from(up, 6), {.accuracy = 1e-5, .q_min = std::sqrt(2.0), .q_max = 6});
  EXPECT_LT(difference(down, up, std::sqrt(2.0)), 1e-5);
}

TEST(Recombination, SaysWhereItBlowsUp) {
  const Theory theory = recombining(fixed_theory(Order::LO), 0.1);
  try {
    evolve(theory, usual_input(), {.x_min = 1e-5, .q_min = 0.7, .q_max = 2});
    FAIL();
  } catch (const BlowUpError& error) {
    EXPECT_NEAR(error.x(), 1e-5, 1e-6);
    const Table before =
        evolve(theory, usual_input(), {.accuracy = 1e-3, .points = {{1e-5, error.q() * 1.001}}});
    EXPECT_GT(before.xf(g, 1e-5, error.q() * 1.001), 200);
  }
}

TEST(Recombination, WarnsWhereItsEquationsFail) {
  EXPECT_TRUE(evolve(recombining(usual_theory(), 1, 1), usual_input(), usual_range()).warnings().empty());
  const Table table = evolve(recombining(usual_theory(Order::NLO), 0.1),
                             usual_input().in_nucleus(208, usual_input()), usual_range());
  EXPECT_TRUE(mentions(table.warnings(), "outgrows the linear one"));
  EXPECT_TRUE(mentions(table.warnings(), "gluon is negative"));
}

TEST(Recombination, ErrorEstimateCoversTheTrueError) {
  const Theory theory = recombining(usual_theory(), 0.5, 1);
  const Table fine = evolve(theory, usual_input(), {.accuracy = 1e-8, .x_min = 1e-4, .q_max = 300});
  const Table rough = evolve(theory, usual_input(), {.accuracy = 1e-3, .x_min = 1e-4, .q_max = 300});
  for (const double x : kSomeX) {
    for (const double q : {1.7, 3.0, 40.0}) {
      for (const Flavour f : kFlavours)
        EXPECT_LE(std::abs(rough.xf(f, x, q) - fine.xf(f, x, q)), rough.error(x, q)[f]) << x << " " << q;
    }
  }
}

}  // namespace
}  // namespace partonflow::test
