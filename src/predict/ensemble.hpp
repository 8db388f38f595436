#pragma once

#include <string>
#include <vector>

#include "partonflow/ensemble.hpp"
#include "sets/lhapdf/uncertainty.hpp"

namespace partonflow::detail::inline predict {

/// Combines an ensemble's members as they come, so that they need not all be kept.
class MemberSpread {
 public:
  MemberSpread(const Ensemble& ensemble, double confidence_level);
  /// Takes the next member, starting with member 0.
  void add(const std::vector<double>& values);
  /// Throws InputError unless each member was added, as `parts` does.
  Uncertainty result() const;
  /// As Ensemble::parts.
  std::vector<Uncertainty> parts() const;
  /// For the head of a result.
  std::string description() const;

 private:
  struct Sides {
    std::vector<double> minus, plus;
  };

  void add_to_envelope(const std::vector<double>& values, ErrorRule::Variation variation);
  /// Adds these parts in quadrature.
  Uncertainty total(std::span<const Sides> parts, double factor) const;

  Ensemble ensemble_;
  double confidence_level_;
  ErrorRule rule_;
  int core_;
  int next_ = 0;
  std::vector<double> central_;
  Sides envelope_;              ///< How far the members of the open envelope reach.
  std::vector<Sides> squares_;  ///< The squared errors of each part so far.
};

}  // namespace partonflow::detail::inline predict
