#include "numerics/economisation.hpp"
#include "numerics/taylor.hpp"
#include "qcd/unpolarised/formulas.hpp"
#include "support/support.hpp"

namespace partonflow::detail {
namespace {

using test::integral;

Grid some_grid() { return Grid({{0, 0.01, 8}, {0.01, 0.1, 16}, {0.1, 1, 18}, {1, 7, 24}}); }

TEST(Fraction, HasThePolylogarithmsOfTheirIntegrals) {
  for (const double v : {1e-6, 0.3, 0.71, 1.99, 2.01, 5.0, 20.0}) {
    const Fraction z(v);
    EXPECT_NEAR(z.li2 / integral([](double t) { return t / std::expm1(t); }, 0, v), 1, 1e-13);
    EXPECT_NEAR(z.s12 / integral([](double t) { return t * t / std::expm1(t) / 2; }, 0, v), 1, 1e-13);
    EXPECT_NEAR(z.li2_minus / integral([](double t) { return -std::log1p(t) / t; }, 0, z.x), 1, 1e-13);
    EXPECT_NEAR(z.l1, std::log(-std::expm1(-v)), 1e-15);
  }
}

TEST(Polylogarithms, OfWeightThreeEqualTheirIntegrals) {
  using H = HarmonicPolylogarithms;
  struct Definition {
    double H::*function;
    int index;
    double H::*integrand;
  };
  for (const auto& [function, index, integrand] : {Definition{&H::h01, 0, &H::h1},
                                                   {&H::h10, 1, &H::h0},
                                                   {&H::hm0, -1, &H::h0},
                                                   {&H::h001, 0, &H::h01},
                                                   {&H::h010, 0, &H::h10},
                                                   {&H::h011, 0, &H::h11},
                                                   {&H::h100, 1, &H::h00},
                                                   {&H::h101, 1, &H::h01},
                                                   {&H::h110, 1, &H::h10},
                                                   {&H::h0m0, 0, &H::hm0},
                                                   {&H::hm00, -1, &H::h00},
                                                   {&H::hm01, -1, &H::h01},
                                                   {&H::hmm0, -1, &H::hm0}}) {
    for (const double v : {0.01, 0.6, 0.8, 2.5, 12.0}) {
      const auto slope = [a = index, inner = integrand](double at) {
        const Fraction z(at);
        return H(z).*inner * (a == 0 ? 1 : z.x / (a == 1 ? z.x1 : 1 + z.x));
      };
      EXPECT_NEAR(H(Fraction(v)).*function, integral(slope, v, v + 2) + integral(slope, v + 2, 45), 1e-10)
          << v;
    }
  }
}

TEST(Moments, OfKernelsEqualThoseByAnotherQuadrature) {
  const KernelSum kernel =
      unpolarised::splitting_nnlo(4).gg + unpolarised::coefficients(Function::f2, 2, 4).plus;
  for (const double n : {2.0, 3.5, 30.0})
    EXPECT_NEAR(moment_of(kernel, n) / test::mellin_moment(kernel, n), 1, 1e-9) << n;
}

TEST(Convolution, EqualsDirectQuadrature) {
  const Grid grid = some_grid();
  const auto function = [](double u) { return std::pow(-std::expm1(-u), 3) * std::exp(0.2 * u); };
  Buffer values(grid.stride(), 0.0);
  std::ranges::transform(grid.u(), values.begin(), function);
  Kernel kernel = *unpolarised::splitting_nnlo(4).gq.front().kernel;
  kernel.plus = {500, -300, 40, 14};
  kernel.delta = 77;
  Buffer result(grid.stride());
  convolution_matrices(grid, std::array<const Kernel*, 1>{&kernel})
      .front()
      .apply(values.data(), 1, 0, result.data(), 0, false);
  for (Index row = 9; row < grid.size(); row += 4) {
    const double u = grid.u()[row];
    double want =
        kernel.delta * function(u) +
        integral([&](double v) { return kernel.regular(Fraction(v)) * std::exp(-v) * function(u - v); }, 0,
                 u);
    for (int k = 0; k < 4; ++k) {
      const auto subtracted = [&](double v) {
        const double ratio = std::log1p(-std::expm1(v) / std::expm1(u));
        return std::pow(std::log(-std::expm1(-v)), k) / std::expm1(v) *
               (v < u / 2 ? std::expm1(3 * ratio - 0.2 * v) : function(u - v) / function(u) - 1);
      };
      want += kernel.plus[k] * function(u) *
              (integral(subtracted, 0, u) + std::pow(std::log(-std::expm1(-u)), k + 1) / (k + 1));
    }
    EXPECT_NEAR(result[row] / want, 1, 1e-10) << u;
  }
}

class PointwiseEquation : public testing::Test {
 protected:
  /// dy/dt = e^t y or e^t y^2, from y = 1.
  std::optional<Divergence> solve(bool is_squared, const std::vector<double>& times) {
    static constexpr Kernel kIdentity{nullptr, {}, 1};
    System system{0, 1, {{{sum_of(kIdentity)}, is_squared ? 1 : 0, 0}}};
    if (is_squared) system.squared = 0;
    const Buffer start(stride(), 1.0);
    out_.resize(times.size() * stride());
    const WeightsAt weights = [](double t) { return std::vector{exp(Series(t, 1))}; };
    return TaylorIntegrator().solve({system, matrices_, weights}, {1e-13}, start.data(),
                                    {times, out_.data(), stride()});
  }
  Index stride() const { return matrices_.grid().stride(); }
  double at(Index time) const { return out_[(time - 1) * stride() + 5]; }

 private:
  KernelMatrices matrices_{some_grid()};
  Buffer out_;
};

TEST(Economisation, FollowsItsFunctionWithFewerTerms) {
  for (const double length : {0.8, -0.5}) {
    const Series polynomial = economised(exp(Series(-3 * length / 2, -3)), length, 1e-12).value();
    EXPECT_EQ(polynomial[15], 0);
    for (const double share : {0.0, 0.3, 0.5, 1.0}) {
      double value = 0;
      for (int k = kSeriesTerms - 1; k >= 0; --k) value = value * share * length + polynomial[k];
      EXPECT_NEAR(value, std::exp(-3 * share * length), 4e-12);
    }
  }
  EXPECT_FALSE(economised(Series(1) / Series(1, 2), 0.9, 1e-12));  // Its pole is too near.
}

TEST_F(PointwiseEquation, IsSolvedWithinAndAcrossSteps) {
  const std::vector<double> times = {0, 0.1, 1, 2.5, 3};
  ASSERT_FALSE(solve(false, times));
  for (Index j = 1; j < 5; ++j) EXPECT_NEAR(at(j) / std::exp(std::expm1(times[j])), 1, 1e-11);
  ASSERT_FALSE(solve(true, {0, 0.6}));
  EXPECT_NEAR(at(1) * (2 - std::exp(0.6)), 1, 1e-11);
}

TEST_F(PointwiseEquation, StopsAtItsPole) {
  EXPECT_NEAR(solve(true, {0, 1}).value().time, std::log(2), 1e-5);
}

}  // namespace
}  // namespace partonflow::detail
