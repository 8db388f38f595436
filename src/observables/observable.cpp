// Conventions are those of the Particle Data Group's review "Structure Functions".
#include "observables/observable.hpp"

#include <fmt/core.h>

#include <cmath>
#include <complex>
#include <string>
#include <utility>

#include "numerics/strings.hpp"
#include "observables/heavy_quarks.hpp"
#include "partonflow/errors.hpp"
#include "qcd/kinds.hpp"

namespace partonflow {
namespace detail::inline observables {
namespace {

template <class T, std::size_t N>
std::optional<T> take(std::string_view& name, const std::array<std::pair<std::string_view, T>, N>& words) {
  for (const auto& [word, meaning] : words) {
    if (name.starts_with(word) && (name.size() == word.size() || name[word.size()] == '_')) {
      name.remove_prefix(word.size());
      return meaning;
    }
  }
  return std::nullopt;
}

bool is_up_type(int quark) { return quark % 2 == 0; }

/// A fermion's couplings to the photon and the Z.
struct Electroweak {
  Electroweak(double of_charge, double isospin, double sin2)
      : charge(of_charge), axial(isospin), vector(isospin - 2 * of_charge * sin2) {}
  Electroweak(int quark, double sin2)
      : Electroweak(is_up_type(quark) ? 2.0 / 3 : -1.0 / 3, is_up_type(quark) ? 0.5 : -0.5, sin2) {}

