#include "numerics/reconstruction.hpp"

#include <fmt/core.h>

#include "numerics/rounding.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

struct Misfit {
  double largest = 0;  ///< Over the function's peak.
  double covered = 0;  ///< The share of the points at which the estimate holds.
  std::vector<double> breaks;
};

/// Samples the function at 30 knots spaced in ln x and 46 in x, and rounds the values.
Misfit misfit_of(const std::function<double(double)>& function, int digits) {
  std::vector<double> x(76);
  std::vector<double> values;
  for (int i = 0; i < 76; ++i) {
    x[i] = i < 30 ? std::pow(10, -5 + 4.0 * i / 30) : std::lerp(0.1, 1.0, (i - 30) / 45.0);
    values.push_back(std::stod(fmt::format("{:.{}e}", function(x[i]), digits - 1)));
  }
  const auto knots = std::make_shared<const detail::Knots>(x);
  const detail::Reconstruction curve(knots, values, detail::rounding_of(values));
  constexpr int kPoints = 997;
  Misfit misfit{.breaks = curve.breaks()};
  for (int k = 0; k < kPoints; ++k) {
    const double at = std::pow((k + 6.0) / (kPoints + 6), 2);
    const detail::Estimate got = curve.at(knots->place_of(at), knots->cell_of(at));
    const double error = std::abs(got.value - function(at));
    misfit.largest = std::max(misfit.largest, error / std::ranges::max(values));
    misfit.covered += error <= got.error() + 1e-14 ? 1.0 / kPoints : 0;
  }
  return misfit;
}

TEST(Reconstruction, KeepsTheDigitsOfItsKnots) {
  const auto valence = [](double x) { return std::pow(x, 0.7) * std::pow(1 - x, 3.3) * (1 + 4 * x); };
  for (const int digits : {4, 6, 8}) {
    const Misfit misfit = misfit_of(valence, digits);
    EXPECT_LT(misfit.largest, std::pow(10, 2 - digits)) << digits;
    EXPECT_GT(misfit.covered, 0.99) << digits;
    EXPECT_TRUE(misfit.breaks.empty()) << digits;
  }
}

TEST(Reconstruction, FollowsARootAtTheEndpoint) {
  const Misfit misfit = misfit_of([](double x) { return std::sqrt(x * (1 - x)) * (1 + x); }, 10);
  EXPECT_LT(misfit.largest, 1e-6);
  EXPECT_GT(misfit.covered, 0.99);
}

TEST(Reconstruction, BreaksAtAKinkBetweenKnots) {
  constexpr double kEdge = 0.413;
  const Misfit misfit =
      misfit_of([](double x) { return x * std::pow(1 - x, 2) + x * std::max(kEdge - x, 0.0); }, 10);
  ASSERT_EQ(misfit.breaks.size(), 1);
  EXPECT_NEAR(misfit.breaks[0], kEdge, 1e-5);
  EXPECT_LT(misfit.largest, 1e-5);
}

TEST(Reconstruction, AdmitsThatAStepCanLieAnywhereInItsCell) {
  const Misfit misfit = misfit_of([](double x) { return x * (1 - x) + (x < 0.403 ? x : 0); }, 10);
  EXPECT_EQ(misfit.breaks.size(), 1);
  EXPECT_GT(misfit.covered, 0.99);
}

TEST(Rounding, IsReadFromTheLongestNumberOfAColumn) {
  const std::vector<double> with_exponents =
      detail::rounding_of(std::array{1.234e-3, 5.6e-1, 7.891e1, 2.345});
  EXPECT_NEAR(with_exponents[0], 5e-7, 1e-12);
  EXPECT_NEAR(with_exponents[1], 5e-5, 1e-12);
  const std::vector<double> fixed = detail::rounding_of(std::array{0.0012, 0.0341, 0.5678, 12.3456, 0.0007});
  for (const double rounding : fixed) EXPECT_NEAR(rounding, 5e-5, 1e-12);
  EXPECT_NEAR(detail::rounding_at(0.0123, 3), 5e-5, 1e-12);
}

}  // namespace
}  // namespace partonflow::test
