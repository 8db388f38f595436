#include <fmt/core.h>

#include "numerics/rounding.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

constexpr const char* kCard = R"(theory:
  order: NLO
  alpha_s: {value: 0.35, Q2: 2}
  flavours: {charm: 1.5, bottom: 4.5, top: 175}
input:
  preset: les-houches
output:
  Q: [10]
  x: [0.01, 0.3]
  columns: [g]
)";

Results run(const std::vector<std::string>& overrides, const RunOptions& options = {}) {
  return Card::parse(kCard, overrides).run(options);
}

std::string setting(const Results& results, const std::string& key) {
  const auto found = std::ranges::find(results.settings, key, &std::pair<std::string, std::string>::first);
  return found == results.settings.end() ? "" : found->second;
}

TEST(Card, RunsAsTheLibraryDoes) {
  const Results results = run({"output.Q={from: 2, to: 200, points: 3}",
                               "output.columns=[Gluon, 2, alpha_s, F2, twice]", "output.define.twice=2 * F2"},
                              {.errors = true});
  const Table table = evolve(usual_theory(Order::NLO), usual_input());
  EXPECT_EQ(results.column("Q"), (std::vector<double>{2, 2, 20, 20, 200, 200}));
  EXPECT_NEAR(results.column("Gluon")[3], table.xf(g, 0.3, 20), 1e-7);
  EXPECT_NEAR(results.column("2")[3], table.xf(u, 0.3, 20), 1e-7);
  EXPECT_EQ(results.column("alpha_s")[3], table.alpha_s(20));
  EXPECT_NEAR(results.column("twice")[3], 2 * structure_function(table, {"F2", 0.3, 20}), 1e-7);
  const auto unrounded_error = [&](const std::string& name) {
    return results.column(name + "_error")[3] - detail::rounding_at(results.column(name)[3], results.digits);
  };
  EXPECT_NEAR(unrounded_error("twice") / unrounded_error("F2"), 2, 1e-4);
  EXPECT_TRUE(results.warnings.empty());
}

TEST(Card, KeepsBothSidesOfAThreshold) {
  const Results results = run({"theory.order=NNLO", "output.Q=[{Q: 4.5, nf: 4}, 4.5]", "output.columns=b"});
  EXPECT_EQ(results.column("nf"), (std::vector<double>{4, 4, 5, 5}));
  EXPECT_EQ(results.column("b")[0], 0);
  EXPECT_NE(results.column("b")[2], 0);
}

TEST(Card, GivesRatiosOfTargetsAndOfNuclei) {
  const auto f2 = [](const std::vector<std::string>& more) {
    std::vector<std::string> overrides = {"output.columns=[F2]", "theory.recombination.radius_fm=1"};
    overrides.insert(overrides.end(), more.begin(), more.end());
    return run(overrides).values[2];
  };
  const std::string ratio = "output.columns=[F2_ratio]";
  EXPECT_NEAR(f2({ratio, "structure_functions.target=neutron", "denominator.target=proton"}),
              f2({"structure_functions.target=n"}) / f2({}), 1e-9);
  const std::string nucleus = "nucleus={A: 40, nucleon: {preset: les-houches}}";
  EXPECT_NEAR(f2({ratio, nucleus, "denominator.target=deuteron"}),
              f2({nucleus}) / f2({"structure_functions.target={Z: 1, A: 2}"}), 1e-7);
}

TEST(Card, ReportsTheMomentumLost) {
  Theory theory = usual_theory(Order::NLO);
  theory.recombination = Recombination{};
  EXPECT_EQ(setting(run({"theory.recombination.radius_fm=1"}), "momentum.lost"),
            fmt::format("{:.5f} at Q = 10", 1 - evolve(theory, usual_input()).momentum(10)));
}

TEST(Card, IsTheSameHoweverItIsTyped) {
  const std::string typed =
      "\xEF\xBB\xBF# title\r\nTHEORY:\r\n\tOrder: nlo\r\n\tAlpha_S:\r\n\t\tvalue: 0,35\r\n\t\tq2: "
      "2.D0\r\n\r\n"
      "\tflavours: {Charm: 1.5, bottom: 4.5, top: 175}\r\ninput: {preset: Les-Houches}\r\noutput: {q: 10, X: "
      "[1.0-002, .3], columns: G}";
  EXPECT_EQ(Card::parse(typed).run().values, run({}).values);
}