  double charge;
  double axial;
  double vector;
};

Couplings annihilation_couplings(const Observable& observable, double q, int nf,
                                 const DisSettings& settings) {
  const double sin2 = settings.sin2_theta_w;
  const Electroweak e(-1, -0.5, sin2);
  const std::complex<double> z_over_photon =
      q * q / std::complex(q * q - settings.z_mass * settings.z_mass, settings.z_mass * settings.z_width) /
      (4 * sin2 * (1 - sin2));
  Couplings couplings;
  double total = 0;
  for (int quark = 1; quark <= nf; ++quark) {
    if (observable.quark != 0 && observable.quark != quark) continue;
    const Electroweak f(quark, sin2);
    const double interference = 2 * e.charge * f.charge * z_over_photon.real();
    total += couplings.even.plus[quark] = f.charge * f.charge + interference * e.vector * f.vector +
                                          std::norm(z_over_photon) *
                                              (e.vector * e.vector + e.axial * e.axial) *
                                              (f.vector * f.vector + f.axial * f.axial);
    couplings.odd.minus[quark] =
        e.axial * f.axial * (interference + 4 * std::norm(z_over_photon) * e.vector * f.vector);
  }
  if (total == 0) {
    throw RangeError(
        fmt::format("Q = {} GeV is below the threshold of the quark that is asked for; keep above its mass",
                    q),
        "output.Q");
  }
  for (int quark = 1; quark <= nf; ++quark) {
    couplings.even.plus[quark] /= total;
    couplings.odd.minus[quark] /= total;
  }
  return couplings;
}

/// The weights of the photon, the interference and the Z in F2, and those of the last two in xF3.
struct Exchanges {
  double photon = 0;
  double mixed = 0;
  double z = 0;
  double odd_mixed = mixed;
  double odd_z = z;
};

Exchanges exchanges_of(const Observable& observable, double q, const DisSettings& settings) {
  if (observable.current == Current::photon) return {.photon = 1};
  if (observable.current == Current::photon_z) return {.mixed = 1};
  if (observable.current == Current::z) return {.z = 1};
  const double sin2 = settings.sin2_theta_w;
  const double eta = q * q / (q * q + settings.z_mass * settings.z_mass) / (4 * sin2 * (1 - sin2));
  const Electroweak e(-1, -0.5, sin2);
  const double spin = observable.lepton_charge * observable.polarisation;
  const double squares = e.vector * e.vector + e.axial * e.axial;
  const double product = 2 * e.vector * e.axial;
  return {1, -(e.vector + spin * e.axial) * eta, (squares + spin * product) * eta * eta,
          -(e.axial + spin * e.vector) * eta, (product + spin * squares) * eta * eta};
}

/// Only vector couplings count. A tagged quark has half of the terms in which it is one of the two.
std::array<double, 7> two_line_charges(const Observable& observable, double q, int nf,
                                       const DisSettings& settings) {
  const Exchanges by = exchanges_of(observable, q, settings);
  std::array<double, 7> charges{};
  for (int quark = 1; quark <= nf; ++quark) {
    const Electroweak one(quark, settings.sin2_theta_w);
    for (int in_loop = 1; in_loop <= nf; ++in_loop) {
      const Electroweak other(in_loop, settings.sin2_theta_w);
      const auto half_for = [&](int flavour) {
        return observable.quark == 0 || observable.quark == flavour ? 0.5 : 0;
      };
      charges[quark] += (half_for(quark) + half_for(in_loop)) *
                        (by.photon * one.charge * other.charge +
                         by.mixed * (one.charge * other.vector + one.vector * other.charge) +
                         by.z * one.vector * other.vector);
    }
  }
  return charges;
}

/// The sum of |V|^2 over the active partners of a quark. With `tagged`, one of the two must have that
/// flavour.
double mixing(int quark, int tagged, int nf, const Ckm& ckm) {
  double sum = 0;
  for (int partner = is_up_type(quark) ? 1 : 2; partner <= nf; partner += 2) {
    const auto [up, down] = is_up_type(quark) ? std::pair{quark, partner} : std::pair{partner, quark};
    if (tagged == 0 || tagged == up || tagged == down) sum += std::pow(ckm[up / 2 - 1][down / 2], 2);
  }
  return sum;
}

constexpr double kWolfensteinLambda = 0.225;

}  // namespace

std::optional<Observable> Observable::parse(std::string_view name) {
  using std::pair;
  using namespace std::string_view_literals;
  const std::string lowered = lower(name);
  std::string_view rest = lowered;
  const bool is_reduced = !rest.starts_with("dsigma");
  if (!is_reduced) rest.remove_prefix(1);
  const auto quantity = take(
      rest, std::array{pair{"f2"sv, Quantity::f2}, pair{"fl"sv, Quantity::fl}, pair{"xf1"sv, Quantity::xf1},
                       pair{"xf3"sv, Quantity::xf3}, pair{"sigma"sv, Quantity::sigma},
                       pair{"xg1"sv, Quantity::xg1}, pair{"xf_ee"sv, Quantity::ee_sum},
                       pair{"xft_ee"sv, Quantity::ee_transverse}, pair{"xfl_ee"sv, Quantity::ee_longitudinal},
                       pair{"xfa_ee"sv, Quantity::ee_asymmetric}, pair{"f1"sv, Quantity::f1},
                       pair{"f3"sv, Quantity::f3}, pair{"r"sv, Quantity::r}, pair{"a1"sv, Quantity::a1},
                       pair{"g1_over_f1"sv, Quantity::g1_over_f1}, pair{"g1"sv, Quantity::g1}});
  if (!quantity) return std::nullopt;
  Observable result{.quantity = *quantity, .is_reduced = is_reduced};
  const auto neutrino =
      is_reduced ? std::nullopt
                 : take(rest, std::array{pair{"_nu"sv, Current::w_plus}, pair{"_nubar"sv, Current::w_minus}});
  if (neutrino) {
    result.quantity = Quantity::neutrino_sigma;
    result.current = *neutrino;
  } else if (*quantity == Quantity::sigma) {
    const auto is_charged = take(rest, std::array{pair{"_nc"sv, false}, pair{"_cc"sv, true}});
    const auto charge = take(rest, std::array{pair{"_eplus"sv, 1}, pair{"_eminus"sv, -1}});
    if (!is_charged || !charge) return std::nullopt;
    result.lepton_charge = *charge;
    result.current = !*is_charged ? Current::neutral : *charge > 0 ? Current::w_plus : Current::w_minus;
  } else if (result.kind() == Kind::unpolarised) {
    result.current =
        take(rest, std::array{pair{"_gz"sv, Current::photon_z}, pair{"_z"sv, Current::z},
                              pair{"_nc"sv, Current::neutral}, pair{"_nu"sv, Current::w_plus},
                              pair{"_nubar"sv, Current::w_minus}, pair{"_nuavg"sv, Current::w_average}})
            .value_or(Current::photon);
  }
  // Spelt out, since F2_d would be read as the deuteron's.
  result.quark = take(rest, std::array{pair{"_down"sv, 1}, pair{"_up"sv, 2}, pair{"_strange"sv, 3},
                                       pair{"_charm"sv, 4}, pair{"_bottom"sv, 5}, pair{"_top"sv, 6}})
                     .value_or(0);
  const bool vanishes =
      result.times_x().value_or(*quantity) == Quantity::xf3 && result.current == Current::photon;
  return rest.empty() && !vanishes ? std::optional(result) : std::nullopt;
}

std::optional<Quantity> Observable::times_x() const {
  if (quantity == Quantity::f1) return Quantity::xf1;
  if (quantity == Quantity::f3) return Quantity::xf3;
  if (quantity == Quantity::g1) return Quantity::xg1;
  return std::nullopt;
}

Kind Observable::kind() const {
  if (quantity == Quantity::xg1 || quantity == Quantity::g1 || is_spin_asymmetry()) return Kind::polarised;
  const bool is_annihilation = quantity >= Quantity::ee_sum && quantity <= Quantity::ee_asymmetric;
  return is_annihilation ? Kind::fragmentation : Kind::unpolarised;
}

std::optional<Quotient> quotient_of(std::string_view name) {
  const std::optional<Observable> observable = Observable::parse(name);
  if (!observable) return std::nullopt;
  const auto with_its_endings = [&](std::string function, std::string_view stem) {
    return function.append(name.substr(stem.size()));
  };
  if (observable->quantity == Quantity::r)
    return Quotient{with_its_endings("FL", "R"), with_its_endings("xF1", "R"), 0.5};
  if (!observable->is_spin_asymmetry()) return std::nullopt;
  // The two differ by a term in g2 M^2 / Q^2, and polarised observables refuse a target mass.
  const std::string_view stem = observable->quantity == Quantity::a1 ? "A1" : "g1_over_F1";
  return Quotient{with_its_endings("xg1", stem), with_its_endings("xF1", stem)};
}

Observable observable_named(std::string_view name, const Theory& theory, const DisSettings& settings) {
  constexpr std::array<std::pair<Kind, std::string_view>, 3> kExamples = {
      {{Kind::unpolarised,
        "F2, FL, xF1, R, F2_charm, F2_NC, xF3_nu, F2_nubar, sigma_NC_eplus, dsigma_CC_eminus and dsigma_nu"},
       {Kind::polarised, "xg1, g1, xg1_charm, A1 and g1_over_F1"},
       {Kind::fragmentation, "xF_ee, xFT_ee, xFL_ee, xFA_ee and xF_ee_charm"}}};
  const auto advice = [&] {
    for (const auto& [kind, names] : kExamples) {
      if (kind == theory.kind) return fmt::format("the names are like {}", names);
    }
    return std::string("this kind has no structure functions");
  };
  const std::optional<Observable> observable = Observable::parse(name);
  if (!observable) throw InputError(fmt::format("'{}' is no observable; {}", name, advice()));
  if (observable->kind() != theory.kind) {
    throw InputError(
        fmt::format("{} needs theory.kind {}, but that is {}; set it, or ask for something else: {}", name,
                    name_of(observable->kind()), name_of(theory.kind), advice()),
        "theory.kind");
  }
  if (settings.order == Order::N3LO && entry_of(theory.kind).highest_order() != Order::N3LO)
    throw InputError(fmt::format("{} has no N3LO coefficient functions; give at most NNLO", name),
                     "structure_functions.order");
  if (settings.target_mass && theory.kind != Kind::unpolarised)
    throw InputError(fmt::format("{} has no target-mass corrections; leave target_mass out", name),
                     "structure_functions.target_mass");
  if (settings.target && theory.kind == Kind::fragmentation)
    throw InputError(fmt::format("{} is for e+e- annihilation, which has no target; leave it out", name),
                     "structure_functions.target");
  const std::vector<HeavyQuark> heavy = HeavyQuarks(theory, settings).quarks;
  if (!heavy.empty() && observable->quark > heavy.back().flavour) {
    throw InputError(fmt::format("{} needs the {} mass, and the theory has none; give it here", name,
                                 heavy_quark_name(observable->quark)),
                     "structure_functions.masses");
  }
  return *observable;
}

Couplings couplings_of(const Observable& observable, double q, int nf, const DisSettings& settings) {
  if (observable.kind() == Kind::fragmentation) return annihilation_couplings(observable, q, nf, settings);
  Couplings couplings;
  if (!observable.is_charged()) couplings.even.two_lines = two_line_charges(observable, q, nf, settings);
  for (int quark = 1; quark <= nf; ++quark) {
    if (!observable.is_charged()) {
      if (observable.quark != 0 && observable.quark != quark) continue;
      const Exchanges by = exchanges_of(observable, q, settings);
      const auto [charge, axial, vector] = Electroweak(quark, settings.sin2_theta_w);
      couplings.axial[quark] = by.z * axial * axial;
      couplings.even.plus[quark] = by.photon * charge * charge + 2 * by.mixed * charge * vector +
                                   by.z * vector * vector + couplings.axial[quark];
      couplings.odd.minus[quark] = 2 * axial * (by.odd_mixed * charge + by.odd_z * vector);
      continue;
    }
    // A W+ is absorbed by down-type quarks and up-type antiquarks.
    const double boson = observable.current == Current::w_plus    ? 1
                         : observable.current == Current::w_minus ? -1
                                                                  : 0;
    const double strength = mixing(quark, observable.quark, nf, settings.ckm) *
                            (1 + observable.lepton_charge * observable.polarisation);
    couplings.even.plus[quark] = couplings.odd.minus[quark] = strength;
    couplings.even.minus[quark] = couplings.odd.plus[quark] = strength * (is_up_type(quark) ? -boson : boson);
  }
  return couplings;
}

}  // namespace detail::inline observables

bool is_observable(std::string_view name) { return detail::Observable::parse(name).has_value(); }

Ckm cabibbo_mixing() {
  const double sine = detail::kWolfensteinLambda;
  const double cosine = std::sqrt(1 - sine * sine);
  return {{{cosine, sine, 0}, {sine, cosine, 0}, {0, 0, 1}}};
}

Ckm three_generation_mixing() {
  const double s12 = detail::kWolfensteinLambda;
  const double s23 = 0.826 * s12 * s12;
  const std::complex<double> s13 = s23 * s12 * std::complex(0.159, 0.348) / (1 - s12 * s12 / 2);
  const double c12 = std::sqrt(1 - s12 * s12);
  const double c23 = std::sqrt(1 - s23 * s23);
  const double c13 = std::sqrt(1 - std::norm(s13));
  return {{{c12 * c13, s12 * c13, std::abs(s13)},
           {std::abs(s12 * c23 + c12 * s23 * s13), std::abs(c12 * c23 - s12 * s23 * s13), s23 * c13},
           {std::abs(s12 * s23 - c12 * c23 * s13), std::abs(c12 * s23 + s12 * c23 * s13), c23 * c13}}};
}

}  // namespace partonflow
