#include "data/names.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

std::string without_fonts(std::string_view name) {
  if (!contains(name, "\\")) return lower(name);
  std::string text = without(lower(name), {"\\mathrm", "\\mathit", "\\textrm", "\\rm", "\\text", "\\times",
                                           "\\cdot", "\\left", "\\right", "\\langle", "\\rangle", "\\,"});
  for (std::size_t at = 0; (at = text.find("\\overline")) != std::string::npos;) text.replace(at, 9, "bar");
  return text;
}

/// A whole number with its sign, or 1 if there is none.
std::optional<int> take_power(std::string_view& rest) {
  if (take(rest, {"²"})) return 2;
  const std::size_t end = std::min(rest.find_first_not_of("+-0123456789"), rest.size());
  const std::optional<double> power = end == 0 ? 1 : parse_number(rest.substr(0, end));
  rest.remove_prefix(end);
  return power && std::abs(*power) <= 60 ? std::optional(static_cast<int>(*power)) : std::nullopt;
}

using NamedSize = std::pair<std::string_view, double>;

std::optional<double> take_size(std::string_view& rest, std::span<const NamedSize> sizes) {
  for (const auto& [name, size] : sizes) {
    if (take(rest, {name})) return size;
  }
  return std::nullopt;
}

/// Takes one factor, such as "/gev2", off the front.
bool take_factor(std::string_view& rest, Unit& unit) {
  static constexpr std::array<NamedSize, 9> kAreas = {{{"cm2", 1e36},
                                                       {"cm²", 1e36},
                                                       {"mb", 1e9},
                                                       {"mub", 1e6},
                                                       {"\\mub", 1e6},
                                                       {"μb", 1e6},
                                                       {"nb", 1e3},
                                                       {"pb", 1},
                                                       {"fb", 1e-3}}};
  static constexpr std::array<NamedSize, 3> kEnergies = {{{"mev", 1e-3}, {"gev", 1}, {"tev", 1e3}}};
  const int sign = take(rest, {"/"}) ? -1 : 1;
  if (take(rest, {"%", "pct", "percent"})) {
    unit.number *= 0.01;
    return sign > 0;
  }
  if (const std::optional<double> area = take_size(rest, kAreas))
    return std::exchange(unit.picobarn, *area) == 0 && sign > 0;
  if (const std::optional<double> energy = take_size(rest, kEnergies)) {
    const std::optional<int> power = take_power(rest);
    unit.gev = *energy;
    return power && std::exchange(unit.power, sign * *power) == 0;
  }
  return sign < 0 && take(rest, {"nucleon", "c"}) && take_power(rest);
}

}  // namespace

bool is_among(std::string_view word, Words words) { return std::ranges::find(words, word) != words.end(); }

bool contains_any(std::string_view text, Words parts) {
  return std::ranges::any_of(parts, [&](std::string_view part) { return contains(text, part); });
}

std::string without(std::string text, Words parts) {
  for (const std::string_view part : parts) {
    std::size_t kept = std::min(text.find(part), text.size());
    for (std::size_t at = kept; at < text.size();) {
      if (text.compare(at, part.size(), part) == 0)
        at += part.size();
      else
        text[kept++] = text[at++];
    }
    text.resize(kept);
  }
  return text;
}

bool take(std::string_view& text, Words words) {
  const auto* const word =
      std::ranges::find_if(words, [&](std::string_view start) { return text.starts_with(start); });
  if (word != words.end()) text.remove_prefix(word->size());
  return word != words.end();
}

std::string bare_name(std::string_view name) {
  std::string result;
  int depth = 0;
  for (const char c : without_fonts(name)) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth == 0 && (is_letter(c) || is_digit(c) || c == '/')) result += c;
    if (depth == 0 && c == '\xB2') result += '2';  // The second byte of a superscript two.
  }
  return result;
}

std::string_view without_unit(std::string_view name) { return trim(name.substr(0, name.rfind('['))); }

std::vector<std::string> brackets_of(std::string_view name) {
  std::vector<std::string> found;
  if (name.find('(') == std::string_view::npos) return found;
  int depth = 0;
  for (const char c : lower(without_unit(name))) {
    if (c == ')' && depth > 0) --depth;
    if (depth == 1 && c == ',')
      found.emplace_back();
    else if (depth > 0)
      found.back() += c;
    if (c == '(' && ++depth == 1) found.emplace_back();
  }
  return found;
}

std::optional<double> Unit::factor(bool is_area, int gev_power) const {
  // Tables are careless about powers of GeV, as in "Q**2 [GEV]", but with an area the power tells the
  // quantity.
  const bool has_other_power = power != gev_power && (picobarn != 0 || gev != 1);
  if ((picobarn != 0 && !is_area) || has_other_power) return std::nullopt;
  return number * (picobarn != 0 ? picobarn : 1) * std::pow(gev, power);
}

std::optional<Unit> unit_of(std::string_view name) {
  const std::size_t open = name.rfind('[');
  if (open == std::string_view::npos) return Unit{};
  const std::string marked =
      without(without_fonts(name.substr(open)), {"[", "]", "$", "{", "}", "(", ")", " "});
  if (const std::optional<double> number = parse_number(marked)) return Unit{*number};
  std::string_view start = marked;
  const bool has_power_of_ten = take(start, {"10**", "10^", "x10**", "x10^", "*10**", "1e"});
  const std::string text = without(std::string(start), {"*", "^"});
  std::string_view rest = text;
  Unit unit;
  if (has_power_of_ten) {
    const std::optional<int> power = take_power(rest);
    if (!power) return std::nullopt;
    unit.number = std::pow(10.0, *power);
  }
  if (rest.starts_with("1/")) rest.remove_prefix(1);
  while (!rest.empty()) {
    if (!take_factor(rest, unit)) return std::nullopt;
  }
  return unit;
}

}  // namespace partonflow::detail::inline data
