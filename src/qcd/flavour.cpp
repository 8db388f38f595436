#include "partonflow/flavour.hpp"

#include <string>

#include "numerics/strings.hpp"
#include "qcd/flavours14.hpp"
#include "qcd/photon.hpp"

namespace partonflow {

bool detail::is_photon(std::string_view name) {
  const std::string word = lower(name);
  return word == "photon" || word == "xphoton" || word == "gamma" || word == "22";
}

std::span<const Flavour> detail::all_flavours(bool with_photon) {
  static constexpr auto kAll = [] {
    std::array<Flavour, kFlavourCount + 1> all{};
    *std::ranges::copy(kFlavours, all.begin()).out = Flavour::photon;
    return all;
  }();
  return std::span(kAll).first(with_photon ? kAll.size() : kFlavours.size());
}

std::string_view name_of(Flavour flavour) {
  constexpr std::array<std::string_view, kFlavourCount + 1> kNames = {
      "tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t", "photon"};
  return kNames.at(index_of(flavour));
}

std::optional<Flavour> parse_flavour(std::string_view name) {
  for (const Flavour flavour : kFlavours) {
    const std::string code = std::to_string(static_cast<int>(flavour));
    if (name == code || name == "+" + code) return flavour;
  }
  if (name.starts_with('-')) return std::nullopt;
  std::string word = detail::lower(name);
  std::erase_if(word, [](char c) { return detail::contains("_- *", {&c, 1}); });
  if (name.ends_with('-')) return std::nullopt;  // "u-" is u - ubar.
  if (word.ends_with("(x)")) word.resize(word.size() - 3);
  if (word.starts_with('x')) word.erase(0, 1);
  if (word == "21" || word == "g" || word == "gluon" || word == "glu") return Flavour::g;
  constexpr std::array<std::string_view, 6> kLong = {"down", "up", "strange", "charm", "bottom", "top"};
  for (int quark = 1; quark <= 6; ++quark) {
    for (const std::string& stem :
         {std::string(kLong[quark - 1]), std::string(kLong[quark - 1].substr(0, 1))}) {
      if (word == stem) return static_cast<Flavour>(quark);
      if (word == stem + "bar" || word == stem + "b" || word == stem + "~" || word == "anti" + stem) {
        return static_cast<Flavour>(-quark);
      }
    }
  }
  return std::nullopt;
}

}  // namespace partonflow
