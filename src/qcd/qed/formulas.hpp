#pragma once

#include <array>

#include "numerics/kernel.hpp"

// The kernels with a photon. Each has the coefficients of alpha / 2 pi, and of that times alpha_s / 2 pi.
namespace partonflow::detail::inline qcd::qed {

using Orders = std::array<KernelSum, 2>;

struct Splitting {
  // These are to be multiplied by one quark's squared charge. The quark is q + qbar.
  Orders plus;
  Orders minus;
  Orders quark_from_photon;
  Orders quark_from_gluon;
  Orders photon_from_quark;
  Orders gluon_from_quark;
  // These by the sum of the squared charges.
  Orders photon_from_photon;
  Orders photon_from_gluon;
  Orders gluon_from_photon;
  Orders gluon_from_gluon;
  /// The photon's loss to one kind of lepton, at the first order.
  KernelSum loss_to_lepton;
};

Splitting splitting();

constexpr double squared_charge(int quark) { return (quark % 2 == 0 ? 4.0 : 1.0) / 9; }

}  // namespace partonflow::detail::inline qcd::qed
