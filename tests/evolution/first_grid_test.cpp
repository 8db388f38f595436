// The grid that is chosen before anything is evolved.
#include <cmath>
#include <random>

#include "solver/grid_union.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

/// Of the form that fits use. Every fourth has a gluon that is negative at small x, and every fifth the
/// valence of a meson.
Input fit_like_input(int seed) {
  std::mt19937 engine(seed);
  const auto shape = [&](double size, std::pair<double, double> at_zero, std::pair<double, double> at_one) {
    const std::array p = {size * seeded_between(engine, 0.5, 1.5),
                          seeded_between(engine, at_zero.first, at_zero.second),
                          seeded_between(engine, at_one.first, at_one.second), seeded_between(engine, -1, 3)};
    return [p](double x) {
      return p[0] * std::pow(x, p[1]) * std::pow(1 - x, p[2]) * (1 + p[3] * std::sqrt(x) + x);
    };
  };
  const auto gluon = shape(2, {-0.2, 0.3}, {3, 7});
  const auto negative = shape(seed % 4 == 0 ? 0.1 : 0, {-0.4, -0.25}, {20, 25});
  const auto valence = shape(3, {0.5, 0.9}, seed % 5 == 0 ? std::pair{1.0, 2.0} : std::pair{2.8, 4.5});
  const auto sea = shape(0.2, {-0.2, 0}, {6, 10});
  return {1.3, [=](double x) {
            const double light = sea(x);
            return Partons{{0, 0, 0, light / 2, light, light, gluon(x) - negative(x),
                            light + valence(x) * (1 - x) / 2, light + valence(x), light / 2, 0, 0, 0}};
          }};
}

TEST(SlowFirstGrid, MostSmoothInputsAreEvolvedOnce) {
  constexpr int kInputs = 40;
  for (const double accuracy : {1e-4, 1e-6}) {
    // It is called before each integration, and an attempt has one on each grid.
    int integrations = 0;
    const Evolver evolver(usual_theory(),
                          {.accuracy = accuracy, .x_min = 1e-5, .checkpoint = [&] { ++integrations; }});
    for (int seed = 0; seed < kInputs; ++seed)
      EXPECT_LE(evolver.evolve(fit_like_input(seed)).accuracy(), accuracy);
    EXPECT_GE(integrations, 2 * kInputs);
    EXPECT_LE(integrations, 2 * kInputs * 5 / 4) << accuracy;
  }
}

TEST(GridUnion, IsAsFineAsEachGrid) {
  detail::GridUnion grids;
  grids.add({{0, 1, 12}, {1, 4, 9}, {4, 9, 8}});
  grids.add({{0, 0.2, 6}, {0.2, 1, 7}, {1, 4, 11}, {4, 9, 6}});
  EXPECT_EQ(grids.pieces(), (std::vector<detail::Piece>{{0, 0.2, 6}, {0.2, 1, 7}, {1, 4, 11}, {4, 9, 8}}));
}

}  // namespace
}  // namespace partonflow::test