TEST(Card, NamesThePlaceAndTheRemedy) {
  const auto refuses = [](const std::string& old, const std::string& with,
                          const std::vector<std::string>& parts) {
    std::string text = kCard;
    text.replace(text.find(old), old.size(), with);
    return fails_with([&] { Card::parse(text).run(); }, parts);
  };
  const std::string preset = "preset: les-houches";
  EXPECT_TRUE(refuses("order", "ordr", {"card:2: theory.ordr", "did you mean 'order'"}));
  EXPECT_TRUE(refuses("NLO", "N4LO", {"card:2", "LO, NLO, NNLO, N3LO"}));
  EXPECT_TRUE(refuses("order: NLO", "order: NLO\n  ORDER: LO", {"card:3", "twice"}));
  EXPECT_TRUE(refuses("0.35", "nan", {"card:3", "not a finite number"}));
  EXPECT_TRUE(refuses("Q: [10]", "Q: 1,000", {"card:8", "thousands"}));
  EXPECT_TRUE(refuses("Q: [10]", "Q: [0.2]", {"card:3", "Landau pole", "higher scale"}));
  EXPECT_TRUE(refuses("0.3]", "1.3]", {"card:9: output.x", "1.3"}));
  EXPECT_TRUE(refuses("[g]", "[F2_nubr]", {"card:10", "did you mean 'F2_nubar'"}));
  EXPECT_TRUE(refuses("[g]", "[g_ratio]", {"denominator"}));
  EXPECT_TRUE(refuses("x: [0.01, 0.3]", "x: {from: 0.1, to: 0.2, points: 1e7}", {"limit of 1000000"}));
  EXPECT_TRUE(refuses(preset, "formula: {g: x}", {"input.Q", "starting scale"}));
  EXPECT_TRUE(refuses(preset, "Q: 2\n  formula:\n    g: x^(1", {"card:8: input.formula.g", "bracket"}));
  EXPECT_TRUE(refuses(preset, "Q: 2\n  define:\n    h: ln(0.5 - x)\n  formula: {g: h}",
                      {"card:8: input.define.h", "NaN at x = "}));
  EXPECT_TRUE(refuses(preset, "lhapdf: Nothing", {"card:6: input.lhapdf", "LHAPDF_DATA_PATH"}));
  EXPECT_TRUE(
      refuses(preset, "preset: sk-calcium\nstructure_functions: {target: Ca}\nnucleus: {A: 12}", {"A = 40"}));
  EXPECT_TRUE(fails_with([] { run({"acuracy=1e-3"}); }, {"(--set)", "did you mean 'accuracy'"}));
}

TEST(Card, EvolvesAWholeSetWhateverTheThreads) {
  // Enough members for an operator. Member k is 1 + k/100 times member 0.
  constexpr int kMembers = 41;
  const TemporaryFolder folder;
  folder.write(
      "S/S.info",
      fmt::format("OrderQCD: 0\nFlavors: [21]\nAlphaS_MZ: 0.118\nErrorType: symmhessian\nNumMembers: {}",
                  kMembers));
  double squares = 0;
  for (int k = 0; k < kMembers; ++k) {
    std::string text = "Format: lhagrid1\n---\n0.001 0.01 0.1 1\n2 4\n21\n";
    for (const int value : {3, 3, 2, 2, 1, 1, 0, 0}) text += fmt::format("{}\n", value * (1 + k / 100.0));
    folder.write(fmt::format("S/S_{:04}.dat", k), text + "---\n");
    squares += k * k * 1e-4;
  }
  const std::string path =
      folder.write("card.yaml", "input: {lhapdf: S, member: all}\noutput: {Q: 10, x: 0.01, columns: [g]}");
  std::size_t done = 0;
  const Results all =
      Card::load(path).run({.threads = 1, .progress = [&](std::size_t count, std::size_t) { done = count; }});
  EXPECT_EQ(done, kMembers);
  EXPECT_EQ(all.values, Card::load(path).run({.threads = 3}).values);
  EXPECT_NEAR(all.column("g_plus")[0] / all.column("g")[0], std::sqrt(squares), 1e-10);
  const Results two = Card::load(path, {"input.member=[0, 10]"}).run();
  EXPECT_EQ(two.column("member"), (std::vector<double>{0, 10}));
  EXPECT_NEAR(two.column("g")[1] / all.column("g")[0], 1.1, 1e-3);
  EXPECT_TRUE(fails_with<RangeError>([&] { Card::load(path, {"output.x=1e-4"}).run(); },
                                     {"output.x", "ends at x = 0.001"}));
}

class Compare : public testing::Test {
 protected:
  Comparison with(const std::string& text, const CompareOptions& options = {},
                  const std::vector<std::string>& overrides = {}) const {
    return compare(Card::parse(kCard, overrides), {folder_.write("data.txt", text)}, options);
  }
  static double predicted(const std::string& name, const std::string& target) {
    return run({"output.columns=" + name, "structure_functions.target=" + target}).values[5];
  }

 private:
  TemporaryFolder folder_;
};

