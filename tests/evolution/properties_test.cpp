// What must hold for any input and theory, on seeded draws.
#include <random>

#include "solver/table_data.hpp"
#include "support/mellin.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

constexpr double kStart = 1.3;

class Drawn : public testing::TestWithParam<int> {
 protected:
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }

  Input input() {
    std::vector<Shape> shapes;
    for (const Flavour f : {g, u, d, s, ubar, dbar, sbar})
      shapes.push_back({f, Shape::Kind::power, between(0.1, 2), between(0.4, 1), between(3, 7)});
    return {kStart, [shapes](double x) { return sum_of_shapes(shapes, x); }};
  }

  Theory theory() {
    return {kOrders[GetParam() % 3], AlphaS{between(0.11, 0.12)},
            VariableFlavours{between(1.35, 2), between(4, 5), between(20, 200),
                             GetParam() % 2 == 0 ? MassScheme::pole : MassScheme::msbar},
            between(0.7, 2), GetParam() < 3 ? Solution::exact : Solution::expanded};
  }

  static Options options(double accuracy) {
    return {.accuracy = accuracy, .x_min = 1e-4, .q_min = kStart, .q_max = 300};
  }

 private:
  std::mt19937 engine_{static_cast<unsigned>(GetParam())};
};

INSTANTIATE_TEST_SUITE_P(Seeds, Drawn, testing::Range(0, 6));

TEST_P(Drawn, EvolutionIsLinear) {
  const Evolver evolver(theory(), options(1e-6));
  const Table first = evolver.evolve(input());
  const Table second = evolver.evolve(input());
  const auto combined = [&](double x, double q) {
    Partons sum = first.xf(x, q);
    for (const Flavour f : kFlavours) sum[f] += 2.5 * second.xf(f, x, q);
    return sum;
  };
  const Table both = evolver.evolve(Input(kStart, [&](double x) { return combined(x, kStart); }));
  for (const double x : kSomeX) EXPECT_LT(difference(both.xf(x, 250), combined(x, 250)), 2e-6) << x;
}

TEST_P(Drawn, SumRulesHold) {
  const Theory drawn = theory();
  const Table table = evolve(drawn, input(), {.q_max = 300});
  const double tolerance = drawn.order == Order::NNLO ? 1e-4 : 1e-6;
  EXPECT_NEAR(table.momentum(300) / table.momentum(kStart), 1, tolerance);
  // Of these numbers up to 1e-2 lies below x = 1e-9, and is continued as a power.
  EXPECT_NEAR(table.valence_number(u, 300), table.valence_number(u, kStart), 1e-3);
}

TEST_P(Drawn, TwoLegsEqualOne) {
  const Theory drawn = theory();
  const Table whole = evolve(drawn, input(), options(1e-7));
  const Table rest = evolve(drawn, input_from(whole, between(2, 100)), {.q_max = 300});
  EXPECT_LT(difference(rest, whole, 300), 2e-6);
}

TEST_P(Drawn, UpThenDownIsTheInput) {
  const Theory drawn = theory();
  const Table up = evolve(drawn, input(), options(1e-8));
  const Table down = evolve(drawn, input_from(up, 10), {.accuracy = 1e-5, .q_min = kStart, .q_max = 10});
  EXPECT_LT(difference(down, up, kStart), 1e-5);
}

TEST_P(Drawn, WrittenThenReadIsTheSame) {
  const Table table = evolve(theory(), input(), options(1e-4));
  const Table copy = Table::from_bytes(table.to_bytes());
  EXPECT_EQ(copy.theory(), table.theory());
  EXPECT_EQ(copy.xf(0.02, 77), table.xf(0.02, 77));
  EXPECT_EQ(copy.error(0.02, 77), table.error(0.02, 77));
  EXPECT_EQ(copy.to_bytes(), table.to_bytes());
}

TEST(LookUps, AgreeWithThePlainInterpolationAndNeverChange) {
  for (const double accuracy : {1e-3, 1e-7}) {
    const Table table = evolve({}, preset("les-houches"), {.accuracy = accuracy, .q_min = 1.1});
    const detail::Layout& layout = *table.data().layout;
    std::vector<double> x;
    std::vector<double> q;
    for (int i = 0; i < 3000; ++i) {
      x.push_back(std::pow(1e-9, std::pow(i % 71 / 70.0, 3)));
      q.push_back(1.1 * std::pow(1e4 / 1.1, i % 53 / 52.0));
    }
    std::vector<Partons> many(x.size());
    table.xf(x, q, many);
    for (std::size_t i = 0; i < x.size(); ++i) {
      Partons plain;
      table.data().interpolate(layout.position_at(q[i]), layout.u_of(x[i]), plain.values.data());
      const Partons single = table.xf(x[i], q[i]);
      const double size = std::abs(plain[Flavour::g]) + std::abs(plain[Flavour::u]);
      for (const Flavour f : kFlavours) {
        const double allowed = 1e-11 * std::abs(plain[f]) + 1e-12 * size + 1e-18;
        ASSERT_NEAR(single[f], plain[f], allowed) << x[i] << " " << q[i];
        ASSERT_NEAR(many[i][f], plain[f], allowed) << x[i] << " " << q[i];
        ASSERT_EQ(table.xf(f, x[i], q[i]), single[f]);
      }
    }
  }
}

}  // namespace
}  // namespace partonflow::test
