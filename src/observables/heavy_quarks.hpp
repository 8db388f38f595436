#pragma once

#include <vector>

#include "partonflow/dis.hpp"

namespace partonflow::detail::inline observables {

struct HeavyQuark {
  int flavour = 0;
  double mass = 0;
  double threshold = 0;  ///< Infinite if it never becomes active.
  bool operator==(const HeavyQuark&) const = default;
};

/// What the settings mean in a theory.
struct HeavyQuarks {
  /// Throws InputError, with the card key, where the two do not go together.
  HeavyQuarks(const Theory& theory, const DisSettings& settings);

  HeavyScheme scheme;  ///< With its variant, but for LO.
  MassScheme mass_scheme = MassScheme::pole;
  int loops = 0;  ///< Of the massive terms.
  /// True if the evolution has the terms in which a quark below its threshold is matched to itself.
  bool matches_own_quarks = false;
  std::vector<HeavyQuark> quarks;  ///< From the lightest. None in the massless scheme.
  bool operator==(const HeavyQuarks&) const = default;
};

const char* heavy_quark_name(int flavour);

}  // namespace partonflow::detail::inline observables
