#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace partonflow {

/// The values are the PDG codes, with 0 for the gluon. The photon stands beside the other 13: it is in
/// neither kFlavours nor Partons, and parse_flavour does not read it.
enum class Flavour { tbar = -6, bbar, cbar, sbar, ubar, dbar, g, d, u, s, c, b, t, photon = 22 };

inline constexpr int kFlavourCount = 13;
inline constexpr std::array<Flavour, kFlavourCount> kFlavours = {
    Flavour::tbar, Flavour::bbar, Flavour::cbar, Flavour::sbar, Flavour::ubar, Flavour::dbar, Flavour::g,
    Flavour::d,    Flavour::u,    Flavour::s,    Flavour::c,    Flavour::b,    Flavour::t};

/// The place of a flavour in kFlavours. The photon's is after the last.
constexpr int index_of(Flavour flavour) {
  return flavour == Flavour::photon ? kFlavourCount : static_cast<int>(flavour) + 6;
}

std::string_view name_of(Flavour flavour);

/// Reads "ubar", "anti-up", "xg", "-2", "21" and the like, in any letter case.
std::optional<Flavour> parse_flavour(std::string_view name);

/// One number for each flavour, in the order of kFlavours; zero until set.
struct Partons {
  std::array<double, kFlavourCount> values{};

  double& operator[](Flavour flavour) { return values.at(index_of(flavour)); }
  double operator[](Flavour flavour) const { return values.at(index_of(flavour)); }
  bool operator==(const Partons&) const = default;
};

/// The weights of a flavour or of a named sum, in any letter case: "u_v" is u - ubar and "u_plus" is u +
/// ubar, for any quark; "singlet" and "valence" sum those over the quarks; "T3" to "T35" and "V3" to "V35"
/// are the non-singlet combinations of docs/combinations.md.
std::optional<Partons> parse_combination(std::string_view name);

}  // namespace partonflow
