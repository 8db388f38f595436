#include "text/setting_fields.hpp"

#include <limits>

#include "qcd/kinds.hpp"

namespace partonflow::detail::inline text {

double read_unbounded(const Setting& setting) {
  const std::string word = lower(setting.text());
  return word == ".inf" || word == "inf" || word == "infinity" ? std::numeric_limits<double>::infinity()
                                                               : setting.number();
}

Kind read_kind(const Setting& setting) {
  if (const std::optional<Kind> kind = parse_kind(setting.text())) return *kind;
  std::vector<std::string> names;
  for (const KindEntry& entry : all_kinds()) names.emplace_back(entry.name);
  return all_kinds()[setting.choice(names)].kind;
}

HeavyScheme read_heavy_scheme(const Setting& setting) {
  if (const std::optional<HeavyScheme> scheme = parse_heavy_scheme(setting.text())) return *scheme;
  throw setting.error(shown(setting.text()) + " is no scheme; give " + enum_choices<HeavyScheme>());
}

std::string yaml_of(const Entries& entries) {
  std::string yaml;
  for (const auto& [key, value] : entries)
    yaml += fmt::format("{}{}: {}", yaml.empty() ? "" : ", ", key, value);
  return "{" + yaml + "}";
}

std::vector<std::pair<std::string, int N3loKernels::*>> variations_in(N3loSet set) {
  constexpr std::size_t kSingletKernels = 4;
  std::vector<std::pair<std::string, int N3loKernels::*>> variations;
  const N3loKernels example;
  for_each_field(example, [&]<class Member>(const auto& field, const Member& /*member*/) {
    if constexpr (std::same_as<Member, int>) variations.emplace_back(field.key, field.member);
  });
  if (set != N3loSet::of_2024) variations.resize(kSingletKernels);
  return variations;
}

std::string yaml_of(const N3loKernels& choice, int /*digits*/) {
  Entries variations;
  for (const auto& [key, place] : variations_in(choice.set))
    variations.emplace_back(key, yaml_of(choice.*place));
  return fmt::format("{{set: {}, variation: {}}}", enum_name(choice.set), yaml_of(variations));
}

}  // namespace partonflow::detail::inline text
