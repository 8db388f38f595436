#pragma once

#include "observables/flavour_sums.hpp"
#include "observables/massive_rows.hpp"

namespace partonflow::detail::inline observables {

/// What heavy quarks add at one Q to the structure functions of the light ones: docs/heavy-quarks.md.
/// A quark that is not active has its massive terms alone, so this is the fixed-flavour scheme too.
class MassTerms {
 public:
  /// Keeps references to `heavy` and `settings`.
  MassTerms(const HeavyQuarks& heavy, const DisSettings& settings, double q, int nf);

  struct Point {
    const Observable& observable;
    std::span<const Part> parts;
    const RowAlgebra& algebra;
    const MasslessRows& massless;
  };
  /// Adds the weights at mu_r = mu_f = Q, for each power of the coupling, and a bound on the error of the
  /// last.
  void add(const Point& point, std::span<Row> orders, Row& error) const;
  /// Adds the weights of the hadron's own heavy quarks, as in OwnQuarks, up to this flavour. They hold at any
  /// scales.
  void add_own(int heaviest, const Point& point, std::span<Row> orders) const;

 private:
  struct Quark {
    int flavour;
    double log_threshold;  ///< ln(threshold^2 / m^2)
    double damping;        ///< Zero where it is not active.
    MassiveRows rows;
  };
  class Sum;
  class OwnSum;

  Couplings couplings_with(const Observable& observable, int nf) const;
  /// Of the transitions whose heaviest quark this is.
  Couplings couplings_of_heaviest(const Observable& observable, int flavour) const;
  /// The same where a heavy partner counts as massless, as far as it is active.
  Couplings with_damped_partners(const Couplings& all, int flavour) const;

  const HeavyQuarks& heavy_;
  const DisSettings& settings_;
  double q_;
  int nf_;
  std::vector<Quark> quarks_;
};

}  // namespace partonflow::detail::inline observables
