#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "partonflow/dis.hpp"

namespace partonflow::detail::inline observables {

enum class Quantity { f2, fl, xf1, xf3, sigma, xg1, ee_sum, ee_transverse, ee_longitudinal, ee_asymmetric };
enum class Current { photon, photon_z, z, neutral, w_plus, w_minus, w_average };

struct Observable {
  Quantity quantity = Quantity::f2;
  Current current = Current::photon;
  int lepton_charge = 0;    ///< For cross sections.
  int quark = 0;            ///< If not 0, only the part in which the boson couples to this flavour.
  bool is_reduced = true;   ///< Or else a cross section is d2sigma/dx dQ2.
  double polarisation = 0;  ///< Of the beam. It is no part of the name.

  bool is_charged() const { return current >= Current::w_plus; }

  static std::optional<Observable> parse(std::string_view name);
  /// Of the distributions that it is made from.
  Kind kind() const {
    return quantity < Quantity::xg1    ? Kind::unpolarised
           : quantity == Quantity::xg1 ? Kind::polarised
                                       : Kind::fragmentation;
  }
};

/// Throws InputError for an unknown name, or for one that has no meaning in this theory or with these
/// settings.
Observable observable_named(std::string_view name, const Theory& theory, const DisSettings& settings);

/// What multiplies each flavour's q + qbar and q - qbar, by quark from 1 to 6.
struct Charges {
  std::array<double, 7> plus{};
  std::array<double, 7> minus{};
  /// As `plus`, where the boson couples to this quark's line and to a loop of any active quark.
  std::array<double, 7> two_lines{};
};

struct Couplings {
  Charges even;                   ///< In all but those below.
  Charges odd;                    ///< In xF3, and in the asymmetric function of e+e-.
  std::array<double, 7> axial{};  ///< For a neutral current, the part of even.plus from the axial coupling.
};

/// For e+e-, they are shares of the lowest-order cross section.
Couplings couplings_of(const Observable& observable, double q, int nf, const DisSettings& settings);

}  // namespace partonflow::detail::inline observables
