#include "support/support.hpp"

namespace partonflow::test {
namespace {

constexpr double kQ = 10;

const Table& nnlo_table() {
  static const Table table = evolve(usual_theory(), usual_input(), {.q_max = 1e3});
  return table;
}

double at(const std::string& name, const DisSettings& settings = {}, double x = 0.2, double q = kQ) {
  return structure_function(nnlo_table(), {name, x, q}, settings);
}

/// The integral of F / x from 1e-9 to 1, by the midpoint rule in sqrt(ln(1/x)).
double first_moment(const Table& table, const std::string& name) {
  constexpr int kSteps = 150;
  const double end = std::sqrt(std::log(1e9));
  std::vector<DisPoint> points;
  for (int k = 0; k < kSteps; ++k)
    points.push_back({name, std::exp(-std::pow(end * (k + 0.5) / kSteps, 2)), kQ});
  const std::vector<double> values = Predictor(table, points).values(table);
  double sum = 0;
  for (int k = 0; k < kSteps; ++k) sum += values[k] * 2 * end * end * (k + 0.5) / (kSteps * kSteps);
  return sum;
}

TEST(StructureFunctions, HoldTheAdlerAndGrossLlewellynSmithSumRules) {
  for (const Order order : kOrders) {
    const Table table = evolve(fixed_theory(order), usual_input(), {.q_max = kQ});
    const double a = table.alpha_s(kQ) / M_PI;
    const double series =
        1 - (order > Order::LO ? a : 0) - (order > Order::NLO ? (55.0 / 12 - 4.0 / 3) * a * a : 0);
    EXPECT_NEAR(first_moment(table, "F2_nubar") - first_moment(table, "F2_nu"), 2, 2e-4);
    EXPECT_NEAR(first_moment(table, "xF3_nuavg"), 3 * series, 3e-4);
  }
}

TEST(StructureFunctions, ScaleDependenceIsOfTheNextOrder) {
  for (const Order order : kOrders) {
    for (const std::string name : {"F2", "xF3_nu"}) {
      const auto spread = [&](double alpha, double mu_r2, double mu_f2) {
        Theory theory = fixed_theory(order);
        theory.alpha_s = AlphaS{alpha, std::sqrt(2.0)};
        const Table table = evolve(theory, usual_input(), {.accuracy = 1e-8, .x_min = 0.01, .q_max = 5});
        return std::abs(structure_function(table, {name, 0.03, 2}, {{}, mu_r2, mu_f2}) -
                        structure_function(table, {name, 0.03, 2}));
      };
      EXPECT_NEAR(std::log2(spread(0.01, 0.5, 3) / spread(0.005, 0.5, 3)), static_cast<int>(order) + 1, 0.15)
          << name;
    }
  }
}

TEST(StructureFunctions, ScaleDependenceFallsWithTheOrder) {
  double previous = 1;
  for (const Order order : kOrders) {
    const Table table = evolve(usual_theory(order), usual_input(), {.x_min = 0.1});
    const auto with = [&](double ratio) {
      return structure_function(table, {"F2", 0.4, 30}, {{}, ratio, ratio});
    };
    const double spread = std::abs(with(4) / with(0.25) - 1);
    EXPECT_LT(spread, previous / 2);
    previous = spread;
  }
}

TEST(StructureFunctions, KnowOnlyTheActiveFlavours) {
  const auto only = [](Flavour flavour) {
    return Input(2.0, [flavour](double x) {
      return Partons{
          {0, flavour == b ? 1 - x : 0, 0, 0, 0, 0, 0, 0, flavour == u ? x * std::pow(1 - x, 3) : 0}};
    });
  };
  const Options options{.x_min = 0.01, .q_max = 4};
  const Table up = evolve(fixed_theory(Order::LO), only(u), options);
  EXPECT_EQ(structure_function(up, {"F2_charm", 0.1, 2}), 0);
  EXPECT_EQ(structure_function(up, {"FL", 0.1, 3}), 0);
  EXPECT_NEAR(structure_function(up, {"F2", 0.1, 2}), 4.0 / 9 * 0.0729, 1e-6 * 0.0324);
  const Table bottom = evolve(usual_theory(), only(b), options);
  EXPECT_GT(bottom.xf(bbar, 0.1, 4), 0.8);
  for (const char* name : {"F2", "FL", "xF3_nu", "F2_NC"})
    EXPECT_EQ(structure_function(bottom, {name, 0.1, 4}), 0);
}

TEST(StructureFunctions, WithFixedFlavoursAreSmoothAcrossTheMasses) {
  const Table table = evolve(fixed_theory(Order::NNLO, 3), usual_input(), {.x_min = 0.01, .q_max = 10});
  for (const double mass : {1.51, 4.92}) {
    EXPECT_NEAR(structure_function(table, {"F2", 0.01, mass - 1e-9}),
                structure_function(table, {"F2", 0.01, mass + 1e-9}), 1e-8);
  }
}

TEST(StructureFunctions, AreTheSumOfTheirFlavours) {
  for (const std::string name : {"F2", "FL_NC", "xF3_nubar", "xF1_nu"}) {
    double sum = 0;
    for (const char* part : {"_down", "_up", "_strange", "_charm", "_bottom", "_top"}) sum += at(name + part);
    // A charged current's transition counts for the flavours on both its sides.
    EXPECT_NEAR(sum / (name.find("_nu") == std::string::npos ? 1 : 2), at(name), 1e-13);
  }
}

TEST(StructureFunctions, HaveThePartonModelsCouplings) {
  const DisSettings lo{.order = Order::LO};
  const Partons xf = nnlo_table().xf(0.2, 3);
  EXPECT_NEAR(at("xF3_nu", lo, 0.2, 3), 2 * (xf[d] + xf[s] - xf[ubar] - xf[cbar]), 1e-13);
  DisSettings mixed = lo;
  mixed.ckm = {{{0, 1, 0}, {}, {}}};
  EXPECT_NEAR(at("F2_nu", mixed, 0.2, 3), 2 * (xf[s] + xf[ubar]), 1e-13);
  for (const auto& row : three_generation_mixing())
    EXPECT_NEAR(row[0] * row[0] + row[1] * row[1] + row[2] * row[2], 1, 1e-14);
  const auto sigma = [&](const char* name) {
    return structure_function(nnlo_table(), {name, 0.2, 3, 0.4}, lo);
  };
  EXPECT_NEAR(sigma("sigma_CC_eplus"), xf[ubar] + xf[cbar] + 0.36 * (xf[d] + xf[s]), 1e-13);
  EXPECT_NEAR(sigma("sigma_CC_eminus"), xf[u] + xf[c] + 0.36 * (xf[dbar] + xf[sbar]), 1e-13);
}

TEST(StructureFunctions, NeutralCrossSectionIsTheSumOverHelicities) {
  constexpr double kHighQ = 150;
  constexpr double kY = 0.6;
  const DisSettings lo{.order = Order::LO};
  const double sin2 = lo.sin2_theta_w;
  const double propagator = kHighQ * kHighQ / (kHighQ * kHighQ + lo.z_mass * lo.z_mass) / (sin2 * (1 - sin2));
  const Partons xf = nnlo_table().xf(0.2, kHighQ);
  double electron = 0;
  for (int quark = 1; quark <= 5; ++quark) {
    const double charge = quark % 2 == 0 ? 2.0 / 3 : -1.0 / 3;
    for (const bool electron_left : {true, false}) {
      for (const bool quark_left : {true, false}) {
        const double amplitude =
            -charge + propagator * (sin2 - (electron_left ? 0.5 : 0)) *
                          ((quark_left ? std::copysign(0.5, charge) : 0) - charge * sin2);
        const double same = electron_left == quark_left ? 1 : (1 - kY) * (1 - kY);
        electron += amplitude * amplitude *
                    (same * xf[Flavour{quark}] + (1 + (1 - kY) * (1 - kY) - same) * xf[Flavour{-quark}]);
      }
    }
  }
  EXPECT_NEAR(structure_function(nnlo_table(), {"sigma_NC_eminus", 0.2, kHighQ, kY}, lo),
              electron / (2 + 2 * (1 - kY) * (1 - kY)), 1e-13);
  const DisSettings collider{.sqrt_s = kHighQ / std::sqrt(0.2 * kY)};
  EXPECT_NEAR(at("sigma_NC_eplus", collider, 0.2, kHighQ),
              at("F2_NC", {}, 0.2, kHighQ) -
                  (0.36 * at("FL_NC", {}, 0.2, kHighQ) + 0.84 * at("xF3_NC", {}, 0.2, kHighQ)) / 1.16,
              1e-13);
}

TEST(Targets, FollowFromIsospin) {
  const Input swapped = changed_input([](double, Partons& xf) {
    std::swap(xf[u], xf[d]);
    std::swap(xf[ubar], xf[dbar]);
  });
  const double neutron =
      structure_function(evolve(usual_theory(), swapped, {.q_max = kQ}), {"xF3_nu", 0.2, kQ});
  EXPECT_NEAR(at("xF3_nu", {.target = Target{0, 1}}), neutron, 1e-7);
  EXPECT_NEAR(at("xF3_nu", {.target = Target{37, 85}}), (37 * at("xF3_nu") + 48 * neutron) / 85, 1e-7);
  EXPECT_EQ(Target::parse("iron"), (Target{26, 56}));
  EXPECT_EQ(Target::parse("37/85"), (Target{37, 85}));
  EXPECT_TRUE(fails_with([] { at("F2", {.target = Target{3, 2}}); }, {"Z is 3"}));
  const Table nucleus = evolve(usual_theory(Order::LO), usual_input().in_nucleus(208), {.x_min = 0.1});
  EXPECT_TRUE(fails_with(
      [&] {
        structure_function(nucleus, {"F2", 0.2, kQ}, {.target = Target{82, 208}});
      },
      {"no proton"}));
}

TEST(TargetMass, MatchesDirectQuadratureAndVanishesWithTheMass) {
  constexpr double kX = 0.6;
  const DisSettings massive{.target_mass = true};
  const double m = std::pow(massive.nucleon_mass * kX / 2, 2);
  const double r = std::sqrt(1 + 4 * m);
  const double xi = 2 * kX / (1 + r);
  const auto over_rest = [&](const std::string& name, int power) {
    constexpr int kSteps = 400;
    std::vector<DisPoint> points;
    for (int k = 0; k < kSteps; ++k) points.push_back({name, std::lerp(xi, 1, (k + 0.5) / kSteps), 2});
    const std::vector<double> values = Predictor(nnlo_table(), points).values(nnlo_table());
    double sum = 0;
    for (int k = 0; k < kSteps; ++k)
      sum += values[k] * std::pow(points[k].x - xi, power) / std::pow(points[k].x, 2);
    return sum * (1 - xi) / kSteps;
  };
  const double h2 = over_rest("F2", 0);
  const double g2 = over_rest("F2", 1);
  const auto massless = [&](const char* name) { return at(name, {}, xi, 2) * std::pow(kX / xi, 2); };
  EXPECT_NEAR(
      at("F2", massive, kX, 2),
      massless("F2") / std::pow(r, 3) + 6 * m * kX * h2 / std::pow(r, 4) + 12 * m * m * g2 / std::pow(r, 5),
      1e-6);
  EXPECT_NEAR(at("xF1", massive, kX, 2),
              massless("xF1") / r + m * kX * h2 / (r * r) + 2 * m * m * g2 / std::pow(r, 3), 1e-6);
  EXPECT_NEAR(at("xF3_nu", massive, kX, 2),
              massless("xF3_nu") / (r * r) + 2 * m * kX * over_rest("xF3_nu", 0) / std::pow(r, 3), 1e-6);
  EXPECT_GT(at("FL", massive, kX, 2), at("FL", {}, kX, 2));
  EXPECT_NEAR(at("FL", {.target_mass = true, .nucleon_mass = 1e-6}, kX, 2), at("FL", {}, kX, 2), 1e-12);
}

TEST(Predictor, ServesAnyTableAndBoundsItsError) {
  std::vector<DisPoint> points;
  for (const double x : kSomeX) {
    for (const char* name : {"F2", "FL", "xF3_nu"})
      points.insert(points.end(), {{name, x, 2}, {name, x, 50}});
  }
  const Predictor predictor(nnlo_table(), points);
  const Table rough = evolve(usual_theory(), usual_input(), {.accuracy = 1e-3});
  const std::vector<double> want = predictor.values(nnlo_table());
  const std::vector<double> got = predictor.values(rough);
  const std::vector<double> errors = predictor.errors(rough);
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(want[i], structure_function(nnlo_table(), points[i]), 1e-12 * (1 + std::abs(want[i])));
    EXPECT_LE(std::abs(got[i] - want[i]), errors[i]) << i;
    EXPECT_LT(errors[i], 1e-2 * std::abs(want[i])) << i;
  }
  EXPECT_TRUE(fails_with([] { at("F4"); }, {"F4"}));
  EXPECT_TRUE(fails_with([] { at("sigma_NC_eplus"); }, {"sqrt_s"}));
}

}  // namespace
}  // namespace partonflow::test
