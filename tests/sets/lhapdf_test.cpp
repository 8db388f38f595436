#include <fmt/core.h>

#include "support/support.hpp"
#include "text/text.hpp"

namespace partonflow::test {
namespace {

constexpr const char* kInfo =
    "OrderQCD: 1\nFlavors: [21, 2, 22]\nNumMembers: 1\nMCharm: 1.3\nAlphaS_MZ: 0.118\n";

/// The gluon is 1, 2, 4, 8 along x, times 1, 2, 4 along Q; above Q = 8 it is ten times as much.
std::string member_text() {
  std::string text = "Format: lhagrid1\n---\n";
  for (const int scale : {1, 10}) {
    text += fmt::format("0.001 0.01 0.5 1\n{}\n2 21 22\n", scale == 1 ? "2 4 8" : "8 16");
    for (const int along_x : {1, 2, 4, 8}) {
      for (int along_q = 1; along_q <= (scale == 1 ? 4 : 2); along_q *= 2)
        text += fmt::format("-1 {} 5\n", scale * along_x * along_q);
    }
    text += "---\n";
  }
  return text;
}

class Lhapdf : public testing::Test {
 protected:
  PdfSet make(const std::string& info, const std::string& member = member_text()) const {
    folder_.write("S/S.info", info);
    folder_.write("S/S_0000.dat", member);
    return PdfSet(path("S"));
  }
  std::string path(const std::string& name = {}) const { return (folder_.path() / name).string(); }

