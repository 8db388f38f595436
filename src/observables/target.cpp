#include <charconv>

#include "numerics/strings.hpp"
#include "partonflow/dis.hpp"

namespace partonflow {

std::optional<Target> Target::parse(std::string_view name) {
  struct Named {
    std::string_view symbol;
    std::string_view word;
    Target target;
  };
  // The mass numbers are those by which the scattering experiments' targets go.
  constexpr std::array<Named, 20> kNamed = {
      {{"p", "proton", {1, 1}},   {"h", "hydrogen", {1, 1}},     {"n", "neutron", {0, 1}},
       {"d", "deuteron", {1, 2}}, {"deut", "deuterium", {1, 2}}, {"he", "helium", {2, 4}},
       {"li", "lithium", {3, 6}}, {"be", "beryllium", {4, 9}},   {"c", "carbon", {6, 12}},
       {"o", "oxygen", {8, 16}},  {"al", "aluminium", {13, 27}}, {"ca", "calcium", {20, 40}},
       {"fe", "iron", {26, 56}},  {"cu", "copper", {29, 64}},    {"ag", "silver", {47, 108}},
       {"sn", "tin", {50, 119}},  {"xe", "xenon", {54, 131}},    {"w", "tungsten", {74, 184}},
       {"au", "gold", {79, 197}}, {"pb", "lead", {82, 208}}}};
  const std::string word = detail::lower(detail::trim(name));
  for (const Named& named : kNamed) {
    // A capital N is a nucleon or nitrogen.
    if ((word == named.symbol && name != "N") || word == named.word) return named.target;
  }
  Target target;
  const char* end = word.data() + word.size();
  const auto protons = std::from_chars(word.data(), end, target.protons);
  if (protons.ec != std::errc() || protons.ptr == end || *protons.ptr != '/') return std::nullopt;
  const auto nucleons = std::from_chars(protons.ptr + 1, end, target.nucleons);
  return nucleons.ec == std::errc() && nucleons.ptr == end ? std::optional(target) : std::nullopt;
}

}  // namespace partonflow
