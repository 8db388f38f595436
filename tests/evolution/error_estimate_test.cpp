// The error estimate against the true error, for a seeded family of inputs.
#include <atomic>
#include <cmath>
#include <cstdio>
#include <future>
#include <mutex>
#include <random>
#include <set>

#include "solver/table_data.hpp"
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

struct Coverage {
  /// The reference decides only where it is much better than the estimate, or the error is beyond doubt.
  void add(double error, double estimate, double doubt) {
    if (doubt <= estimate / 3 || error >= estimate + doubt) ratios.push_back(estimate / (error + 1e-300));
  }
  void check(const char* what, bool is_near = true) {
    ASSERT_FALSE(ratios.empty());
    std::ranges::sort(ratios);
    const auto covered = static_cast<double>(ratios.end() - std::ranges::lower_bound(ratios, 1.0));
    const double share = covered / static_cast<double>(ratios.size());
    const double median = ratios[ratios.size() / 2];
    std::printf("%zu %s: %.2f%% covered, median estimate / error %.1f\n", ratios.size(), what, 100 * share,
                median);
    EXPECT_GE(share, 0.99) << what;
    EXPECT_TRUE(!is_near || median <= 30) << what << ": " << median;
  }

  std::vector<double> ratios;
};

struct Tally {
  int warned = 0;
  Coverage flavours;
  Coverage differences;
  std::mutex mutex;
};

Input input_of(const Trial& trial) {
  return {trial.q_start, [shapes = trial.shapes](double x) { return sum_of_shapes(shapes, x); }};
}

/// Against Mellin space where that can be had, and otherwise against a direct run with two more digits.
void judge(const Trial& trial, const Table& table, int seed, Tally& tally) {
  const double accuracy = trial.options.accuracy.value();
  std::optional<Table> fine;
  if (trial.theory.order != Order::LO || trial.theory.recombination)
    fine = evolve(trial.theory, input_of(trial), {.accuracy = accuracy / 100, .points = trial.points});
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
      if (want[f] != 0) tally.flavours.add(error, estimate[f], doubt[f]);
    }
    Partons weights;
    weights[u] = 1;
    weights[Flavour::ubar] = -1;
    const double valence = want[u] - want[Flavour::ubar];
    if (valence != 0) {
      tally.differences.add(std::abs(got[u] - got[Flavour::ubar] - valence), table.error(weights, x, q),
                            fine ? fine->error(weights, x, q) : doubt[u] + doubt[Flavour::ubar]);
    }
  }
}

TEST(SlowErrorEstimate, CoversTheTrueErrorAndStaysNearIt) {
  constexpr int kTrials = 210;
  Tally tally;
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int seed = next++; seed < kTrials; seed = next++) {
      const Trial trial = Trials(seed).make();
      judge(trial, evolve(trial.theory, input_of(trial), trial.options), seed, tally);
    }
  };
  std::future<void> helper = std::async(std::launch::async, work);
  work();
  helper.get();
  std::printf("%d of %d runs warned\n", tally.warned, kTrials);
  tally.flavours.check("flavours");
  tally.differences.check("values of u - ubar");
}

/// A whole table from a valence and a gluon whose parameters lie within `spread` of usual ones.
Trial smooth_trial(const Theory& theory, double accuracy, double spread, int seed) {
  std::mt19937 engine(seed);
  const auto near = [&](double usual) { return usual * seeded_between(engine, 1 - spread, 1 + spread); };
  Trial trial{{{u, Shape::Kind::power, near(5), near(0.7), near(3.3)},
               {g, Shape::Kind::power, near(2), near(-0.1), near(5.5)}},
              theory,
              1.5,
              {},
              {.accuracy = accuracy, .x_min = 1e-5, .q_max = 100}};
  const double q = 1.5 * std::pow(100 / 1.5, seeded_between(engine, 0.02, 1));
  trial.points = {{std::pow(10, seeded_between(engine, -5, -1)), q}, {seeded_between(engine, 0.1, 0.9), q}};
  return trial;
}

struct Fits {
  int by_operator = 0;
  int by_wider_operator = 0;
};

