#include <fmt/core.h>

#include "bf1/deck_equations.hpp"
#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

using Rows = std::vector<std::vector<double>>;

class Bf1 : public testing::Test {
 protected:
  Bf1Output run(const std::string& deck, const Bf1Options& options = {}) const {
    return run_bf1(folder_.write("fort.10", deck), options);
  }
  const TemporaryFolder& folder() const { return folder_; }

  /// A data file with the deck's own initial distributions, from its fort.12.
  void write_initial(const std::string& name, const std::string& switches,
                     const std::string& nucleus = "1") const {
    const std::string text =
        run(switches + "\n4 200 0.2 4 0 1 1 600 -3 " + nucleus + " 1 0", {.digits = 12}).fort12.value();
    folder_.write(name, text);
  }

 private:
  TemporaryFolder folder_;
};

/// Over the rows with x up to 0.4, or all rows in Q^2.
double largest_difference(const Rows& got, const Rows& want) {
  double worst = 0;
  for (std::size_t r = 0; r < want.size(); ++r) {
    if (want[r][0] > 0.4 && want[r][0] <= 1) continue;
    for (std::size_t c = 0; c < want[r].size(); ++c)
      worst = std::max(worst, std::abs(got.at(r).at(c) / want[r][c] - 1));
  }
  return worst;
}

struct Mode {
  int iout, input, modify, iorder, itype, istep, imorp;
};

std::vector<Mode> every_mode() {
  std::vector<Mode> modes;
  for (int iout = 1; iout <= 6; ++iout) {
    for (int medium = 0; medium < 4; ++medium) {
      for (int kind = 0; kind < 9; ++kind) {
        const auto [iorder, itype, istep] =
            kind < 7 ? std::array{2, kind % 4 + 1, kind / 4 + 1} : std::array{1, kind == 7 ? 1 : 4, 2};
        modes.push_back(
            {iout, medium / 2 + 1, medium % 2 + 1, iorder, itype, istep, iout > 2 ? 2 : medium / 2 + 1});
      }
    }
  }
  return modes;
}

using SlowBf1 = Bf1;

TEST_F(SlowBf1, BruteForceConvergesToTheMainSolverAtFirstOrderInEveryMode) {
  int count = 0;
  for (const Mode& m : every_mode()) {
    ++count;
    const auto deck = [&](int steps) {
      return fmt::format("{} {} 1 {} 1 {} {} {} {}\n4 {} 0.2 {} 0.1 {} {} 4 -2 {} 1 1", m.iout, m.input,
                         m.modify, m.iorder, m.itype, m.istep, m.imorp, count % 5 == 0 ? 2 : 40,
                         3 + count % 4, 6 * steps, steps, m.input == 2 ? 40 : 1);
    };
    const Rows exact = run(deck(1)).rows;
    const double coarse = largest_difference(run(deck(50), {Bf1Solver::brute_force}).rows, exact);
    const double fine = largest_difference(run(deck(100), {Bf1Solver::brute_force}).rows, exact);
    // At NLO the error is the step times powers of its logarithm, which take the ratio below 2.
    EXPECT_GT(coarse / fine, m.iorder == 1 ? 1.9 : 1.4) << deck(50);
    EXPECT_LT(coarse / fine, 2.3) << deck(50);
    EXPECT_LT(fine, 0.03) << deck(100);
  }
}

