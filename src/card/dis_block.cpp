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

}  // namespace

std::optional<Target> read_target(const Setting& setting) {
  if (!setting) return std::nullopt;
  if (setting.is_map()) {
    setting.allow(keys_of<Target>());
    return Target{setting["Z"].integer(), setting["A"].integer()};
  }
  if (const std::optional<Target> target = Target::parse(setting.text())) return target;
  throw setting.error(shown(setting.text()) +
                      " is no target; give proton, neutron, deuteron, an element, or {Z: 26, A: 56}");
}

DisSettings read_dis(const Setting& block) {
  DisSettings settings;
  read_fields(block, settings,
              ByType{[](const Setting& own, Ckm& ckm) { ckm = read_ckm(own); },
                     [](const Setting& own, std::optional<Target>& target) { target = read_target(own); }});
  if (!block["scheme"] && (block["masses"] || block["damping"])) {
    throw block[block["masses"] ? "masses" : "damping"].error(
        "the default is massless, where this has no effect; give a scheme, such as FONLL");
  }
  return settings;
}

}  // namespace partonflow::detail::inline card
