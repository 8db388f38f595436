#pragma once

#include "observables/observable.hpp"
#include "observables/rows.hpp"

namespace partonflow::detail::inline observables {

/// Weights on all flavours, as [flavour][place in the row], built from rows that act on their combinations.
class FlavourSums {
 public:
  FlavourSums(const RowAlgebra& algebra, int nf) : algebra_(algebra), nf_(nf), stride_(algebra.length) {}

  Row none() const { return Row(kFlavourCount * stride_, 0.0); }

  void add_non_singlet(Row& weights, const Row& plus, const Row& minus, const Charges& charges) const;
  /// The first row is for every active quark and antiquark.
  void add_singlet(Row& weights, double factor, const Row& singlet, const Row& gluon) const;
  void add_coefficients(Row& weights, const CoefficientRows& rows, const Charges& charges) const;

  /// Turns the orders in a(Q) and the distributions at Q into those in a(mu_r) and the distributions at mu_f.
  void move_scales(std::span<Row> orders, const KindEntry& kind, std::span<const double> beta,
                   const DisSettings& settings) const;
  void apply_isospin(Row& weights, const Target& target) const;

 private:
  /// Adds row * (on_quark * q + on_antiquark * qbar); quark 0 is the gluon.
  void add(Row& weights, int quark, double on_quark, double on_antiquark, const Row& row) const;
  /// Moves the coupling, and with `p` the distributions, to the scale at which ln mu^2 is smaller by `log`.
  void add_taylor_series(std::span<Row> orders, double log, std::span<const Splitting> p,
                         std::span<const double> beta) const;
  Row times_splitting(const Row& weights, const Splitting& p) const;
  Index place(int quark) const { return index_of(static_cast<Flavour>(quark)) * stride_; }

  const RowAlgebra& algebra_;
  int nf_;
  Index stride_;
};

}  // namespace partonflow::detail::inline observables
