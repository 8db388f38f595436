#include "qcd/multiloop_coupling.hpp"
#include "support/support.hpp"

namespace partonflow::test {
namespace {

TEST(Coupling, GivesBackItsReferenceValue) {
  for (const Order order : kOrders) {
    for (const Scale reference :
         {Scale(1.1), Scale(1.5), Scale(1.5, 3), Scale(3), Scale(91.1876), Scale(91.1876, 4), Scale(1e3)}) {
      for (const double ratio : {0.5, 1.0, 2.0}) {
        const double value = reference.q < 10 ? 0.3 : 0.1;
        const Theory theory{order, AlphaS{value, reference}, VariableFlavours{1.5, 4.5, 175}, ratio};
        EXPECT_NEAR(alpha_s(theory, reference), value, 1e-15);
        // Taken from another scale, it is the same coupling.
        Theory moved = theory;
        moved.alpha_s = AlphaS{alpha_s(theory, 20), 20};
        EXPECT_NEAR(alpha_s(moved, reference), value, 1e-14);
      }
    }
  }
}

TEST(Coupling, HasTheLesHouchesValues) {
  const std::array fixed = {0.117574, 0.110902, 0.110141};
  const std::array variable = {0.122306, 0.116032, 0.115605};
  for (const Order order : kOrders) {
    Theory theory = usual_theory(order);
    std::get<VariableFlavours>(theory.flavours).charm = 1.414213563;
    EXPECT_NEAR(alpha_s(fixed_theory(order), 100), fixed[static_cast<int>(order)], 6e-7);
    EXPECT_NEAR(alpha_s(theory, 100), variable[static_cast<int>(order)], 6e-7);
  }
}

TEST(Coupling, FollowsTheClosedFormsFromLambda) {
  const double l = std::log(200 / (0.255 * 0.255));
  const double lo = 4 * M_PI / (25.0 / 3 * l);
  const auto at = [](Order order) {
    return alpha_s({order, Lambda{0.255}, FixedFlavours{4}}, std::sqrt(200.0));
  };
  EXPECT_NEAR(at(Order::LO), lo, 1e-15);
  EXPECT_NEAR(at(Order::NLO), lo * (1 - 154.0 / 3 * std::log(l) / (625.0 / 9 * l)), 1e-15);
  // The three-loop form solves its equation up to terms of higher order.
  const Theory closed{Order::NNLO, Lambda{0.255}, FixedFlavours{4}};
  EXPECT_NEAR(
      alpha_s({Order::NNLO, AlphaS{alpha_s(closed, 1e6), 1e6}, FixedFlavours{4}}, 1e5) / alpha_s(closed, 1e5),
      1, 1e-4);
}

TEST(Coupling, FromLambdaIsMatchedAtThresholds) {
  const Theory theory{Order::NLO, Lambda{0.3}, VariableFlavours{1.5, 4.5, 175}};
  EXPECT_EQ(alpha_s(theory, 3), alpha_s({Order::NLO, Lambda{0.3}, FixedFlavours{4}}, 3));
  EXPECT_NEAR(alpha_s(theory, {4.5, 4}), alpha_s(theory, {4.5, 5}), 1e-14);
  EXPECT_NEAR(alpha_s(theory, {1.5, 3}), alpha_s(theory, {1.5, 4}), 1e-14);
}

TEST(Coupling, MayRunAtAnotherOrderAndWithOtherFlavours) {
  const VariableFlavours masses{1.5, 4.5, 175};
  const Theory own{Order::LO, AlphaS{0.118, 91.1876, Order::NNLO, masses}, FixedFlavours{3}};
  for (const double q : {1.2, 3.0, 500.0})
    EXPECT_NEAR(alpha_s(own, q), alpha_s({Order::NNLO, AlphaS{}, masses}, q), 1e-14);
}

TEST(Coupling, HasLhapdfsValuesToFiveLoops) {
  // LHAPDF 6.5.3 with five flavours: from 0.118 at the Z mass, and from Lambda = 0.22 GeV.
  const std::array integrated = {0.1730835, 0.1778741, 0.1781452, 0.1782306, 0.1782339};
  const std::array closed = {0.2147256, 0.1771136, 0.1803451, 0.1806603};
  for (int loops = 1; loops <= 5; ++loops)
    EXPECT_NEAR(detail::run_alpha_s(0.118, 91.1876, 10, 5, loops), integrated[loops - 1], 4e-7);
  for (int loops = 1; loops <= 4; ++loops)
    EXPECT_NEAR(detail::closed_form_alpha_s(10, 0.22, 5, loops), closed[loops - 1], 1e-7);
  // At 2 GeV, below a bottom mass of 4.5 GeV, where LHAPDF's interpolation is good to 5e-5.
  const std::array below = {0.2682531, 0.2978066, 0.3012388, 0.3025841, 0.3027356};
  for (int loops = 1; loops <= 5; ++loops) {
    const double at_mass =
        detail::decoupled_alpha_s(detail::run_alpha_s(0.118, 91.1876, 4.5, 5, loops), 0, 5, 4, loops);
    EXPECT_NEAR(detail::run_alpha_s(at_mass, 4.5, 2, 4, loops) / below[loops - 1], 1, 5e-5);
  }
}

TEST(Coupling, RefusesTheLandauPoleAndBadTheories) {
  for (const Order order : kOrders)
    EXPECT_TRUE(
        fails_with<RangeError>([&] { alpha_s(usual_theory(order), 0.1); }, {"0.1 GeV", "Landau pole"}));
  EXPECT_TRUE(fails_with([] { alpha_s({.flavours = VariableFlavours{5, 1.5}}, 10); }, {"charm <= bottom"}));
  EXPECT_TRUE(fails_with([] { alpha_s({.flavours = FixedFlavours{7}}, 10); }, {"7", "3, 4, 5 or 6"}));
  EXPECT_TRUE(fails_with([] { alpha_s({.alpha_s = AlphaS{NAN}}, 10); }, {"positive"}));
}

TEST(Flavour, IsReadByItsUsualNames) {
  for (const Flavour flavour : kFlavours) EXPECT_EQ(parse_flavour(name_of(flavour)), flavour);
  for (const char* name : {"UBAR", "u_bar", "anti-up", "xubar", "-2", "ub", "u~", "x*ubar(x)"})
    EXPECT_EQ(parse_flavour(name), ubar) << name;
  for (const char* name : {"21", "0", "Gluon", "xg"}) EXPECT_EQ(parse_flavour(name), g) << name;
  for (const char* name : {"", "x", "u-", "u+", "-u", "uv", "7", "22"})
    EXPECT_FALSE(parse_flavour(name)) << name;
}

}  // namespace
}  // namespace partonflow::test
