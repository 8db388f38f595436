#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "partonflow/dis.hpp"

namespace partonflow::detail::inline observables {

enum class Quantity {
  f2,
  fl,
  xf1,
  xf3,
  sigma,  ///< With a charged lepton's beam.
  xg1,
  ee_sum,
  ee_transverse,
  ee_longitudinal,
  ee_asymmetric,
  f1,
  f3,
  g1,
  r,               ///< FL / 2xF1
  neutrino_sigma,  ///< (1/E) d2sigma/dx dy
  a1,
  g1_over_f1,
};
enum class Current { photon, photon_z, z, neutral, w_plus, w_minus, w_average };

/// In GeV. Colliders leave the nucleon's mass out of y, and no fixed target comes near this sqrt(s).
inline constexpr double kColliderEnergy = 100;
/// A neutrino's cross section is in units of 1e-38 cm^2.
inline constexpr double kNeutrinoUnitsInPicobarn = 100;

struct Observable {
  Quantity quantity = Quantity::f2;
  Current current = Current::photon;
  int lepton_charge = 0;    ///< For cross sections. It is 0 for neutrinos.
  int quark = 0;            ///< If not 0, only the part in which the boson couples to this flavour.
  bool is_reduced = true;   ///< Or else a cross section is differential.
  double polarisation = 0;  ///< Of the beam. It is no part of the name.

  bool is_charged() const { return current >= Current::w_plus; }
  bool is_cross_section() const {
    return quantity == Quantity::sigma || quantity == Quantity::neutrino_sigma;
  }
  /// True for g1 / F1, which takes a polarised and an unpolarised hadron.
  bool is_spin_asymmetry() const { return quantity == Quantity::a1 || quantity == Quantity::g1_over_f1; }
  /// For F1, F3 and g1, the function that is x times this.
  std::optional<Quantity> times_x() const;

  static std::optional<Observable> parse(std::string_view name);
  /// Of the distributions that it is made from; for a spin asymmetry, of those in its numerator.
  Kind kind() const;
};

/// An observable as `factor` times the ratio of two that are linear in the distributions.
struct Quotient {
  std::string above;
  std::string below;
  double factor = 1;
};

/// For R and the spin asymmetries, and for no other name.
std::optional<Quotient> quotient_of(std::string_view name);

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
