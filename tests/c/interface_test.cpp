#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <thread>

#include "partonflow/partonflow.h"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

/// Frees its handle.
template <class Handle>
class Owned {
 public:
  explicit Owned(void (*release)(Handle*)) : release_(release) {}
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { release_(handle_); }
  operator Handle*() const { return handle_; }
  Handle** place() { return &handle_; }

 private:
  void (*release_)(Handle*);
  Handle* handle_ = nullptr;
};

int sample_input(double x, double* xf, void* input) {
  Partons values;
  static_cast<const Input*>(input)->sample({&x, 1}, {&values, 1});
  std::ranges::copy(values.values, xf);
  return 0;
}

testing::AssertionResult is_ok(partonflow_status status) {
  return status == PARTONFLOW_OK ? testing::AssertionSuccess()
                                 : testing::AssertionFailure() << partonflow_message();
}

testing::AssertionResult is_refused(partonflow_status status, partonflow_status wanted,
                                    const std::string& part) {
  if (status == wanted && mentions({partonflow_message()}, part)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "status " << status << ": " << partonflow_message();
}

class CInterface : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(is_ok(partonflow_evolver_new("{order: NLO}", &ranges_, evolver_.place())));
    ASSERT_TRUE(is_ok(partonflow_input_new(start_.scale.q, 0, sample_input, &start_, input_.place())));
    ASSERT_TRUE(is_ok(partonflow_evolver_evolve(evolver_, input_, table_.place())));
  }

  partonflow_status evolve_with(partonflow_function function) {
    Owned input(partonflow_input_free);
    EXPECT_TRUE(is_ok(partonflow_input_new(2, 0, function, nullptr, input.place())));
    partonflow_table* table = table_;
    const partonflow_status status = partonflow_evolver_evolve(evolver_, input, &table);
    EXPECT_EQ(table, nullptr);
    return status;
  }

  const partonflow_options ranges_{.accuracy = 1e-4, .x_min = 1e-4, .q_max = 100};
  Input start_ = usual_input();
  Owned<partonflow_evolver> evolver_{partonflow_evolver_free};
  Owned<partonflow_input> input_{partonflow_input_free};
  Owned<partonflow_table> table_{partonflow_table_free};
};

TEST_F(CInterface, DoubtsAFunctionWithTooMuchMomentum) {
  EXPECT_STREQ(partonflow_table_warnings(table_), "");
  const auto too_much = [](double x, double* xf, void* /*data*/) {
    xf[index_of(Flavour::g)] = 10 * std::pow(1 - x, 3);
    return 0;
  };
  Owned input(partonflow_input_free);
  Owned table(partonflow_table_free);
  ASSERT_TRUE(is_ok(partonflow_input_new(2, 0, too_much, nullptr, input.place())));
  ASSERT_TRUE(is_ok(partonflow_evolver_evolve(evolver_, input, table.place())));
  EXPECT_TRUE(mentions({partonflow_table_warnings(table)}, "the momentum sum is 2.5"));
}

TEST_F(CInterface, GivesTheNumbersOfTheLibrary) {
  const Table table = evolve({.order = Order::NLO}, start_, {.accuracy = 1e-4, .x_min = 1e-4, .q_max = 100});
  Partons all;
  EXPECT_TRUE(is_ok(partonflow_table_xf_all(table_, 0.01, 10, all.values.data())));
  EXPECT_EQ(all, table.xf(0.01, 10));
  EXPECT_TRUE(is_ok(partonflow_table_xf_with_nf(table_, 0.01, 4.92, 4, all.values.data())));
  EXPECT_EQ(all, table.xf(0.01, {4.92, 4}));
  const std::array x = {0.01, 0.3};
  const std::array q = {10.0, 50.0};
  std::array<double, 2 * kFlavourCount> many{};
  EXPECT_TRUE(is_ok(partonflow_table_xf_many(table_, 2, x.data(), q.data(), many.data())));
  EXPECT_NEAR(many[kFlavourCount + 6 + PARTONFLOW_U], table.xf(u, 0.3, 50), 1e-6);

  double value = 0;
  double error = 0;
  const auto found = [&](partonflow_status status) { return status == PARTONFLOW_OK ? value : -1; };
  EXPECT_EQ(found(partonflow_table_xf(table_, 21, 0.01, 10, &value)), table.xf(g, 0.01, 10));
  EXPECT_EQ(found(partonflow_table_error(table_, PARTONFLOW_SBAR, 0.01, 10, &value)),
            table.error(sbar, 0.01, 10));
  EXPECT_EQ(found(partonflow_table_alpha_s(table_, 10, &value)), table.alpha_s(10));
  EXPECT_EQ(found(partonflow_table_moment(table_, "g", 3, 10, &value, &error)), table.moment(g, 3, 10));
  EXPECT_EQ(found(partonflow_table_luminosity(table_, "gq", 50, 1e3, &value, &error)),
            luminosity(table, "gq", 50, 1e3).value);
  EXPECT_EQ(found(partonflow_structure_function(table_, "F2", 0.01, 10, "order: LO", &value)),
            structure_function(table, {"F2", 0.01, 10}, {.order = Order::LO}));
  EXPECT_EQ(partonflow_version(), version());
}

