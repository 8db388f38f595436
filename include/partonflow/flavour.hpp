#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace partonflow {

/// The values are the PDG codes, with 0 for the gluon.
enum class Flavour { tbar = -6, bbar, cbar, sbar, ubar, dbar, g, d, u, s, c, b, t };

inline constexpr int kFlavourCount = 13;
inline constexpr std::array<Flavour, kFlavourCount> kFlavours = {
    Flavour::tbar, Flavour::bbar, Flavour::cbar, Flavour::sbar, Flavour::ubar, Flavour::dbar, Flavour::g,
    Flavour::d,    Flavour::u,    Flavour::s,    Flavour::c,    Flavour::b,    Flavour::t};

/// The place of a flavour in kFlavours.
constexpr int index_of(Flavour flavour) { return static_cast<int>(flavour) + 6; }

std::string_view name_of(Flavour flavour);

/// Reads "ubar", "anti-up", "xg", "-2", "21" and the like, in any letter case.
std::optional<Flavour> parse_flavour(std::string_view name);

/// One number for each flavour, in the order of kFlavours; zero until set.
struct Partons {
  std::array<double, kFlavourCount> values{};

  double& operator[](Flavour flavour) { return values[index_of(flavour)]; }
  double operator[](Flavour flavour) const { return values[index_of(flavour)]; }
  bool operator==(const Partons&) const = default;
};

}  // namespace partonflow