 private:
  TemporaryFolder folder_;
};

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
    text.replace(at, old.size(), with);
  return text;
}

TEST_F(Lhapdf, InterpolatesByItsOwnRule) {
  const PdfMember member = make(kInfo).member();
  // Halfway through a cell, a Hermite cubic is the mean plus an eighth of the difference of the slopes.
  const double width = std::log(50);
  const double along_x = 3 + width * (1 / std::log(10) - 4 / std::log(2)) / 16;
  EXPECT_NEAR(member.xf(std::sqrt(0.005), std::sqrt(8.0))[g], along_x * (1.5 + (1 - 1.5) / 8), 1e-13);
  EXPECT_NEAR(member.xf(0.01, 8)[g], 20, 1e-13);
  EXPECT_NEAR(member.xf(std::sqrt(0.005), std::sqrt(128.0))[g], 45, 1e-12);  // Two Q knots: bilinear.
  EXPECT_EQ(member.xf(1, 16)[d], 0);
  EXPECT_NEAR(member.xf(0.001, 2)[u], -1, 1e-15);
  EXPECT_EQ(make(std::string(kInfo) + "ForcePositive: 2").member().xf(0.1, 3)[u], 1e-10);
  for (const auto& [x, q] : {Point{9e-4, 2}, Point{1.1, 2}, Point{0.1, 1.9}, Point{0.1, 17}}) {
    const Point outside{x, q};
    EXPECT_THROW(member.xf(outside.x, outside.q), RangeError);
  }
  EXPECT_TRUE(mentions(member.input().warnings, "photon"));
  EXPECT_TRUE(mentions(member.input().warnings, "polarised"));
}

TEST_F(Lhapdf, LoadsWithCrlfAndZeroForTheGluon) {
  const Partons want = make(kInfo).member().xf(0.1, 3);
  EXPECT_EQ(make(replaced(kInfo, "\n", "\r\n"),
                 replaced(replaced(member_text(), "2 21 22", "2 0 22"), "\n", "\r\n") + "\r\n")
                .member()
                .xf(0.1, 3),
            want);
}

TEST_F(Lhapdf, StatesItsTheoryWithEveryKindOfCoupling) {
  EXPECT_EQ(make(kInfo).theory(),
            (Theory{Order::NLO, AlphaS{}, VariableFlavours{INFINITY, INFINITY, INFINITY}}));
  const std::string base = "OrderQcd: 0\nNumFlavors: 4\nFlavorScheme: fixed\nAlphaS_OrderQCD: 1\n";
  const PdfSet ode = make(base + "AlphaS_Type: ode\nAlphaS_Reference: 0.3\nAlphaS_MassReference: 2");
  EXPECT_EQ(ode.theory(), (Theory{Order::LO, AlphaS{0.3, 2}, FixedFlavours{4}}));
  EXPECT_EQ(ode.member().alpha_s(5), alpha_s(ode.theory(), 5));
  const PdfSet analytic = make(base + "AlphaS_Type: analytic\nAlphaS_Lambda4: 0.2");
  EXPECT_NEAR(alpha_s(analytic.theory(), 5), 4 * M_PI / (25.0 / 3 * std::log(625)), 1e-14);
  const PdfMember tabulated =
      make(base + "AlphaS_Type: ipol\nAlphaS_Qs: [2, 8, 8, 16]\nAlphaS_Vals: [0.3, 0.2, 0.21, 0.1]").member();
  EXPECT_NEAR(tabulated.alpha_s(4), 0.25, 1e-15);
  EXPECT_NEAR(tabulated.alpha_s(8), 0.21, 1e-15);
}

TEST_F(Lhapdf, RefusesADamagedSet) {
  const std::string whole = member_text();
  for (std::size_t length = 0; length < whole.find("---\n0.001", 30); length += 7) {
    EXPECT_TRUE(fails_with([&] { make(kInfo, whole.substr(0, length)).member(); }, {"S_0000.dat", "cut off"}))
        << length;
  }
  EXPECT_TRUE(fails_with([&] { make(kInfo, replaced(whole, "-1 32 5", "-1 nan 5")).member(); },
                         {"S_0000.dat:17", "'nan'"}));
  EXPECT_TRUE(fails_with([&] { make(kInfo, replaced(whole, "-1 32 5\n", "")).member(); }, {"fewer rows"}));
  EXPECT_TRUE(fails_with<FileError>([&] { make("NumMembers: 3").member(1); }, {"S_0001.dat is missing"}));
  EXPECT_TRUE(fails_with([&] { make("NumMembers: 10001"); }, {"limit of 10000"}));
  EXPECT_TRUE(fails_with<FileError>([] { PdfSet("NoSuchSet"); }, {"NoSuchSet", "LHAPDF_DATA_PATH"}));
}

TEST_F(Lhapdf, CombinesMembersByTheSetsRule) {
  const std::vector<std::vector<double>> values = {{10}, {13}, {9}, {14}, {12}};
  const auto spread = [&](const std::string& keys, double level = kOneSigma) {
    const Uncertainty result = make("NumMembers: 5\n" + keys).uncertainty(values, level);
    return std::array{result.central[0], std::pow(result.minus[0], 2), std::pow(result.plus[0], 2)};
  };
  const auto expect = [](const std::array<double, 3>& got, const std::array<double, 3>& want) {
    for (int k = 0; k < 3; ++k) EXPECT_NEAR(got[k], want[k], 1e-5 * want[k]);
  };
  expect(spread("ErrorType: replicas"), {12, 14.0 / 3, 14.0 / 3});
  expect(spread("ErrorType: hessian"), {10, 1, 25});
  expect(spread("ErrorType: symmHessian"), {10, 30, 30});
  expect(spread("ErrorType: symmhessian+as"), {10, 10, 26});
  expect(spread("ErrorType: hessian\nErrorConfLevel: 90"), {10, 1 / 2.705543, 25 / 2.705543});
  expect(spread("ErrorType: hessian\nErrorConfLevel: 90", 90), {10, 1, 25});
  EXPECT_TRUE(fails_with([&] { spread(""); }, {"ErrorType"}));
}

TEST_F(Lhapdf, WrittenSetFollowsItsTableAndPassesTheCheck) {
  const Table table = evolve(usual_theory(), usual_input(), {.x_min = 1e-3, .q_max = 100});
  SetWriter writer(path(), "W", {.description = "a: [b\n# \"c\""});
  writer.add(table);
  EXPECT_FALSE(std::filesystem::exists(path("W")));
  EXPECT_TRUE(writer.finish().empty());
  const PdfSet set(path("W"));
  const PdfMember member = set.member();
  for (int k = 0; k < 300; ++k) {
    const double x = 0.7 * std::pow(1e-3 / 0.7, std::pow(std::fmod(0.618034 * k, 1), 2));
    const double q = std::sqrt(2.0) * std::pow(70, std::pow(std::fmod(0.414214 * k, 1), 2));
    const Partons want = table.xf(x, q);
    const Partons got = member.xf(x, q);
    for (const Flavour f : kFlavours) {
      const double floor = std::abs(static_cast<int>(f)) > 3 ? 1e-2 * std::max(want[g], want[u]) : 0;
      EXPECT_LE(std::abs(got[f] - want[f]), 1e-4 * std::max(std::abs(want[f]), floor))
          << x << " " << q << " " << name_of(f);
    }
    EXPECT_NEAR(member.alpha_s(q) / table.alpha_s(q), 1, 1e-4);
  }
  EXPECT_LT(difference(member.xf(1e-3, {4.5, 4}), table.xf(1e-3, {4.5, 4})), 1e-7);
  EXPECT_LT(difference(member.xf(1e-3, 4.5), table.xf(1e-3, 4.5)), 1e-7);
  const SetReport report = check_set(set);
  EXPECT_EQ(report.faults, std::vector<std::string>());
  EXPECT_LT(report.alpha_s_departure, 1e-10);
  EXPECT_LT(std::ranges::max(report.departures, {}, &Departure::largest).largest, 1e-3);
}

TEST_F(Lhapdf, CheckFindsFaultyMetadata) {
  const SetReport report = check_set(
      make("OrderQCD: 1\nAlphaS_OrderQCD: 2\nNumFlavors: 14\nXMin: 1e-5\nFlavors: [21]\nAlphaS_MZ: 0.118\n"
           "AlphaS_Type: ipol\nAlphaS_Qs: [4, 16, 64]\nAlphaS_Vals: [0.3, 0.2]"));
  for (const char* part : {"SetDesc is missing", "NumFlavors is 14", "AlphaS_OrderQCD is 2", "XMin is 1e-05",
                           "Flavors differs", "2 values for 3 scales"}) {
    EXPECT_TRUE(mentions(report.faults, part)) << part;
  }
  EXPECT_TRUE(mentions(check_set(make(std::string(kInfo) + "Particle: proton")).faults, "Particle"));
}

TEST_F(Lhapdf, ASetStaysInItsFolderAndIsWholeOrAbsent) {
  for (const char* name : {"../up", "a/b", "..", "", "a b"})
    EXPECT_TRUE(fails_with([&] { SetWriter(path(), name); }, {"set's name"}));
  make(kInfo);
  SetWriter(path(), "S").add(evolve(usual_theory(Order::LO), usual_input(), {.x_min = 0.1, .q_max = 1.45}));
  EXPECT_EQ(detail::read_bytes(path("S/S.info"), 1000), kInfo);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path()), {}), 1);
  std::filesystem::remove(path("S/S.info"));
  EXPECT_TRUE(fails_with([&] { SetWriter(path(), "S"); }, {"is no set"}));
}

}  // namespace
}  // namespace partonflow::test
