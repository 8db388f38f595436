// The error estimate against the true error, for a seeded family of inputs.
#include <atomic>
#include <cmath>
#include <cstdio>
#include <future>
#include <mutex>
#include <random>

#include "support/mellin.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

struct Trial {
  std::vector<Shape> shapes;
  Theory theory;
  double q_start = 0;
  std::vector<Point> points;
  Options options;
};

class Trials {
 public:
  explicit Trials(int seed) : engine_(seed), seed_(seed) {}

  Trial make() {
    Trial trial{shapes()};
    const Order order = seed_ % 2 == 0 ? Order::LO : seed_ % 4 == 1 ? Order::NLO : Order::NNLO;
    const bool goes_down = between(0, 1) < 0.25;
    trial.q_start = goes_down ? between(5, 30) : between(0.5, 3);
    trial.theory = order == Order::LO ? fixed_theory(order) : usual_theory(order);
    trial.theory.alpha_s = AlphaS{goes_down             ? between(0.12, 0.2)
                                  : between(0, 1) < 0.2 ? 1
                                                        : between(0.25, 0.8),
                                  trial.q_start};
    const double q_end = trial.q_start * (goes_down ? between(0.3, 0.7) : std::pow(10, between(0.3, 2.5)));
    for (const double share : {between(0.01, 0.2), between(0.2, 1), 1.0}) {
      const double q = trial.q_start * std::pow(q_end / trial.q_start, share);
      for (const double x : {1e-9, 0.99}) trial.points.push_back({x, q});
      for (int k = 0; k < 5; ++k)
        trial.points.insert(trial.points.end(),
                            {{std::pow(10, between(-9, -1)), q}, {between(0.05, 0.99), q}});
    }
    trial.options.accuracy = std::pow(10, -std::floor(between(3, 7)));
    if (between(0, 1) < 0.6) {
      trial.options.points = trial.points;
    } else {
      trial.options.x_max = 0.99;
      std::tie(trial.options.q_min, trial.options.q_max) =
          std::pair(std::min(trial.q_start, q_end), std::max(trial.q_start, q_end));
    }
    return trial;
  }

 private:
  double between(double low, double high) { return seeded_between(engine_, low, high); }

  Shape power(Flavour flavour) {
    return {flavour, Shape::Kind::power, between(0.5, 3), between(-0.5, 2), between(0.5, 12)};
  }

  std::vector<Shape> shapes() {
    std::vector<Shape> result = {power(u), power(g)};
    Shape extra = power(between(0, 1) < 0.5 ? u : g);
    switch (seed_ / 2 % 7) {
      case 0:
      case 1:
        return result;
      case 2:
        extra.size *= -2;
        break;
      case 3:
        extra = {extra.flavour,        Shape::Kind::bump, between(0.1, 1), 0,
                 between(0.015, 0.06), between(0.02, 0.7)};
        break;
      case 4:
        extra = {extra.flavour, Shape::Kind::kink, between(0.1, 1), between(0, 1), 0, between(0.02, 0.7)};
        break;
      case 5:
        extra = {extra.flavour, Shape::Kind::step, between(0.1, 1), between(0, 1), 0, between(0.02, 0.7)};
        break;
      default:
        extra.b = 0;
    }
    result.push_back(extra);
    return result;
  }

  std::mt19937 engine_;
  int seed_;
};

struct Tally {
  int values = 0;
  int uncovered = 0;
  int warned = 0;
  std::vector<double> ratios;
  std::mutex mutex;
};

void judge(int seed, Tally& tally) {
  const Trial trial = Trials(seed).make();
  const Input input(trial.q_start, [&](double x) { return sum_of_shapes(trial.shapes, x); });
  const double accuracy = trial.options.accuracy.value();
  const Table table = evolve(trial.theory, input, trial.options);
  std::optional<Table> fine;
  if (trial.theory.order != Order::LO)
    fine = evolve(trial.theory, input, {.accuracy = accuracy / 100, .points = trial.points});
  const bool has_warned = mentions(table.warnings(), "accuracy reached");
  EXPECT_EQ(has_warned, table.accuracy() > accuracy) << "seed " << seed;
  const std::lock_guard lock(tally.mutex);
  tally.warned += has_warned ? 1 : 0;
  for (const Point& point : trial.points) {
    const double x = point.x;
    const double q = point.q;
    const auto [want, doubt] =
        fine ? Reference{fine->xf(x, q), fine->error(x, q)}
             : evolve_in_mellin_space(trial.shapes, alpha_s(trial.theory, trial.q_start),
                                      alpha_s(trial.theory, q), x);
    const Partons got = table.xf(x, q);
    const Partons estimate = table.error(x, q);
    const double floor =
        1e-4 * std::abs(std::ranges::max(want.values, {}, [](double value) { return std::abs(value); }));
    for (const Flavour f : kFlavours) {
      const double error = std::abs(got[f] - want[f]);
      EXPECT_TRUE(has_warned || error - doubt[f] <= accuracy * std::max(std::abs(want[f]), floor))
          << "seed " << seed << " x " << x << " Q " << q << " " << name_of(f) << " error " << error << " of "
          << want[f];
      // The reference decides only where it is much better than the estimate, or the error is beyond doubt.
      if (want[f] == 0 || (doubt[f] > estimate[f] / 3 && error < estimate[f] + doubt[f])) continue;
      ++tally.values;
      tally.uncovered += error > estimate[f] ? 1 : 0;
      tally.ratios.push_back(estimate[f] / (error + 1e-300));
    }
  }
}

TEST(SlowErrorEstimate, CoversTheTrueErrorAndStaysNearIt) {
  constexpr int kTrials = 210;
  Tally tally;
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int seed = next++; seed < kTrials; seed = next++) judge(seed, tally);
  };
  std::future<void> helper = std::async(std::launch::async, work);
  work();
  helper.get();
  std::ranges::sort(tally.ratios);
  const double covered = 1 - static_cast<double>(tally.uncovered) / tally.values;
  const double median = tally.ratios[tally.ratios.size() / 2];
  std::printf("%d inputs, %d values: %.2f%% covered, median estimate / error %.1f, %d runs warned\n", kTrials,
              tally.values, 100 * covered, median, tally.warned);
  EXPECT_GE(covered, 0.99);
  EXPECT_LE(median, 30);
}

TEST(LargeX, MeetsTheAccuracyAgainstMellinSpace) {
  const std::vector<Shape> shapes = {{u, Shape::Kind::power, 5.1, 0.8, 3},
                                     {g, Shape::Kind::power, 1.7, -0.1, 5}};
  const Theory theory = fixed_theory(Order::LO);
  const Table table = evolve(theory, Input(1.5, [&](double x) { return sum_of_shapes(shapes, x); }),
                             {.x_max = 0.99, .q_max = 100});
  EXPECT_TRUE(table.warnings().empty());
  for (const double x : {1e-9, 0.83, 0.9, 0.95, 0.97, 0.99}) {
    EXPECT_LT(difference(table.xf(x, 100),
                         evolve_in_mellin_space(shapes, table.alpha_s(1.5), table.alpha_s(100), x).xf),
              1e-6)
        << x;
  }
  EXPECT_EQ(table.xf(1, 100), Partons{});
}

}  // namespace
}  // namespace partonflow::test
