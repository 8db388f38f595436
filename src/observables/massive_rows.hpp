#pragma once

#include <cmath>

#include "observables/heavy_quarks.hpp"
#include "observables/rows.hpp"
#include "qcd/massive/formulas.hpp"

// The rows of the coefficient functions with a heavy quark, at mu_r = mu_f = Q, summed over an observable's
// parts.
namespace partonflow::detail::inline observables {

/// For the parts that take the even couplings, and for the odd ones.
struct ByParity {
  Row even;
  Row odd;

  Row& of(const Part& part) { return part.is_odd() ? odd : even; }
};

struct SingletRows {
  Row singlet;
  Row gluon;

  void add(double factor, const SingletRows& other) {
    add_to(singlet, factor, other.singlet);
    add_to(gluon, factor, other.gluon);
  }
};

/// What those with a heavy quark become for Q far above its mass, less the massless ones. That is the
/// matching, so they are polynomials in L = ln(Q^2 / m^2). The argument `constant` multiplies the terms
/// without L.
class LimitRows {
 public:
  LimitRows(const HeavyQuarks& heavy, const MasslessRows& massless, std::span<const Part> parts,
            const RowAlgebra& algebra);

  /// Most of those that it needs, so that they can be integrated in one pass.
  static KernelSum kernels(const HeavyQuarks& heavy);

  /// The gluon's term in a L.
  const ByParity& first_order() const { return first_order_; }
  /// A neutral current's terms in a^2.
  SingletRows second_order(double log, double constant) const;
  /// The terms in a^2 of a light quark, with those of one more massless flavour.
  ByParity light_quark(double log, double constant) const;

 private:
  ByParity first_order_;
  std::array<SingletRows, 3> second_order_;
  std::array<ByParity, 3> light_quark_;
};

/// One heavy quark at one Q, for one thread.
class MassiveRows {
 public:
  MassiveRows(const HeavyQuarks& heavy, const HeavyQuark& quark, double q);

  struct Neutral {
    Row first_order;  ///< The gluon's.
    SingletRows second_order;
    SingletRows error;  ///< A bound on that of the second order.
  };
  struct Scattering {
    std::array<ByParity, 2> quark;  ///< By order.
    ByParity gluon;
  };

  /// ln(Q^2 / m^2)
  double log() const { return std::log(xi_); }
  /// Above this, `neutral` gives the second order at this log, and the caller carries it on.
  static double largest_log() { return std::log(massive::kLargestXi); }

  /// Over the quark's coupling, of which the axial one has this share.
  Neutral neutral(double axial, std::span<const Part> parts, const RowAlgebra& algebra) const;
  Scattering charged(std::span<const Part> parts, const RowAlgebra& algebra) const;
  /// The same two where it is in the initial state. These have no gluon.
  Scattering neutral_on_own(double axial, std::span<const Part> parts, const RowAlgebra& algebra) const;
  Scattering charged_on_own(std::span<const Part> parts, const RowAlgebra& algebra) const;
  /// Its terms in a^2 where the current couples to a lighter quark.
  ByParity light_quark(std::span<const Part> parts, const RowAlgebra& algebra) const;

 private:
  const CutKernels& pair_at(double xi, double axial, bool with_second_order) const;
  Scattering scattering(const std::function<massive::QuarkScattering(double xi)>& formulas,
                        std::span<const Part> parts, const RowAlgebra& algebra) const;

  double xi_;
  int loops_;
  MassScheme scheme_;
  CutKernels from_light_quark_;
  double virtual_pair_ = 0;
  mutable std::map<std::pair<double, double>, CutKernels> pairs_;  ///< By xi and the axial share.
};

}  // namespace partonflow::detail::inline observables