TEST_F(Compare, GivesPullsAndChiSquareAfterCuts) {
  const double f2 = predicted("F2", "deuteron");
  const std::string text = fmt::format(
      "# observable: F2 deuteron\nx,Q2,value,stat,sys\n0.3,100,{},0.003,0.004\n0.3,1,1,1,1\n0.9,10,1,1,1\n",
      f2 + 0.01);
  const Comparison plain = with(text, {.w2_min = 4});
  EXPECT_EQ(plain.data_sets[0].points_cut, 2U);
  EXPECT_NEAR(plain.points.column("pull")[0], 2, 1e-4);
  EXPECT_NEAR(plain.data_sets[0].chi2, 4, 1e-3);
  EXPECT_TRUE(mentions({plain.summary()}, "uncorrelated"));
  // For one point, a normalisation error adds in quadrature.
  EXPECT_NEAR(with(text, {.w2_min = 4, .normalisation_error = 0.05}).data_sets[0].chi2,
              1e-4 / (25e-6 + std::pow(0.05 * f2, 2)), 1e-4);
}

TEST_F(Compare, ReadsHepDataExports) {
  const Comparison csv = with(
      "#: name: Table 1\n#: RE,MU+ P --> MU+ X\n#: X,0.3\n"
      "Q**2 [GEV**2],F2(R=0),stat +,stat -,sys +,sys -,\"sys,normalization +\",\"sys,normalization -\"\n"
      "100,0.2,0.002,-0.004,2%,-2%,3%,-3%\n200,-,0,0,0,0,0,0\n");
  EXPECT_NEAR(csv.points.column("uncertainty").at(0), 0.005, 1e-15);
  EXPECT_NEAR(csv.points.column("prediction")[0], predicted("F2", "proton"), 1e-6);
  const std::string resaved =
      "#: RE;MU+ P --> MU+ X\n#: X;0.3\nQ**2;F2;stat +;stat -\n100;0.2;0.005;-0.005\n";
  EXPECT_EQ(with(resaved).points.column("prediction"), csv.points.column("prediction"));
  EXPECT_TRUE(fails_with([&] { with(resaved + "#REF!;0.2;0.1;-0.1"); }, {":5: '#REF!'"}));
  const std::string yaml = R"(independent_variables:
- {header: {name: Q**2}, values: [{value: 100}]}
dependent_variables:
- {header: {name: F2}, values: [{value: 1}]}
- header: {name: XF3}
  qualifiers: [{name: RE, value: NUMU NUCLEON --> MU- X}, {name: X(DEF=Q**2/2M*NU), value: '0.3'}]
  values: [{value: 0.5, errors: [{symerror: 0.03}, {asymerror: {plus: 0.05, minus: -0.03}}]}]
)";
  EXPECT_TRUE(fails_with([&] { with(yaml); }, {"--observable"}));
  EXPECT_TRUE(fails_with([&] { with(yaml, {"xF3_nuavg"}); }, {"--target"}));
  const Comparison iron = with(yaml, {"xF3_nuavg", "Fe"});
  EXPECT_NEAR(iron.points.column("uncertainty").at(0), 0.05, 1e-15);
  EXPECT_NEAR(iron.points.column("prediction")[0], predicted("xF3_nuavg", "iron"), 1e-6);
}

TEST_F(Compare, NeverGuesses) {
  const std::string rows = "x,Q2,value,error\n0.3,100,1,0.1\n";
  EXPECT_TRUE(fails_with([&] { with(rows); }, {"data.txt", "--observable"}));
  EXPECT_TRUE(
      fails_with([&] { with("# observable: F2 from neutrinos on iron\n" + rows); }, {"--observable"}));
  EXPECT_TRUE(fails_with([&] { with("# observable: F2\n" + rows); }, {"--target"}));
  EXPECT_TRUE(fails_with([&] { with("# observable: F2 proton\n" + rows, {{}, "Fe"}); }, {"another target"}));
  EXPECT_TRUE(
      fails_with([&] { with("# observable: F2 proton\n" + rows, {"xF3_nu"}); }, {"another quantity"}));
  const std::string ratio = "# observable: F2(Ca)/F2(D)\n" + rows;
  EXPECT_TRUE(fails_with([&] { with(ratio, {}, {"nucleus.A=40"}); }, {"denominator"}));
  EXPECT_TRUE(
      fails_with([&] { with(ratio, {}, {"nucleus={A: 12, nucleon: {preset: les-houches}}"}); }, {"A = 40"}));
  EXPECT_NEAR(
      with(ratio, {}, {"nucleus={A: 40, nucleon: {preset: les-houches}}"}).points.column("prediction")[0],
      predicted("F2", "proton") / predicted("F2", "deuteron"), 1e-6);
}

}  // namespace
}  // namespace partonflow::test
