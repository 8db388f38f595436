#pragma once

#include <array>
#include <string>

#include "partonflow/theory.hpp"

namespace partonflow::detail {

inline int loops_of(Order order) { return static_cast<int>(order) + 1; }

const char* order_name(Order order);

/// The coupling's own, or else the theory's.
Order running_order(const Theory& theory);
FlavourScheme running_flavours(const Theory& theory);

/// Throws InputError, with the card key, for a value that no solver can use.
void validate(const Theory& theory);

/// Where each flavour becomes active. A fixed number is the case of masses 0 and infinity.
class Thresholds {
 public:
  explicit Thresholds(const FlavourScheme& flavours);
  explicit Thresholds(const Theory& theory) : Thresholds(theory.flavours) {}

  /// The scale between nf - 1 and nf flavours, for nf from 3 to 7.
  double mass(int nf) const { return masses_[nf - 3]; }
  /// Exactly on a mass, the upper side.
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
  int fewest_ = 3;
  int most_ = 3;
  MassScheme scheme_ = MassScheme::pole;
};

}  // namespace partonflow::detail
