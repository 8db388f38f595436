// The error estimate against the true error, for seeded tables that are sampled from known functions.
#include <fmt/core.h>

#include <random>

#include "support/mellin.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

class SampledTable {
 public:
  explicit SampledTable(int seed) : engine_(seed) {
    // Two terms for each flavour, so that no form of the reconstruction is exact.
    shapes_ = {{u, Shape::Kind::power, between(1, 5), between(0.5, 1.5), between(0.5, 4)},
               {u, Shape::Kind::power, between(0.05, 0.3), between(-0.3, 0.1), between(5, 9)},
               {g, Shape::Kind::power, between(1, 3), between(-0.3, 0.3), between(3, 8)},
               {g, Shape::Kind::power, between(-1, 3), between(0.5, 2), between(4, 10)}};
    const int rows = static_cast<int>(20 * std::pow(15, between(0, 1)));
    const int digits = 4 + seed / 3 % 9;
    const double first = std::pow(10, between(-6, -3));
    for (int i = 0; i < rows; ++i) {
      const double x = row_x(seed % 3, first, i / (rows - 1.0), rows);
      const Partons xf = sum_of_shapes(shapes_, x);
      if (i == 0) x_min_ = x;
      text_ += fmt::format("{:.{}e} {:.{}e} {:.{}e}\n", x, seed % 2 == 0 ? 16 : digits - 1, xf[u], digits - 1,
                           xf[g], digits - 1);
    }
  }

  const std::string& text() const { return text_; }
  const std::vector<Shape>& shapes() const { return shapes_; }

  std::vector<Point> points() {
    std::vector<Point> points;
    const double low = 1.01 * x_min_;
    for (const double q : {1.5, 4.0, 100.0}) {
      for (int k = 0; k < 4; ++k)
        points.insert(points.end(), {{low * std::pow(0.9 / low, between(0, 1)), q}, {between(low, 0.9), q}});
    }
    return points;
  }

 private:
  /// Logarithmic, linear and mixed spacing.
  static double row_x(int spacing, double first, double share, int rows) {
    if (spacing == 0) return std::pow(first, 1 - share);
    if (spacing == 1) return std::lerp(1.0 / rows, 1.0, share);
    return share < 0.5 ? first * std::pow(0.1 / first, 2 * share) : std::lerp(0.1, 1.0, 2 * share - 1);
  }

  double between(double low, double high) { return seeded_between(engine_, low, high); }

  std::mt19937 engine_;
  std::vector<Shape> shapes_;
  std::string text_ = "x u g\n";
  double x_min_ = 0;
};

TEST(SlowTableErrors, CoverTheTrueErrorAndStayNearIt) {
  constexpr int kTables = 162;
  constexpr double kStart = 1.3;
  const TemporaryFolder folder;
  const Theory theory = fixed_theory(Order::LO);
  std::vector<double> ratios;
  for (int seed = 0; seed < kTables; ++seed) {
    SampledTable sampled(seed);
    const std::vector<Point> points = sampled.points();
    const Input input = read_input_table(folder.write("table.txt", sampled.text()), kStart);
    const Table table =
        evolve(theory, input, seed % 5 < 3 ? Options{.points = points} : Options{.q_max = 100});
    for (const Point& point : points) {
      const Reference want = evolve_in_mellin_space(sampled.shapes(), alpha_s(theory, kStart),
                                                    alpha_s(theory, point.q), point.x);
      const Partons got = table.xf(point.x, point.q);
      const Partons estimate = table.error(point.x, point.q);
      for (const Flavour f : {g, u, ubar}) {
        const double error = std::abs(got[f] - want.xf[f]);
        // The reference decides only where it is much better than the estimate, or the error is beyond doubt.
        if (want.error[f] < estimate[f] / 3 || error > estimate[f] + want.error[f])
          ratios.push_back(estimate[f] / (error + 1e-300));
      }
    }
  }
  ASSERT_GT(ratios.size(), 60 * kTables);
  std::ranges::sort(ratios);
  const double covered = static_cast<double>(ratios.end() - std::ranges::lower_bound(ratios, 1)) /
                         static_cast<double>(ratios.size());
  const double median = ratios[ratios.size() / 2];
  fmt::print("{} tables, {} values: {:.2f}% covered, median estimate / error {:.1f}\n", kTables,
             ratios.size(), 100 * covered, median);
  EXPECT_GE(covered, 0.99);
  EXPECT_LE(median, 30);
}

}  // namespace
}  // namespace partonflow::test
