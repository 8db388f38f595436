#pragma once

#include <algorithm>
#include <span>

#include "partonflow/flavour.hpp"

namespace partonflow::detail::inline qcd {

/// Reads "photon", "xphoton", "gamma" and "22", in any letter case.
bool is_photon(std::string_view name);

/// One number for each flavour, and then one for the photon.
struct WithPhoton {
  WithPhoton(const Partons& partons = {}, double photon = 0) {
    std::ranges::copy(partons.values, values.begin());
    values.back() = photon;
  }

  double& operator[](Flavour flavour) { return values[index_of(flavour)]; }
  double operator[](Flavour flavour) const { return values[index_of(flavour)]; }

  std::array<double, kFlavourCount + 1> values{};
};

/// kFlavours, and the photon if it counts.
std::span<const Flavour> all_flavours(bool with_photon);

}  // namespace partonflow::detail::inline qcd
