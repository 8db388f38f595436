#include "settings/notices.hpp"

#include <fmt/core.h>

#include "support/support.hpp"

namespace partonflow::test {
namespace {

using detail::Code;
using detail::Severity;

std::ptrdiff_t count_of(const std::vector<Notice>& notices, Code code) {
  return std::ranges::count(notices, code, &Notice::code);
}

TEST(Notices, AreLimitedForEachCode) {
  detail::Notices notices;
  for (int k = 0; k < 100; ++k) notices.add(Code::unused_data, Severity::minor, fmt::format("column {}", k));
  notices.add(Code::unused_data, Severity::doubt, "an error");
  notices.add(Code::input, Severity::minor, "a lepton");
  ASSERT_EQ(notices.all().size(), 23);
  EXPECT_TRUE(notices.texts()[20].starts_with("further warnings"));
  EXPECT_EQ(notices.texts().back(), "a lepton");
}

TEST(Notices, LetTheWorstSpeakForAll) {
  detail::Notices notices;
  for (const double size : {2.0, 5.0, 3.0})
    notices.add(Code::accuracy_missed, Severity::doubt, fmt::format("missed by {}", size), size);
  EXPECT_EQ(notices.texts(), std::vector<std::string>{"missed by 5"});
}

TEST(Notices, OfAnInputFollowTheTheoryAndTheUser) {
  const TemporaryFolder folder;
  std::string text = "x g photon\n";
  for (int k = 1; k <= 40; ++k) text += fmt::format("{0} {1} {1}\n", k / 40.0, std::pow(1 - k / 40.0, 3));
  Input input = read_input_table(folder.write("input.txt", text), 2.0);
  input.warnings.emplace_back("mine");
  Theory theory = fixed_theory(Order::LO);
  const Table plain = evolve(theory, input, {.q_max = 10});
  EXPECT_EQ(count_of(plain.notices(), Code::photon_set_aside), 1);
  EXPECT_EQ(count_of(plain.notices(), Code::other), 1);
  const Table stored = Table::from_bytes(plain.to_bytes());
  EXPECT_EQ(stored.warnings(), plain.warnings());
  EXPECT_EQ(count_of(stored.notices(), Code::other), std::ssize(plain.warnings()));
  theory.qed = Qed();
  EXPECT_EQ(count_of(evolve(theory, input, {.q_max = 10}).notices(), Code::photon_set_aside), 0);
}

TEST(Notices, OfManyUnusedColumnsStayFewAndHideNothing) {
  std::string header = "x Q2 value stat";
  std::string row = "0.1 10 0.4 0.01";
  for (int k = 0; k < 2000; ++k) {
    header += fmt::format(" remark{0} extra{0}", k);
    row += " good 1.5";
  }
  const TemporaryFolder folder;
  const DataSet data = read_data(folder.write("d.txt", header + " stat_mc norm\n" + row + " 0.01 0.02\n"),
                                 {.observable = "F2", .target = "p"});
  EXPECT_EQ(count_of(data.notices, Code::unused_data), 21);
  EXPECT_EQ(count_of(data.notices, Code::doubtful_data), 23);
  EXPECT_TRUE(std::ranges::equal(data.notices, data.warnings, {}, &Notice::text));
  EXPECT_TRUE(mentions(data.warnings, "stat_mc"));
  EXPECT_TRUE(mentions(data.warnings, "the normalisation error"));
}

TEST(RelativeError, AddsToEveryEstimate) {
  const Evolver evolver(fixed_theory(Order::LO), {.accuracy = 1e-5, .q_max = 10});
  const Operator prepared(evolver, usual_input());
  Input input = usual_input();
  input.relative_error = 1e-3;
  const Partons valence = parse_combination("u_v").value();
  for (const Table& table : {evolver.evolve(input), prepared.evolve(input)}) {
    EXPECT_NEAR(table.error(g, 0.1, 5.0) / table.xf(g, 0.1, 5.0), 1e-3, 2e-5);
    EXPECT_NEAR(table.error(valence, 0.1, 5.0) / table.xf(valence, 0.1, 5.0), 1e-3, 2e-5);
    const Moment moment = table.moment_with_error(valence, 2, 5.0);
    EXPECT_NEAR(moment.error / moment.value, 1e-3, 2e-5);
    EXPECT_NEAR(table.accuracy(), 1e-3, 2e-5);
    EXPECT_EQ(Table::from_bytes(table.to_bytes()).accuracy(), table.accuracy());
    EXPECT_EQ(count_of(table.notices(), Code::sum_rule), 1);
  }
  // The operator reuses its tables, and must not pass one input's error on to the next.
  EXPECT_LT(prepared.evolve(usual_input()).accuracy(), 1e-5);
  EXPECT_GT(evolver.evolve(usual_input().in_nucleus(12, input)).accuracy(), 1e-3);
  input.relative_error = 1e-7;
  EXPECT_TRUE(evolver.evolve(input).warnings().empty());
  input.relative_error = -1;
  EXPECT_TRUE(fails_with([&] { evolver.evolve(input); }, {"relative_error"}));
}

TEST(Protons, GoThroughAWrittenSetOnlyIfKnown) {
  const TemporaryFolder folder;
  Input lead = usual_input().in_nucleus(208);
  for (const std::optional<int> protons : {std::optional<int>(), std::optional(82)}) {
    lead.protons = protons;
    SetWriter writer(folder.path(), "Pb", {});
    writer.add(evolve(fixed_theory(Order::LO), lead, {.q_max = 10}));
    EXPECT_EQ(mentions(writer.finish(), "Particle"), !protons);
    const Input read = PdfMember::load((folder.path() / "Pb").string()).input();
    EXPECT_EQ(read.mass_number, 208);
    EXPECT_EQ(read.protons, protons);
  }
  EXPECT_EQ(lead.in_nucleus(208).protons, 82);
  EXPECT_FALSE(lead.in_nucleus(207).protons);
}

}  // namespace
}  // namespace partonflow::test