TEST_F(Bf1, OneStepAndTwoStepAgreeUpToHigherOrders) {
  for (const int itype : {1, 2, 3}) {
    const auto gap = [&](double lambda) {
      // The structure functions at Q02, from a two-step run over next to nothing, start the one-step run.
      const auto numbers = [&](const char* q2, int rows) {
        return fmt::format("\n4 {} {} 4 0 1 1 {} -3 1 0 0", q2, lambda, rows);
      };
      folder().write("fort.15", run(fmt::format("5 1 1 1 1 2 {} 2 2", itype) + numbers("4.000000001", 300),
                                    {.digits = 12})
                                    .fort11.value());
      return largest_difference(run(fmt::format("5 1 2 1 1 2 {} 1 2", itype) + numbers("40", 3)).rows,
                                run(fmt::format("5 1 1 1 1 2 {} 2 2", itype) + numbers("40", 3)).rows);
    };
    const auto alpha = [](double lambda) {
      return alpha_s({Order::NLO, Lambda{lambda}, FixedFlavours{4}}, 2);
    };
    EXPECT_NEAR(std::log(gap(1e-3) / gap(1e-6)) / std::log(alpha(1e-3) / alpha(1e-6)), 3, 0.4) << itype;
  }
}

// Miyama and Kumano (B.11) to (B.13), with I_x = -Li2(1 - x).
namespace printed {
using namespace detail;

constexpr Kernel kGqCg{[](X z) {
  return 2 * kCF * kTR *
         (-2.0 / 3 * z.over_x + poly(z.x, 20.0 / 3, -2.0 / 3, -16.0 / 3) + poly(z.x, 1, 5, -4.0 / 3) * z.l0 +
          (1 + z.x) * (sq(z.l0) - 2 * z.l0 * z.l1 - 2 * z.li2) +
          (-4.0 / 3 * z.over_x + poly(z.x, -1, 1, 4.0 / 3)) * z.l1);
}};
constexpr Kernel kQqCg{[](X z) {
  return kCF * kTR *
         (-7 + 10 * z.x - poly(z.x, 1, -16, 32) * z.l0 - poly(z.x, 1, -2, 4) * sq(z.l0) +
          poly(z.x, 6, -12, 16) * z.l0 * z.l1 + poly(z.x, 5, -36, 32) * z.l1 -
          4 * poly(z.x, 1, -2, 2) * (sq(z.l1) - kZeta2) + 2 * poly(z.x, 1, -2, 4) * z.li2);
}};
constexpr Kernel kQgCq{[](X z) {
  return kCF * kTR *
         (poly(z.x, 5, -12, 16) + poly(z.x, 1, 8, -12) * z.l0 +
          poly(z.x, 1, -2, 4) * (2 * z.l0 * z.l1 - sq(z.l0)) + poly(z.x, 7, -16, 12) * z.l1 +
          poly(z.x, 1, -2, 2) * (4 * kZeta2 - 2 * sq(z.l1)) - 2 * (1 - 2 * z.x) * z.li2);
}};
constexpr Kernel kGqCq{[](X z) {
  return sq(kCF) / 2 *
         (3 + 6 * z.x - 3 * z.x * z.l0 + (2 - z.x) * sq(z.l0) + (12 * z.over_x - 16 + 7 * z.x) * z.l1 +
          2 * (2 * z.over_x - 2 + z.x) * (2 * kZeta2 - sq(z.l1)) - 2 * (2 - z.x) * z.l0 * z.l1 -
          2 * (4 * z.over_x - 2 + z.x) * z.li2);
}};
constexpr Kernel kA{[](X z) {
  return -4.0 / 3 * z.over_x + poly(z.x, 18, 154.0 / 3, -193.0 / 3) + poly(z.x, 17, 170, -40) / 3 * z.l0 +
         2 * (1 + 4 * z.x) * (sq(z.l0) - 2 * z.li2) - (8 * z.over_x + poly(z.x, 5, 122, -136)) / 3 * z.l1 -
         4 * poly(z.x, 1, -2, 2) * (sq(z.l1) - kZeta2) - 8 * z.x * (3 - z.x) * z.l0 * z.l1;
}};
constexpr Kernel kB{[](X z) { return poly(z.x, -1, 8, -8) - poly(z.x, 1, -2, 2) * (z.l0 - z.l1); }};

TEST(OneStep, TheCommutatorIsThePrintedMatrixE) {
  constexpr int kNf = 4;
  const Coefficients c = unpolarised::coefficients(Function::f2, 1, kNf);
  const Splitting ours = one_step_correction(c.plus, c.gluon, kNf);
  const double b0 = beta_function(kNf, 1).b0;
  const KernelSum gg_cg = kCA * kTR * sum_of(kA) + 4.0 / 3 * sq(kTR) * kNf * sum_of(kB);
  for (const double n : {2.0, 3.5, 8.0}) {
    EXPECT_NEAR(mellin_moment(ours.qq + b0 * c.plus + kNf * sum_of(kGqCg), n), 0, 1e-9);
    EXPECT_NEAR(mellin_moment(ours.gg - kNf * sum_of(kGqCg), n), 0, 1e-9);
    EXPECT_NEAR(mellin_moment(ours.gq - sum_of(kGqCq), n), 0, 1e-9);
    EXPECT_NEAR(
        mellin_moment(ours.qg + b0 * kNf * c.gluon - kNf * (sum_of(kQqCg) - sum_of(kQgCq) - gg_cg), n), 0,
        1e-9);
  }
}
}  // namespace printed

