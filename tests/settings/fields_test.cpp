#include "settings/fields.hpp"

#include "support/support.hpp"
#include "text/setting_fields.hpp"

namespace partonflow::test {
namespace {

/// A field that is added to a list fails here until the test's card sets it.
template <class T>
void expect_no_default(const T& value) {
  detail::for_each_field(value, [](const auto& field, const auto& member) {
    EXPECT_FALSE(field.is_default(member)) << field.name;
  });
}

const VariableFlavours kOwnMasses = {1.3, 4.2, 170, MassScheme::msbar, {2, 1.5, 1.25}, true};
const AlphaS kOwnCoupling = {0.2, {10, 5}, Order::LO, FixedFlavours{5}, CouplingRunning::expanded};
const Theory kOwnTheory = {Order::NLO,           kOwnCoupling,
                           kOwnMasses,           3,
                           Solution::truncated,  Recombination{0.5, 0.25},
                           Kind::polarised,      {N3loSet::of_2024, 1, 2, 1, 2, 1, 2, 1},
                           Qed{0.0075, 4, false}};

TEST(Fields, ACardSetsEveryFieldOfATheory) {
  expect_no_default(kOwnMasses);
  expect_no_default(kOwnCoupling);
  expect_no_default(kOwnTheory);
  EXPECT_TRUE(kOwnTheory == parse_theory(R"(
order: NLO
alpha_s: {value: 0.2, Q2: 100, nf: 5, order: LO, flavours: {fixed: 5}, running: expanded}
flavours: {charm: 1.3, bottom: 4.2, top: 170, masses: msbar, intrinsic: true,
           threshold_over_mass: {charm: 2, bottom: 1.5, top: 1.25}}
mu_r2_over_mu_f2: 3
solution: truncated
recombination: {radius_fm: 0.5, k_ht: 0.25}
kind: polarized
n3lo: {set: 2024, variation: {qq: 1, qg: 2, gq: 1, gg: 2, plus: 1, minus: 2, sea: 1}}
qed: {alpha: 0.0075, Q2: 16, leptons: false}
)"));
}

TEST(Fields, ATheoryComesBackFromItsText) {
  const Theory with_lambda = {.alpha_s = Lambda{0.2, 3, Order::LO, kOwnMasses}, .flavours = FixedFlavours{3}};
  for (const Theory& theory : {Theory(), kOwnTheory, with_lambda})
    EXPECT_TRUE(parse_theory(detail::yaml_of(theory)) == theory) << detail::yaml_of(theory);
}

TEST(Fields, ACardSetsEveryFieldOfDisSettings) {
  const DisSettings own = {Order::NLO,
                           2,
                           3,
                           Target{26, 56},
                           true,
                           0.9,
                           0.2,
                           90,
                           three_generation_mixing(),
                           300,
                           2.4,
                           80,
                           0.007,
                           -0.3,
                           true,
                           HeavyScheme::fonll_b,
                           {1.4, 4.5, 171, MassScheme::msbar},
                           false};
  expect_no_default(own);
  EXPECT_TRUE(own == parse_dis_settings(R"(
{order: NLO, mu_r2_over_Q2: 2, mu_f2_over_Q2: 3, target: {Z: 26, A: 56}, target_mass: true, nucleon_mass: 0.9,
 sin2_theta_w: 0.2, z_mass: 90, ckm: full, sqrt_s: 300, z_width: 2.4, w_mass: 80, alpha_em: 0.007,
 polarisation: -0.3, isoscalar: true, scheme: FONLL-B, damping: false,
 masses: {charm: 1.4, bottom: 4.5, top: 171, scheme: msbar}}
)"));
}

TEST(Fields, NumbersComeFromEveryDepth) {
  EXPECT_EQ(detail::numbers_of(kOwnTheory),
            (std::vector<double>{0.2, 10, 1.3, 4.2, 170, 2, 1.5, 1.25, 3, 0.0075, 4, 0.5, 0.25}));
  const DisSettings dis = {.ckm = {{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}}, .masses = {.bottom = 4.5}};
  EXPECT_EQ(detail::numbers_of(dis),
            (std::vector<double>{1, 1, dis.nucleon_mass, dis.sin2_theta_w, dis.z_mass, 1, 2, 3, 4, 5, 6, 7, 8,
                                 9, dis.z_width, dis.w_mass, dis.alpha_em, 0, 4.5}));
}

TEST(Fields, StructsShareFieldsByName) {
  const CompareOptions options = {.target = "Fe", .x_min = 0.1, .normalisation_error = 0.03};
  Cuts cuts = {.q2_min = 2};
  DataOptions data;
  detail::copy_shared_fields(options, cuts);
  detail::copy_shared_fields(options, data);
  EXPECT_EQ(cuts.x_min, 0.1);
  EXPECT_EQ(cuts.q2_min, 2);
  EXPECT_EQ(data.target, "Fe");
  EXPECT_EQ(data.normalisation_error, 0.03);
}

TEST(Fields, ADefaultOverridesTheCardOnlyIfItIsGiven) {
  TemporaryFolder folder;
  const auto file =
      folder.write("data.csv", "# observable: F2 proton\nx,Q2,value,stat\n0.1,10,1,1\n0.3,10,1,1\n");
  const Card card = Card::parse("{theory: {order: LO}, input: {preset: les-houches}, data: {x_min: 0.2}}");
  EXPECT_EQ(compare(card, {file}, {.x_min = 0}).data_sets[0].points, 1U);
  EXPECT_EQ(compare(card, {file}, {.x_min = 0, .given = {"x_min"}}).data_sets[0].points, 2U);
  EXPECT_TRUE(fails_with([&] { compare(card, {file}, {.given = {"xmin"}}); }, {"did you mean 'x_min'"}));
}

}  // namespace
}  // namespace partonflow::test
