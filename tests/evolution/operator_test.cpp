#include <cmath>
#include <thread>

#include "solver/table_data.hpp"
#include "support/support.hpp"
#include "text/text.hpp"

namespace partonflow::test {
namespace {

Options small_table() { return {.accuracy = 1e-3, .x_min = 1e-4, .q_max = 10}; }

std::vector<Input> varied_inputs(int count) {
  std::vector<Input> inputs;
  for (int i = 0; i < count; ++i)
    inputs.push_back(changed_input([i](double x, Partons& xf) { xf[g] *= 1 + 0.004 * i * x; }));
  return inputs;
}

/// The reference cases' theories, both directly and by an operator, singly and in a batch.
class SlowLinearCase : public testing::TestWithParam<std::string> {};

std::vector<std::string> linear_cases() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(TESTS_FOLDER "/cases")) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("linear") || name.starts_with("les-houches")) names.push_back(name);
  }
  std::ranges::sort(names);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Slow, SlowLinearCase, testing::ValuesIn(linear_cases()));

TEST_P(SlowLinearCase, OperatorEqualsDirectEvolution) {
  const Card card = Card::load(TESTS_FOLDER "/cases/" + GetParam() + "/card.yaml");
  const Results direct = card.run();
  Options options;
  for (std::size_t r = 0; r < direct.rows(); ++r)
    options.points.push_back({direct.column("x")[r], direct.column("Q")[r]});
  const Evolver evolver(card.theory(), options);
  const Operator prepared(evolver, card.input());
  ASSERT_TRUE(prepared.fits(card.input()));
  const Table want = evolver.evolve(card.input());
  const Table single = prepared.evolve(card.input());
  const Table batched = prepared.evolve(std::vector(19, card.input())).back();
  for (const auto& [x, q] : options.points) {
    EXPECT_LT(difference(single.xf(x, q), want.xf(x, q)), 1e-6);
    EXPECT_LT(difference(batched.xf(x, q), single.xf(x, q)), 1e-11);
  }
}

TEST(Operator, GoesDownThroughThresholdsToChosenScales) {
  const Input input = input_from(evolve(usual_theory(), usual_input(), {.accuracy = 1e-7, .x_min = 1e-4}), 6);
  const Evolver evolver(usual_theory(), {.accuracy = 1e-4, .scales = {1.45, 3, 20}});
  const Operator prepared(evolver, input);
  ASSERT_TRUE(prepared.fits(input));
  for (const double q : {1.45, 3.0, 20.0})
    EXPECT_LT(difference(prepared.evolve(input), evolver.evolve(input), q), 1e-4);
}

TEST(Operator, EvolvesAnInputThatItDoesNotFitDirectly) {
  const Evolver evolver(usual_theory(Order::LO), small_table());
  const Operator prepared(evolver, usual_input());
  const Input bumpy =
      changed_input([](double x, Partons& xf) { xf[g] *= 1 + std::exp(-std::pow((x - 0.3) / 0.02, 2)); });
  EXPECT_FALSE(prepared.fits(bumpy));
  const std::vector<Table> tables = prepared.evolve(std::vector{usual_input(), bumpy});
  EXPECT_EQ(tables[1].to_bytes(), evolver.evolve(bumpy).to_bytes());
  EXPECT_TRUE(fails_with([&] { prepared.evolve(preset("mrs-g")); }, {"Q = 2 GeV"}));
  EXPECT_TRUE(fails_with([] { Operator(Evolver({.recombination = Recombination{}}), usual_input()); },
                         {"nonlinear"}));
}

TEST(Operator, IsAPlainMatrix) {
  const Operator prepared(Evolver(usual_theory(), small_table()), usual_input());
  const std::vector<double> x = prepared.x_nodes();
  std::vector<Partons> start(x.size());
  usual_input().sample(x, start);
  const std::vector<double> matrix = prepared.matrix(7);
  const Table table = prepared.evolve(usual_input());
  const std::size_t side = kFlavourCount * x.size();
  for (std::size_t row = 0; row < side; row += 5) {
    double sum = 0;
    for (std::size_t k = 0; k < side; ++k)
      sum += matrix[row * side + k] * start[k % x.size()].values[k / x.size()];
    EXPECT_NEAR(sum, table.xf(kFlavours[row / x.size()], x[row % x.size()], 7), 1e-11);
  }
}

