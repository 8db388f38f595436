#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "partonflow/flavour.hpp"

namespace partonflow::detail::inline qcd {

/// One number for each quark, antiquark and the gluon, in the order of kFlavours, and then one for the
/// photon.
struct Flavours14 {
  Flavours14(const Partons& partons = {}, double photon = 0) {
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
