// The block `structure_functions`.
#include "card/card_data.hpp"

namespace partonflow::detail::inline card {
namespace {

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

HeavyScheme read_scheme(const Setting& setting) {
  if (const std::optional<HeavyScheme> scheme = parse_heavy_scheme(setting.text())) return *scheme;
  throw setting.error(shown(setting.text()) +
                      " is no scheme; give massless, fixed-flavour, FONLL, FONLL-A, FONLL-B or FONLL-C");
}

HeavyMasses read_masses(const Setting& block) {
  block.allow({"charm", "bottom", "top", "scheme"});
  return {read_mass(block["charm"]), read_mass(block["bottom"]), read_mass(block["top"]),
          block["scheme"] ? std::optional(read_mass_scheme(block["scheme"])) : std::nullopt};
}

}  // namespace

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
               "sin2_theta_w", "z_mass", "ckm", "sqrt_s", "z_width", "w_mass", "alpha_em", "polarisation",
               "isoscalar", "scheme", "masses", "damping"});
  DisSettings settings;
  if (block["order"]) settings.order = read_order(block["order"]);
  settings.mu_r2_over_q2 = block["mu_r2_over_Q2"].number_or(1);
  settings.mu_f2_over_q2 = block["mu_f2_over_Q2"].number_or(1);
  settings.target = read_target(block["target"]);
  settings.target_mass = block["target_mass"] && block["target_mass"].flag();
  settings.nucleon_mass = block["nucleon_mass"].number_or(settings.nucleon_mass);
  settings.sin2_theta_w = block["sin2_theta_w"].number_or(settings.sin2_theta_w);
  settings.z_mass = block["z_mass"].number_or(settings.z_mass);
  settings.z_width = block["z_width"].number_or(settings.z_width);
  settings.w_mass = block["w_mass"].number_or(settings.w_mass);
  settings.alpha_em = block["alpha_em"].number_or(settings.alpha_em);
  settings.polarisation = block["polarisation"].number_or(0);
  settings.isoscalar = block["isoscalar"] && block["isoscalar"].flag();
  if (block["ckm"]) settings.ckm = read_ckm(block["ckm"]);
  settings.sqrt_s = block["sqrt_s"].optional_number();
  if (block["scheme"]) settings.scheme = read_scheme(block["scheme"]);
  settings.masses = read_masses(block["masses"]);
  if (!block["scheme"] && (block["masses"] || block["damping"])) {
    throw block[block["masses"] ? "masses" : "damping"].error(
        "the default is massless, where this has no effect; give a scheme, such as FONLL");
  }
  settings.damping = !block["damping"] || block["damping"].flag();
  return settings;
}

}  // namespace partonflow::detail::inline card