TEST_F(Bf1, EqualsItsCard) {
  const Rows rows = run("3 1 1 2 1 2 4 1 2\n4 200 0.255 4 0 1 1 4 -4 1 0.8 0.5").rows;
  const Results card = Card::parse(R"(
theory: {order: NLO, alpha_s: {lambda: 0.255}, flavours: {fixed: 4}, solution: expanded, recombination: {radius_fm: 0.8, k_ht: 0.5}}
input: {preset: mrs-g}
output: {Q2: 200, x: [1e-4, 1e-3, 0.01, 0.1], columns: [g]})")
                           .run();
  for (std::size_t r = 0; r < 4; ++r) EXPECT_NEAR(card.column("g")[r] / rows[r][2], 1, 1e-6);
}

TEST_F(Bf1, ReadsEveryDataFile) {
  write_initial("fort.13", "1 1 1 1 3 2 4 1 1");
  write_initial("fort.14", "3 1 1 1 3 2 4 1 2");
  write_initial("fort.15", "5 1 1 1 3 2 4 1 2");
  write_initial("fort.16", "3 2 1 1 3 2 4 1 2", "40");
  write_initial("fort.17", "5 2 1 1 3 2 4 1 2", "40");
  for (const int iout : {1, 3, 5}) {
    for (const int input : {1, 2}) {
      const auto rows = [&](int iread) {
        return run(fmt::format("{} {} {} 2 1 2 4 1 2\n4 40 0.2 4 0 1 1 3 -3 {} 1 1", iout, input, iread,
                               input == 2 ? 40 : 1))
            .rows;
      };
      EXPECT_LT(largest_difference(rows(2), rows(1)), 1e-5) << iout << " " << input;
    }
  }
  EXPECT_TRUE(fails_with([&] { run("1 1 2 1 1 2 4 1 1\n4 40 0.2 4 0 1 1 3 -4 1 0 0"); },
                         {"fort.13", "0.001", "NXMIN"}));
  for (const auto& [text, message] :
       {std::pair{"0.001 1 2\n0.01 1\n0.1 1 2\n1 0 0\n", "fort.14:2: this row is short"},
        {"0.001 1 2\n0.01 NaN 2\n", "fort.14:2: 'NaN'"},
        {"0.001 1 2\n0.01 1", "fort.14:2: the file ends"},
        {"0.001 1 2\n0.1 1 2\n1 0 0\n0.1 1 2\n", "fort.14:4: x = 0.1 is also on line 2"}}) {
    folder().write("fort.14", text);
    EXPECT_TRUE(fails_with([&] { run("3 1 2 1 1 2 4 1 2\n4 40 0.2 4 0 1 1 3 -3 1 0 0"); }, {message}));
  }
}