Fits judge_operator(const Theory& theory, double accuracy, double spread, std::size_t inputs, Tally& tally) {
  const Trial example = smooth_trial(theory, accuracy, 0, 0);
  const Operator prepared(Evolver(theory, example.options), input_of(example));
  const auto trial = [&](std::size_t i) {
    return smooth_trial(theory, accuracy, spread, static_cast<int>(i));
  };
  Fits fits;
  std::set<std::shared_ptr<const detail::Layout>> layouts;
  prepared.evolve(Batch{inputs, [&](std::size_t i) { return input_of(trial(i)); },
                        [&](std::size_t i, const Table& table) {
                          judge(trial(i), table, static_cast<int>(i), tally);
                          const bool shares_layout = !layouts.insert(table.data().layout).second;
                          if (prepared.fits(input_of(trial(i)))) {
                            ++fits.by_operator;
                          } else if (shares_layout) {
                            ++fits.by_wider_operator;
                          }
                        },
                        1});
  return fits;
}

TEST(SlowErrorEstimate, HoldsForOperatorsWhichFitSimilarInputs) {
  Tally tally;
  EXPECT_GE(judge_operator(fixed_theory(Order::LO), 1e-6, 0.1, 200, tally).by_operator, 190);
  EXPECT_GE(judge_operator(usual_theory(), 1e-4, 0.1, 200, tally).by_operator, 190);
  EXPECT_GT(judge_operator(fixed_theory(Order::LO), 1e-6, 0.9, 500, tally).by_wider_operator, 20);
  EXPECT_EQ(tally.warned, 0);
  tally.flavours.check("flavours");
}

/// How many of 200 inputs of other shapes fit an operator with default settings. A quarter have a gluon that
/// is negative at small x.
int judge_default_operator(const Theory& theory, Tally& tally) {
  const Operator prepared(Evolver(theory), Input(1.5, preset("les-houches").sample));
  int fits = 0;
  for (int seed = 0; seed < 200; ++seed) {
    std::mt19937 engine(seed);
    const auto any = [&](double low, double high) { return seeded_between(engine, low, high); };
    Trial trial = smooth_trial(theory, 1e-6, 0.2, seed);
    trial.shapes.push_back({g, Shape::Kind::power, any(0, 4), any(0.3, 1), any(3, 8)});
    if (seed % 4 == 0) trial.shapes.push_back({g, Shape::Kind::power, -any(0.02, 0.2), any(-0.4, -0.2), 25});
    for (const Flavour f : {u, Flavour::ubar, Flavour::d, Flavour::dbar, Flavour::s}) {
      // The solution in Mellin space starts from u and the gluon alone.
      trial.shapes.push_back({theory.order == Order::LO ? u : f, Shape::Kind::power, any(0.05, 0.3),
                              any(-0.25, 0.05), any(5, 11)});
    }
    fits += prepared.fits(input_of(trial)) ? 1 : 0;
    if (seed % 3 == 0) judge(trial, prepared.evolve(input_of(trial)), seed, tally);
  }
  std::printf("%d of 200 fit\n", fits);
  return fits;
}

// There the grid's error is least, so what the matrices have lost counts most.
TEST(SlowErrorEstimate, HoldsForAnOperatorWithDefaultSettingsWhichFitsOtherShapes) {
  Tally tally;
  EXPECT_GE(judge_default_operator(usual_theory(), tally), 190);
  EXPECT_GE(judge_default_operator(fixed_theory(Order::LO), tally), 190);
  // Its errors are far below the fixed allowance for the kernels' quadrature, which then sets the estimate.
  tally.flavours.check("flavours", false);
}

TEST(SlowErrorEstimate, HoldsWithRecombination) {
  Tally tally;
  for (int seed = 0; seed < 60; ++seed) {
    Theory theory = usual_theory(kOrders[seed % 3]);
    theory.recombination = seed % 2 == 0 ? Recombination{1} : Recombination{1, 1};
    const Trial trial = smooth_trial(theory, seed % 4 < 2 ? 1e-4 : 1e-6, 0.4, seed);
    judge(trial, evolve(theory, input_of(trial), trial.options), seed, tally);
  }
  tally.flavours.check("flavours");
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
