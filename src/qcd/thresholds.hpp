#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "partonflow/theory.hpp"

namespace partonflow::detail::inline qcd {

inline int loops_of(Order order) { return static_cast<int>(order) + 1; }

const char* order_name(Order order);
const char* solution_name(Solution solution);

/// The coupling's own, or else the theory's.
Order running_order(const Theory& theory);
FlavourScheme running_flavours(const Theory& theory);

inline bool has_expanded_running(const Theory& theory) {
  const auto* reference = std::get_if<AlphaS>(&theory.alpha_s);
  return reference != nullptr && reference->running == CouplingRunning::expanded;
}

inline bool has_intrinsic_matching(const Theory& theory) {
  const auto* variable = std::get_if<VariableFlavours>(&theory.flavours);
  return variable != nullptr && variable->intrinsic;
}

/// Throws InputError, with the card key, for a value that no solver can use.
void validate(const Theory& theory);

/// Where each flavour becomes active. A fixed number is the case of masses 0 and infinity.
class Thresholds {
 public:
  explicit Thresholds(const FlavourScheme& flavours);
  explicit Thresholds(const Theory& theory) : Thresholds(theory.flavours) {}

  /// The scale between nf - 1 and nf flavours, for nf from 3 to 7, and the mass of that quark.
  double scale(int nf) const { return masses_[nf - 3] * ratios_[nf - 3]; }
  double mass(int nf) const { return masses_[nf - 3]; }
  /// ln(scale^2 / mass^2)
  double log_ratio(int nf) const { return 2 * std::log(ratios_[nf - 3]); }
  bool are_at_masses() const { return std::ranges::count(ratios_, 1.0) == std::ssize(ratios_); }
  /// Exactly on a threshold, the upper side.
  int nf_at(double q) const;
  /// The scale's own nf if it has one. Throws InputError, naming `key`, if the theory never has that many.
  int nf_of(const Scale& scale, const std::string& key) const;
  /// The flavours that a Lambda belongs to.
  int nf_of(const Lambda& lambda) const;
  int fewest() const { return fewest_; }
  int most() const { return most_; }
  MassScheme scheme() const { return scheme_; }

 private:
  std::array<double, 5> masses_{};
  std::array<double, 5> ratios_ = {1, 1, 1, 1, 1};
  int fewest_ = 3;
  int most_ = 3;
  MassScheme scheme_ = MassScheme::pole;
};

}  // namespace partonflow::detail::inline qcd
