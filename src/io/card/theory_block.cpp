// The blocks `theory` and `structure_functions`.
#include <cmath>
#include <limits>

#include "io/card/card_data.hpp"
#include "io/lhapdf/set_data.hpp"

namespace partonflow::detail {
namespace {

Order read_order(const Setting& setting) { return static_cast<Order>(setting.choice({"LO", "NLO", "NNLO"})); }

std::variant<AlphaS, Lambda> read_alpha_s(const Setting& block, const std::optional<Metadata>& set) {
  if (!block) return set ? stated_alpha_s(*set) : AlphaS{};
  if (!block.is_map())
    throw block.error("give it with its scale, as {value: 0.118, Q: 91.1876}, or as {lambda: 0.255}");
  block.allow({"value", "Q", "Q2", "nf", "lambda"});
  if (block["lambda"]) {
    if (block["value"] || block["Q"] || block["Q2"])
      throw block.error("give either lambda or a value with its scale");
    return Lambda{block["lambda"].number(), block["nf"].optional_integer()};
  }
  const double value = block["value"].number();
  if (const std::optional<Scale> scale = read_scale(block)) return AlphaS{value, *scale};
  if (!set) throw block["Q"].error("give the scale of this value, such as Q: 91.1876");
  return AlphaS{value, stated_alpha_s(*set).scale};
}

double read_mass(const Setting& setting, double otherwise) {
  if (!setting) return otherwise;
  const std::string word = lower(setting.text());
  return word == ".inf" || word == "inf" || word == "infinity" ? std::numeric_limits<double>::infinity()
                                                               : setting.number();
}

std::variant<VariableFlavours, FixedFlavours> read_flavours(const Setting& block,
                                                            const std::optional<Metadata>& set) {
  block.allow({"fixed", "charm", "bottom", "top", "masses"});
  if (block["fixed"]) {
    if (block.entries().size() > 1) throw block.error("give either 'fixed' or masses");
    return FixedFlavours{block["fixed"].integer()};
  }
  const auto given = set ? stated_flavours(*set) : VariableFlavours{};
  if (!block) return given;
  VariableFlavours masses = std::holds_alternative<VariableFlavours>(given)
                                ? std::get<VariableFlavours>(given)
                                : VariableFlavours{};
  masses.charm = read_mass(block["charm"], masses.charm);
  masses.bottom = read_mass(block["bottom"], masses.bottom);
  masses.top = read_mass(block["top"], masses.top);
  if (block["masses"]) masses.masses = static_cast<MassScheme>(block["masses"].choice({"pole", "msbar"}));
  return masses;
}

Ckm read_ckm(const Setting& setting) {
  if (!setting.is_list())
    return setting.choice({"cabibbo", "full"}) == 0 ? cabibbo_mixing() : three_generation_mixing();
  Ckm ckm{};
  const std::vector<Setting> rows = setting.items();
  for (std::size_t r = 0; r < 3; ++r) {
    if (rows.size() != 3 || rows[r].items().size() != 3)
      throw setting.error("give three rows (u, c, t) of three magnitudes (d, s, b)");
    std::ranges::transform(rows[r].items(), ckm[r].begin(), &Setting::number);
  }
  return ckm;
}

}  // namespace

std::optional<Scale> read_scale(const Setting& block) {
  if (block["Q"] && block["Q2"]) throw block["Q2"].error("give either Q or Q2");
  const Setting given = block["Q"] ? block["Q"] : block["Q2"];
  if (!given) {
    if (block["nf"]) throw block["nf"].error("nf belongs to a scale; give Q or Q2 beside it");
    return std::nullopt;
  }
  if (given.number() <= 0) throw given.error("a scale must be positive");
  return Scale(block["Q"] ? given.number() : std::sqrt(given.number()), block["nf"].optional_integer());
}

Theory read_theory(const Setting& block, const std::optional<PdfSet>& set, int member) {
  block.allow({"order", "alpha_s", "flavours", "mu_r2_over_mu_f2", "solution", "recombination"});
  const std::optional<Metadata> stated = set ? std::optional(read_metadata(*set, member)) : std::nullopt;
  Theory theory;
  theory.order = block["order"] ? read_order(block["order"]) : stated ? stated_order(*stated) : theory.order;
  theory.alpha_s = read_alpha_s(block["alpha_s"], stated);
  theory.flavours = read_flavours(block["flavours"], stated);
  theory.mu_r2_over_mu_f2 = block["mu_r2_over_mu_f2"].number_or(1);
  if (block["solution"])
    theory.solution = static_cast<Solution>(block["solution"].choice({"exact", "expanded"}));
  if (const Setting recombination = block["recombination"]) {
    recombination.allow({"radius_fm", "k_ht"});
    theory.recombination = {recombination["radius_fm"].number(), recombination["k_ht"].optional_number()};
  }
  return theory;
}

std::optional<Target> read_target(const Setting& setting) {
  if (!setting) return std::nullopt;
  if (setting.is_map()) {
    setting.allow({"Z", "A"});
    return Target{setting["Z"].integer(), setting["A"].integer()};
  }
  if (const std::optional<Target> target = Target::parse(setting.text())) return target;
  throw setting.error(shown(setting.text()) +
                      " is no target; give proton, neutron, deuteron, an element, or {Z: 26, A: 56}");
}

DisSettings read_dis(const Setting& block) {
  block.allow({"order", "mu_r2_over_Q2", "mu_f2_over_Q2", "target", "target_mass", "nucleon_mass",
               "sin2_theta_w", "z_mass", "ckm", "sqrt_s"});
  DisSettings settings;
  if (block["order"]) settings.order = read_order(block["order"]);
  settings.mu_r2_over_q2 = block["mu_r2_over_Q2"].number_or(1);
  settings.mu_f2_over_q2 = block["mu_f2_over_Q2"].number_or(1);
  settings.target = read_target(block["target"]);
  settings.target_mass = block["target_mass"] && block["target_mass"].flag();
  settings.nucleon_mass = block["nucleon_mass"].number_or(settings.nucleon_mass);
  settings.sin2_theta_w = block["sin2_theta_w"].number_or(settings.sin2_theta_w);
  settings.z_mass = block["z_mass"].number_or(settings.z_mass);
  if (block["ckm"]) settings.ckm = read_ckm(block["ckm"]);
  settings.sqrt_s = block["sqrt_s"].optional_number();
  return settings;
}

}  // namespace partonflow::detail