TEST_F(Bf1, WritesTheInitialDistributionsOfThePaper) {
  const Bf1Output output = run("5 1 1 1 3 2 4 1 2\n4 200 0.255 4 0 1000 200 100 -4 1 0 0");
  EXPECT_FALSE(output.fort11);
  // The paper's own last digit of the singlet is one higher in some rows.
  EXPECT_TRUE(mentions({output.fort12.value()}, "     0.000120     1.217851     3.091368    21.825121\n"));
  EXPECT_TRUE(mentions({output.fort12.value()}, "     0.000100     1.235909 "));
}

TEST_F(Bf1, ReadsADeckAsFortranDoes) {
  const auto want =
      run("3, 1, 1, 1, 1, 1, 4, 1, 2\n4.0, 200.0, 0.255, 4, 0.0, 1000, 200, 5, -4, 1, 0.0, 0.0\n").fort11;
  for (const char* deck :
       {"3 4*1 1 4 1 2 the switches\r\n4.D0,2.0+2 , .255 4\r\n0 1000,\r\n200\t5 -4 1 2*0. and 3 more words",
        "\xEF\xBB\xBFMy run\n! a comment\n3,1,1,1,1,1,4,1,2,4,200,255e-3,4,0,1000,200,5,\u22124,1,0,0/",
        "3 1 1 1 1 1 4 1 2\n+4+0 2+2 255-3 4 0 1000 200 5 -4 1 2*0+0",
        "3 1 1 1 1 1 4 1 2\n4q0 .2Q+3 1*2.55q-1 4 0 1000 200 5 -4 1 0 0",
        "3 1 1 1 1 1 4 1 3*2 1995\n4 200 0.255 4 0 1000 200 5 -4 1 0 0",
        "3 1 1 1 1 1 4 1 2\n4 200 0.255 4 0 1000 200 5 -4 1\n,,,\n",
        "3;1;1;1;1;1;4;1;2\n4,0;200,0;0,255;4;0,0;1000;200;5;-4;1;0,0;0,0"}) {
    EXPECT_EQ(run(deck).fort11, want) << deck;
  }
}

TEST_F(Bf1, NamesAnInvalidParameter) {
  const std::string switches = "4 1 1 2 1 2 4 1 2\n";
  for (const auto& [deck, message] : std::vector<std::pair<std::string, std::string>>{
           {"7 1 1 1 1 2 4 1 2", "fort.10:1: IOUT is 7; it must be a whole number from 1 to 6"},
           {"3,,1", "INPUT is empty"},
           {switches + "4 200 0.255 2.5", "NF is 2.5"},
           {switches + "4 200 0.255 4 0.1 5000", "NX is 5000; it must be a whole number from 1 to 4999"},
           {switches + "4 200 0.255 4 0.1 9 9 9 -4 1 1", "ends before DKHT"},
           {switches + "4 4 0.255 4 0.1 9 9 9 -4 1 1 0", "fort.10:2: Q2 is 4; it must be different from Q02"},
           {switches + "0.05 4 0.255 4 0.1 9 9 9 -4 1 1 0", "Landau pole"},
           {switches + "4 9 0.255 4 1e-5 9 9 9 -4 1 1 0", "XX is 1e-5"},
           {switches + "4 9 0.255 4 0.1 9 9 9 -4 40 1 0", "NA is 40"},
           {switches + "4 9 0.255 4 0.1 9 9 9 -4 1 0 0", "RFM is 0"}}) {
    const std::string text = deck;
    EXPECT_TRUE(fails_with([&] { run(text); }, {message}));
  }
}

TEST_F(Bf1, BothSolversReportABlowUp) {
  for (const Bf1Solver solver : {Bf1Solver::spectral, Bf1Solver::brute_force}) {
    EXPECT_THROW(run("3 1 1 2 1 1 4 1 2\n4 0.5 0.2 4 0 200 200 4 -4 1 0.1 0", {solver}), BlowUpError);
  }
}

}  // namespace
}  // namespace partonflow::test