TEST(Operator, IsSavedAndRefusesADamagedOrMismatchedFile) {
  const TemporaryFolder folder;
  const Operator prepared(Evolver(usual_theory(), small_table()), usual_input());
  const auto path = folder.path() / "saved";
  prepared.save(path);
  EXPECT_EQ(Operator::load(path, usual_theory()).evolve(usual_input()).to_bytes(),
            prepared.evolve(usual_input()).to_bytes());
  EXPECT_TRUE(
      fails_with([&] { Operator::load(path, usual_theory(Order::NLO)); }, {"saved", "another theory"}));
  const std::string bytes = prepared.to_bytes();
  for (const std::size_t place : {std::size_t{40}, bytes.size() / 2, bytes.size() - 1}) {
    std::string damaged = bytes;
    damaged[place] ^= 1;
    EXPECT_TRUE(fails_with([&] { Operator::from_bytes(damaged); }, {"damaged"}));
    EXPECT_TRUE(fails_with([&] { Operator::from_bytes(bytes.substr(0, place)); }, {"cut off"}));
  }
  std::string later = bytes;
  later.replace(20, 8, std::string("\0\0\0\0\0\0\x22\x40", 8));
  EXPECT_TRUE(fails_with([&] { Operator::from_bytes(later); }, {"version 9"}));
  EXPECT_TRUE(fails_with([&] { Table::from_bytes(bytes); }, {"no partonflow table"}));
}

TEST(StoredFormat, VersionOneStillOpens) {
  const Table table =
      Table::from_bytes(detail::read_bytes(TESTS_FOLDER "/stored/format-1.table", detail::kMegabyte));
  const Table applied = Operator::load(TESTS_FOLDER "/stored/format-1.operator").evolve(usual_input());
  const Table fresh = evolve(table.theory(), usual_input(), {.x_min = 0.05, .q_max = 2});
  for (const double x : {0.05, 0.4}) {
    EXPECT_LT(difference(table.xf(x, 2), fresh.xf(x, 2)), table.accuracy());
    EXPECT_LT(difference(applied.xf(x, 2), fresh.xf(x, 2)), applied.accuracy());
  }
}

TEST(Objects, OutliveWhatMadeThem) {
  auto evolver = std::make_unique<Evolver>(usual_theory(), small_table());
  auto prepared = std::make_unique<Operator>(*evolver, usual_input());
  auto direct = std::make_unique<Table>(evolver->evolve(usual_input()));
  const Predictor predictor(*direct, {{"F2", 0.1, 5}});
  const double want = predictor.values(*direct).front();
  evolver.reset();
  direct.reset();
  const Table table = prepared->evolve(usual_input());
  prepared.reset();
  EXPECT_NEAR(predictor.values(table).front(), want, 1e-3 * want);
}

TEST(Evolver, RepeatsBitForBitAfterOtherParameters) {
  const Evolver first(usual_theory(), small_table());
  const std::string before = first.evolve(usual_input()).to_bytes();
  const Theory other{Order::NNLO, AlphaS{0.3, 2}, VariableFlavours{1.6, 4.1}};
  const std::string between = first.with_theory(other).evolve(usual_input()).to_bytes();
  EXPECT_NE(between, before);
  EXPECT_EQ(between, evolve(other, usual_input(), small_table()).to_bytes());
  EXPECT_EQ(first.evolve(usual_input()).to_bytes(), before);
}

TEST(Threads, BatchesDoNotDependOnTheirNumber) {
  const std::vector<Input> inputs = varied_inputs(70);
  const Operator prepared(Evolver(usual_theory(), small_table()), usual_input());
  Theory theory = usual_theory(Order::NLO);
  theory.recombination = {1, 1};
  const Evolver nonlinear(theory, small_table());
  const auto expect_same = [](const auto& engine, std::span<const Input> some) {
    const std::vector<Table> serial = engine.evolve(some, 1);
    std::size_t next = 0;
    engine.evolve(Batch{some.size(), [&](std::size_t i) { return some[i]; },
                        [&](std::size_t i, const Table& table) {
                          EXPECT_EQ(i, next++);
                          EXPECT_EQ(table.xf(0.3, 9), serial[i].xf(0.3, 9));
                        },
                        3});
    EXPECT_EQ(next, some.size());
    EXPECT_NE(serial.front().xf(0.3, 9), serial.back().xf(0.3, 9));
  };
  expect_same(prepared, inputs);
  expect_same(nonlinear, std::span(inputs).first(6));
}