TEST_F(CInterface, AFailureGivesAStatusAMessageAndNoNumber) {
  double value = 0;
  EXPECT_TRUE(is_refused(partonflow_table_xf(table_, 0, 1e-6, 10, &value), PARTONFLOW_RANGE_ERROR, "x_min"));
  EXPECT_TRUE(std::isnan(value));
  EXPECT_TRUE(is_refused(partonflow_table_xf(table_, 7, 0.1, 10, &value), PARTONFLOW_INPUT_ERROR, "PDG"));
  EXPECT_TRUE(is_refused(partonflow_table_xf(table_, 22, 0.1, 10, &value), PARTONFLOW_INPUT_ERROR, "QED"));
  EXPECT_TRUE(
      is_refused(partonflow_table_xf(nullptr, 0, 0.1, 10, &value), PARTONFLOW_INPUT_ERROR, "table is NULL"));
  EXPECT_TRUE(
      is_refused(partonflow_table_xf(table_, 0, 0.1, 10, nullptr), PARTONFLOW_INPUT_ERROR, "xf is NULL"));
  EXPECT_TRUE(
      is_refused(partonflow_evolver_evolve(evolver_, input_, nullptr), PARTONFLOW_INPUT_ERROR, "NULL"));
  EXPECT_TRUE(is_refused(partonflow_structure_function(table_, "F2", 0.1, 10, "{shceme: FONLL}", &value),
                         PARTONFLOW_INPUT_ERROR, "scheme"));
  Owned other(partonflow_evolver_free);
  for (const char* theory : {"{oder: NLO}", "NLO", "{order: NLO", "{alpha_s: {value: -1, Q: 2}}"})
    EXPECT_EQ(partonflow_evolver_new(theory, nullptr, other.place()), PARTONFLOW_INPUT_ERROR) << theory;
  Owned card(partonflow_card_free);
  EXPECT_TRUE(is_refused(partonflow_card_load("nothing.yaml", 0, nullptr, card.place()),
                         PARTONFLOW_FILE_ERROR, "nothing.yaml"));
}

TEST_F(CInterface, NothingThatACallbackDoesCrossesIt) {
  EXPECT_TRUE(is_refused(evolve_with([](double, double*, void*) { return 7; }), PARTONFLOW_CALLBACK_ERROR,
                         "returned 7"));
  EXPECT_TRUE(is_refused(evolve_with([](double, double*, void*) -> int { throw 1; }),
                         PARTONFLOW_CALLBACK_ERROR, "threw"));
  const auto infinite = [](double, double* xf, void*) {
    xf[6] = HUGE_VAL;
    return 0;
  };
  EXPECT_TRUE(is_refused(evolve_with(infinite), PARTONFLOW_INPUT_ERROR, "finite"));
}

TEST_F(CInterface, APhotonIsNotDroppedInSilence) {
  Owned with_photon(partonflow_input_free);
  Owned table(partonflow_table_free);
  EXPECT_TRUE(is_ok(partonflow_input_with_photon(
      input_, [](double, double*, void*) { return 0; }, nullptr, with_photon.place())));
  EXPECT_TRUE(is_refused(partonflow_evolver_evolve(evolver_, with_photon, table.place()),
                         PARTONFLOW_INPUT_ERROR, "qed"));
}

TEST_F(CInterface, ATableOutlivesItsCardAndKeepsItsSettingsAndWarnings) {
  const std::string text =
      "input: {Q: 2, formula: {g: (1-x)^5, u: 'x < 0.3 ? x : 0'}}\nstructure_functions: {target: neutron}";
  const std::array changes = {"theory.order=LO", "accuracy=1e-4"};
  Owned table(partonflow_table_free);
  {
    Owned card(partonflow_card_free);
    ASSERT_TRUE(is_ok(partonflow_card_parse(text.c_str(), 2, changes.data(), card.place())));
    const partonflow_options ranges{.x_min = 0.01, .q_max = 3};
    ASSERT_TRUE(is_ok(partonflow_card_evolve(card, &ranges, table.place())));
    EXPECT_EQ(partonflow_card_write_results(card, "/no/such/folder/out.csv"), PARTONFLOW_WRITE_ERROR);
  }
  EXPECT_TRUE(mentions({partonflow_table_warnings(table)}, "accuracy"));
  double f2 = 0;
  EXPECT_TRUE(is_ok(partonflow_structure_function(table, "F2", 0.1, 2, nullptr, &f2)));
  EXPECT_NEAR(f2, 0.1 / 9, 1e-5);
}

TEST_F(CInterface, ThreadsShareHandlesAndKeepTheirOwnMessages) {
  Owned prepared(partonflow_operator_free);
  ASSERT_TRUE(is_ok(partonflow_operator_new(evolver_, input_, prepared.place())));
  double wanted = 0;
  ASSERT_TRUE(is_ok(partonflow_table_xf(table_, 0, 0.01, 10, &wanted)));
  const auto work = [&](int thread) {
    Owned table(partonflow_table_free);
    EXPECT_TRUE(is_ok(thread % 2 == 0 ? partonflow_operator_evolve(prepared, input_, table.place())
                                      : partonflow_evolver_evolve(evolver_, input_, table.place())));
    for (int i = 0; i < 50; ++i) {
      double value = 0;
      const partonflow_status status = partonflow_table_xf(table_, 100 + thread, 0.01, 10, &value);
      EXPECT_TRUE(is_ok(partonflow_table_xf(i % 2 == 0 ? table : table_, 0, 0.01, 10, &value)));
      EXPECT_NEAR(value, wanted, 2e-4 * wanted);
      EXPECT_TRUE(is_refused(status, PARTONFLOW_INPUT_ERROR, std::to_string(100 + thread)));
    }
  };
  std::vector<std::thread> threads;
  for (int thread = 0; thread < 4; ++thread) threads.emplace_back(work, thread);
  for (std::thread& thread : threads) thread.join();
}

}  // namespace
}  // namespace partonflow::test
