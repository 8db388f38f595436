#include "numerics/taylor.hpp"
#include "qcd/unpolarised/splitting.hpp"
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

TEST(Convolution, EqualsDirectQuadrature) {
  const Grid grid = some_grid();
  const auto function = [](double u) { return std::pow(-std::expm1(-u), 3) * std::exp(0.2 * u); };
  Buffer values(grid.stride(), 0.0);
  std::ranges::transform(grid.u(), values.begin(), function);
  Kernel kernel = *splitting_nnlo(4).gq.front().kernel;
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
    return TaylorIntegrator().solve(
        {system, matrices_}, [](double t) { return std::vector{exp(Series(t, 1))}; }, times, {1e-13},
        start.data(), out_.data(), stride());
  }
  Index stride() const { return matrices_.grid().stride(); }
  double at(Index time) const { return out_[(time - 1) * stride() + 5]; }

 private:
  KernelMatrices matrices_{some_grid()};
  Buffer out_;
};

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
