#include <cmath>

#include "support/support.hpp"

namespace partonflow::test {
namespace {

/// At its own scale and at LO, F2 is 4/9 of this input.
FitModel one_quark(std::span<const double> values) {
  const Input input(3, [size = values[0], power = values[1], gluon = values[2]](double x) {
    Partons xf;
    xf[u] = size * std::pow(x, power) * std::pow(1 - x, 3);
    xf[g] = gluon * std::pow(1 - x, 5);
    return xf;
  });
  return {{input}, fixed_theory(Order::LO, 3)};
}

FitProblem quark_problem() {
  DataSet data{.name = "toy"};
  for (const double x : {0.05, 0.1, 0.2, 0.4}) {
    const double f2 = 4.0 / 9 * 2 * std::sqrt(x) * std::pow(1 - x, 3);
    data.points.push_back({.point = {"F2", x, 3}, .q2 = 9, .value = f2, .statistical = 0.01 * f2});
  }
  return {.parameters = {{"size", 1.5}, {"power", 0.4}, {.name = "gluon", .sum_rule = SumRule{}}},
          .model = one_quark,
          .data = {data},
          .accuracy = 1e-3};
}

TEST(FitProblem, FindsTheTruthAndItsErrorsOnSeveralThreads) {
  const FitResult result = fit(quark_problem(), {.hessian_tolerance = 1, .threads = 2, .starts = 2});
  ASSERT_TRUE(result.has_converged);
  EXPECT_EQ(result.warnings, std::vector<std::string>());
  EXPECT_NEAR(result.parameters[0].value, 2, 1e-3);
  EXPECT_NEAR(result.parameters[2].value, 6 * (1 - 2 * std::beta(1.5, 4)), 1e-3);
  // The logarithms of the data lie on a straight line in ln x, whose points are ln 2 apart.
  EXPECT_NEAR(result.parameters[1].error, 0.01 / std::log(2) / std::sqrt(5), 3e-5);
  std::vector<std::vector<double>> values;
  const double middle = std::sqrt(0.02);
  for (std::size_t k = 0; k < result.members.size(); ++k)
    values.push_back({result.table(k, {.points = {{middle, 3}}}).xf(u, middle, 3)});
  const Uncertainty band = result.ensemble().combine(values);
  EXPECT_NEAR(band.plus[0] / band.central[0], 0.005, 1e-4);
  EXPECT_TRUE(fails_with([&] { result.card.to_yaml(); }, {"no card"}));
}

TEST(FitProblem, FollowsRosenbrocksValley) {
  const auto residuals = [](std::span<const double> p, std::span<const Table> /*tables*/) {
    return std::vector{1000 * (p[1] - p[0] * p[0]), 100 * (1 - p[0])};
  };
  const FitResult result = fit({.parameters = {{"a", -1.2}, {"b", 1}}, .residuals = {{"valley", residuals}}},
                               {.asymmetric_errors = true});
  EXPECT_NEAR(result.parameters[0].value, 1, 1e-4);
  EXPECT_NEAR(result.parameters[0].error, 0.01, 1e-4);
  EXPECT_NEAR(result.intervals[1].plus, std::hypot(0.02, 0.001), 3e-4);
  EXPECT_LT(result.steps, 15);
}

TEST(FitProblem, RefusesAModelThatChangesItsHadrons) {
  FitProblem problem = quark_problem();
  problem.model = [](std::span<const double> values) {
    FitModel model = one_quark(values);
    if (values[0] > 1.6) model.inputs.push_back(model.inputs.front());
    return model;
  };
  const FitResult result = fit(problem, {.max_steps = 5});
  EXPECT_FALSE(result.has_converged);
  EXPECT_TRUE(mentions(result.warnings, "the same hadrons"));
}

}  // namespace
}  // namespace partonflow::test
