#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "settings/fields.hpp"
#include "text/setting.hpp"

// Settings from YAML and back to it, by their lists of fields.
namespace partonflow::detail::inline text {

/// The keys of a struct in a card, followed by `more`.
template <HasFields T>
std::vector<std::string> keys_of(const std::vector<std::string>& more = {}) {
  std::vector<std::string> keys;
  const T example{};
  for_each_field(example, [&](const auto& field, const auto& /*member*/) {
    if (field.has_key()) keys.emplace_back(field.key);
  });
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

/// A number, which may be written as .inf, inf or infinity.
double read_unbounded(const Setting& setting);
Kind read_kind(const Setting& setting);
HeavyScheme read_heavy_scheme(const Setting& setting);

template <HasFields T, class Irregular = ByType<>>
void read_fields(const Setting& block, T& value, const Irregular& irregular = {});

/// `irregular(setting, value)` reads the types that it accepts, at any depth.
template <class T, class Irregular = ByType<>>
void read_value(const Setting& setting, T& value, const Irregular& irregular = {}) {
  if constexpr (std::invocable<Irregular, Setting, T&>) {
    irregular(setting, value);
  } else if constexpr (HasFields<T>) {
    read_fields(setting, value, irregular);
  } else if constexpr (kIsA<T, std::optional>) {
    read_value(setting, value.emplace(), irregular);
  } else if constexpr (kIsA<T, std::vector>) {
    value.clear();
    for (const Setting& item : setting.items()) read_value(item, value.emplace_back(), irregular);
  } else if constexpr (kIsA<T, std::map>) {
    for (const Setting& entry : setting.entries()) read_value(entry, value[entry.key()], irregular);
  } else if constexpr (std::same_as<T, Kind>) {
    value = read_kind(setting);
  } else if constexpr (std::same_as<T, HeavyScheme>) {
    value = read_heavy_scheme(setting);
  } else if constexpr (std::is_enum_v<T>) {
    value = static_cast<T>(setting.choice(enum_names<T>()));
  } else if constexpr (std::same_as<T, bool>) {
    value = setting.flag();
  } else if constexpr (std::same_as<T, int>) {
    value = setting.integer();
  } else if constexpr (std::same_as<T, double>) {
    value = setting.number();
  } else {
    value = setting.text();
  }
}

/// Changes the fields that the block gives. The caller decides which keys the block may have.
template <HasFields T, class Irregular = ByType<>>
void read_given_fields(const Setting& block, T& value, const Irregular& irregular = {}) {
  for_each_field(value, [&]<class Member>(const auto& field, Member& member) {
    const Setting setting = block[field.key];
    if (!field.has_key() || !setting) return;
    if constexpr (std::same_as<Member, double> || std::same_as<Member, std::optional<double>>) {
      member = field.may_be_infinite ? read_unbounded(setting) : setting.number();
    } else {
      read_value(setting, member, irregular);
    }
  });
}

/// The same for a block that may have no other keys.
template <HasFields T, class Irregular>
void read_fields(const Setting& block, T& value, const Irregular& irregular) {
  block.allow(keys_of<T>());
  read_given_fields(block, value, irregular);
}

using Entries = std::vector<std::pair<std::string, std::string>>;

/// "{key: value, key: value}"
std::string yaml_of(const Entries& entries);
/// A card groups the variations under one key, and the text has those of the approximate kernels alone.
std::string yaml_of(const N3loKernels& choice, int digits = 0);
/// The keys and the places of the variations of the kernels that are approximate in that set.
std::vector<std::pair<std::string, int N3loKernels::*>> variations_in(N3loSet set);

template <HasFields T>
Entries header_entries(const T& value, HeaderPart part = HeaderPart::main);

/// The value as a card would give it. `digits` is as in FieldNotes.
template <class T>
std::string yaml_of(const T& value, int digits = 0) {
  if constexpr (HasFields<T>) {
    return yaml_of(header_entries(value));
  } else if constexpr (kIsA<T, std::optional>) {
    return value ? yaml_of(*value, digits) : "";
  } else if constexpr (kIsA<T, std::variant>) {
    return std::visit([&](const auto& chosen) { return yaml_of(chosen, digits); }, value);
  } else if constexpr (std::ranges::range<T>) {
    std::vector<std::string> items;
    for (const auto& item : value) items.push_back(yaml_of(item, digits));
    return fmt::format("[{}]", fmt::join(items, ", "));
  } else if constexpr (std::is_enum_v<T>) {
    return std::string(enum_name(value));
  } else if constexpr (std::floating_point<T>) {
    return digits > 0 ? fmt::format("{:.{}g}", value, digits) : fmt::to_string(value);
  } else {
    return fmt::to_string(value);
  }
}

/// The keys and values of one part of a header. An empty optional has no entry.
template <HasFields T>
Entries header_entries(const T& value, HeaderPart part) {
  Entries entries;
  for_each_field(value, [&](const auto& field, const auto& member) {
    if (field.part != part || (!field.is_shown_at_default && field.is_default(member))) return;
    if (std::string yaml = yaml_of(member, field.digits); !yaml.empty())
      entries.emplace_back(field.key, std::move(yaml));
  });
  return entries;
}

}  // namespace partonflow::detail::inline text
