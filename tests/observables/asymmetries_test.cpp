#include <cmath>

#include "support/support.hpp"

namespace partonflow::test {
namespace {

/// At LO and at Q = 3 GeV, the u quark alone, with x f = x^power (1 - x)^3.
Table up_quark(Kind kind, double power) {
  Theory theory = fixed_theory(Order::LO, 3);
  theory.kind = kind;
  const Input input(3, [power](double x) {
    Partons xf;
    xf[u] = std::pow(x, power) * std::pow(1 - x, 3);
    return xf;
  });
  return evolve(theory, input, {.points = {{0.1, 3}, {0.2, 3}, {0.3, 3}, {0.4, 3}}});
}

TEST(Asymmetries, KeepTheirPlacesAmongOtherPointsOfOneDataSet) {
  DataSet data{.name = "mixed"};
  for (const auto& [name, x] : {std::pair{"A1", 0.1}, {"g1", 0.2}, {"g1_over_F1", 0.3}, {"xg1", 0.4}})
    data.points.push_back({.point = {name, x, 3}, .q2 = 9});
  const Table polarised = up_quark(Kind::polarised, 1.5);
  const Table unpolarised = up_quark(Kind::unpolarised, 0.5);
  const std::vector<double> values =
      DataPredictor(data, polarised, {}, unpolarised).values(polarised, unpolarised);
  ASSERT_EQ(values.size(), 4U);
  EXPECT_NEAR(values[0], 0.1, 1e-6);
  EXPECT_NEAR(values[1], 2.0 / 9 * std::sqrt(0.2) * std::pow(0.8, 3), 1e-6);
  EXPECT_NEAR(values[2], 0.3, 1e-6);
  EXPECT_NEAR(values[3], 2.0 / 9 * std::pow(0.4, 1.5) * std::pow(0.6, 3), 1e-6);
}

}  // namespace
}  // namespace partonflow::test