TEST(Threads, ABatchWhoseInputsMissWidensItsOperatorOnce) {
  const Evolver evolver(usual_theory(Order::LO), {.accuracy = 1e-4, .x_min = 1e-4, .q_max = 4});
  const Operator prepared(evolver, usual_input());
  std::vector<Input> inputs;
  for (int i = 0; i < 130; ++i)
    inputs.push_back(changed_input([i](double x, Partons& xf) {
      xf[g] -= (0.4 + 0.001 * i) * std::pow(x, -0.3) * std::pow(1 - x, 25);
    }));
  ASSERT_FALSE(prepared.fits(inputs.front()));
  const std::vector<Table> tables = prepared.evolve(inputs, 1);
  // Each direct run has a layout of its own.
  EXPECT_NE(tables[0].data().layout, tables[1].data().layout);
  for (std::size_t i = 33; i < tables.size(); ++i)
    EXPECT_EQ(tables[i].data().layout, tables[32].data().layout);
  EXPECT_LT(difference(tables.back(), evolver.evolve(inputs.back()), 3), 1e-4);
  const std::vector<Table> threaded = prepared.evolve(inputs, 3);
  for (std::size_t i = 0; i < tables.size(); ++i) EXPECT_EQ(threaded[i].xf(0.3, 3), tables[i].xf(0.3, 3));
  const std::vector<Table> loaded = Operator::from_bytes(prepared.to_bytes()).evolve(inputs, 1);
  EXPECT_LT(difference(loaded.back(), tables.back(), 3), 1e-8);
}

TEST(Threads, ShareAPredictorAmongTablesOnSeveralGrids) {
  const std::vector<DisPoint> points = {{"F2", 0.1, 3}};
  std::vector<Table> tables;
  for (int k = 0; k < 7; ++k)
    tables.push_back(evolve(usual_theory(Order::LO), usual_input(),
                            {.accuracy = 1e-3, .x_min = 0.01 * (k + 1), .q_max = 4}));
  const Predictor shared(tables.front(), points);
  std::vector<std::jthread> threads;
  for (std::size_t step = 1; step < 4; ++step) {
    threads.emplace_back([&, step] {
      for (std::size_t k = 0; k < 14; ++k) {
        const Table& table = tables[k / 2 * step % tables.size()];
        EXPECT_EQ(shared.values(table), Predictor(table, points).values(table));
      }
    });
  }
}

TEST(Threads, ShareAnOperatorAndKeepTheirResults) {
  const std::vector<Input> inputs = varied_inputs(12);
  const Operator prepared(Evolver(usual_theory(Order::LO), small_table()), usual_input());
  const std::vector<Table> expected = prepared.evolve(inputs, 1);
  std::vector<std::jthread> threads;
  for (std::size_t k = 0; k < 3; ++k) {
    threads.emplace_back([&, k] {
      const Table kept = prepared.evolve(inputs[k]);
      for (std::size_t i = 0; i < inputs.size(); ++i)
        EXPECT_EQ(prepared.evolve(inputs[i]).xf(0.3, 9), expected[i].xf(0.3, 9));
      EXPECT_EQ(kept.xf(0.3, 9), expected[k].xf(0.3, 9));
    });
  }
}

TEST(Threads, ABatchReportsItsFirstFailure) {
  const Batch batch{
      9, [](std::size_t i) { return i < 4 ? usual_input() : throw InputError("input " + std::to_string(i)); },
      [](std::size_t i, const Table&) { EXPECT_LT(i, 4U); }, 3};
  EXPECT_TRUE(
      fails_with([&] { Evolver(usual_theory(Order::LO), small_table()).evolve(batch); }, {"input 4"}));
}

TEST(Threads, ManyTheoriesAtOnceEqualOneAtATime) {
  const auto work = [](const Evolver& base, const Input& formulas, int k) {
    Theory theory = usual_theory(kOrders[k % 3]);
    theory.alpha_s = AlphaS{0.3 + 0.01 * k, 1.5};
    if (k % 2 == 1) theory.recombination = Recombination{};
    const Table table = base.with_theory(theory).evolve(formulas);
    const Input own =
        Card::parse("input: {Q: 2, formula: {g: x^0.5 * (1-x)^" + std::to_string(3 + k) + "}}").input();
    return std::array{table.xf(g, 0.01, 8), structure_function(table, {"F2", 0.1, 5}),
                      evolve(theory, own, small_table()).xf(u, 0.1, 5)};
  };
  const Input formulas = Card::load(TESTS_FOLDER "/cases/linear-lo/card.yaml").input();
  const Evolver shared(usual_theory(), small_table());
  std::array<std::array<double, 3>, 8> results{};
  {
    std::vector<std::jthread> threads;
    for (int k = 0; k < 8; ++k) threads.emplace_back([&, k] { results[k] = work(shared, formulas, k); });
  }
  for (int k = 0; k < 8; ++k)
    EXPECT_EQ(results[k], work(Evolver(usual_theory(), small_table()), formulas, k));
}

}  // namespace
}  // namespace partonflow::test
