#include "data/coordinates.hpp"

#include <fmt/format.h>

#include <cmath>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

const double kMass = DisSettings().nucleon_mass;

}  // namespace

/// Uses Q2 = (s - M^2) x y = 2 M nu x, and W^2 = M^2 + Q2 (1 - x) / x.
class Coordinates::Solver {
 public:
  Solver(const Coordinates& given, const SettledMeaning& meaning, std::size_t line, Ledger& ledger)
      : given_(given), meaning_(meaning), line_(line), ledger_(ledger) {}

  Measurement solve() {
    std::optional<double> x = take(Role::x);
    std::optional<double> q2 = take(Role::q2);
    if (const std::optional<double> q = q2 ? std::nullopt : take(Role::q)) q2 = *q * std::abs(*q);
    if (x && !q2) q2 = q2_at(*x);
    if (q2 && !x) x = x_at(*q2);
    if (!x || !q2) throw lacking(q2 ? Role::x : Role::q2);
    Measurement point{.point = {meaning_.name, *x, std::sqrt(*q2), exact(Role::y), exact(Role::sqrt_s)},
                      .q2 = *q2,
                      .line = line_};
    if (meaning_.observable.is_cross_section()) add_beam(point);
    add_polarisation(point);
    return point;
  }

 private:
  const Entry& at(Role role) const { return given_.entries_[static_cast<std::size_t>(role)]; }
  std::optional<double> exact(Role role) const {
    return at(role).kind == Kind::exact ? std::optional(at(role).number) : std::nullopt;
  }

  void warn_of_rival(Role role) {
    if (!at(role).rival) return;
    ledger_.warn(
        Topic::meaning, line_,
        fmt::format("{} is given twice with different values, and the last column's is used; remove the one "
                    "that does not hold",
                    shown(at(role).name)));
  }

  std::optional<double> take(Role role) {
    warn_of_rival(role);
    if (at(role).kind != Kind::middle_of_bin) return exact(role);
    ledger_.warn(Topic::bin_middle, line_,
                 fmt::format("the prediction is for the middle of each bin in {}, and no average over it",
                             shown(at(role).name)));
    return at(role).number;
  }

  InputError lacking(Role role) const {
    if (at(role).kind == Kind::no_number)
      return ledger_.error(
          line_,
          shown(at(role).name) + " is not a single finite number or a narrow bin; give its central value");
    return ledger_.error(
        line_, fmt::format("{0} is not given, and does not follow from what is; if it has another name, give "
                           "--column NAME={0}",
                           role == Role::x ? "x" : "Q2"));
  }

  /// s - M^2. The beams' energies come first, because HEPData derives its SQRT(S) from one energy of several.
  std::optional<double> reduced_s() const {
    const std::optional<double> sqrt_s = exact(Role::sqrt_s);
    const std::optional<double> beam = exact(Role::beam_energy);
    const std::optional<double> hadron = exact(Role::hadron_energy);
    const bool is_collider = hadron > 2 * kMass || sqrt_s >= kColliderEnergy;
    if (beam && !is_collider) return 2 * kMass * *beam;
    if (!is_collider && at(Role::beam_energy).kind != Kind::missing) return std::nullopt;
    if (sqrt_s) return *sqrt_s * *sqrt_s - kMass * kMass;
    return beam && hadron ? std::optional(4 * *beam * *hadron - kMass * kMass) : std::nullopt;
  }

  std::optional<double> w2_less_mass() {
    if (const std::optional<double> w2 = take(Role::w2)) return *w2 - kMass * kMass;
    const std::optional<double> w = take(Role::w);
    return w ? std::optional(*w * *w - kMass * kMass) : std::nullopt;
  }

  std::optional<double> q2_over_x() {
    if (const std::optional<double> nu = exact(Role::nu)) return 2 * kMass * *nu;
    const std::optional<double> s = reduced_s();
    const std::optional<double> y = s ? take(Role::y) : std::nullopt;
    return y && s ? std::optional(*s * *y) : std::nullopt;
  }

  std::optional<double> q2_at(double x) {
    if (const std::optional<double> ratio = q2_over_x()) return *ratio * x;
    const std::optional<double> w2 = w2_less_mass();
    return w2 ? std::optional(*w2 * x / (1 - x)) : std::nullopt;
  }

  std::optional<double> x_at(double q2) {
    if (const std::optional<double> w2 = w2_less_mass()) return q2 / (q2 + *w2);
    const std::optional<double> ratio = q2_over_x();
    return ratio ? std::optional(q2 / *ratio) : std::nullopt;
  }

  void add_beam(Measurement& m) {
    DisPoint& point = m.point;
    for (const Role role : {Role::y, Role::sqrt_s, Role::beam_energy}) warn_of_rival(role);
    std::optional<double> s = reduced_s();
    const Observable& own = meaning_.observable;
    if (s && !point.y && m.q2 > *s * point.x && meaning_.is_ratio && !own.is_charged() && own.quark == 0) {
      point.observable = "F2_NC";
      return ledger_.warn(
          Topic::beam, line_,
          "the file's energy gives y above 1 at some points, where the ratio of F2 is predicted");
    }
    // A lone energy that cannot reach the point is that of one of a collider's beams.
    const bool is_too_low = s && !point.sqrt_s && m.q2 > 1.1 * *s * point.x;
    if (is_too_low) s.reset();
    point.sqrt_s = s ? std::optional(std::sqrt(*s + kMass * kMass)) : std::nullopt;
    if (!point.y && !s) point.y = take(Role::y);
    if (!point.y && !s && meaning_.observable.quantity == Quantity::neutrino_sigma)
      throw ledger_.error(line_,
                          "a neutrino's cross section needs y or one energy of the beam; if it has another "
                          "name, give --column NAME=y or NAME=E");
    if (point.y || s) return;
    for (const Role role : {Role::y, Role::sqrt_s, Role::beam_energy}) {
      if (at(role).kind == Kind::missing) continue;
      ledger_.warn(
          Topic::beam, line_,
          fmt::format("{} gives no single value of y, so that follows from structure_functions.sqrt_s",
                      shown(at(role).name)));
    }
  }

  void add_polarisation(Measurement& m) {
    const Entry& entry = at(Role::polarisation);
    if (entry.kind == Kind::missing) return;
    if (meaning_.observable.quantity == Quantity::sigma) {
      m.point.polarisation = take(Role::polarisation);
      if (!m.point.polarisation)
        throw ledger_.error(line_,
                            shown(entry.name) + " is not a single finite number; give the polarisation");
    } else if (meaning_.observable.current == Current::neutral && entry.number != 0) {
      ledger_.warn(Topic::polarisation, line_,
                   fmt::format("the beam's polarisation is not used, as {} is that of an unpolarised beam",
                               meaning_.name));
    }
  }

  const Coordinates& given_;
  const SettledMeaning& meaning_;
  std::size_t line_;
  Ledger& ledger_;
};

void Coordinates::set(Role role, double number, std::string_view name, Kind kind) {
  // Zero stands for an energy that is not known.
  const bool is_energy = role >= Role::sqrt_s && role <= Role::hadron_energy;
  if (is_energy && kind == Kind::exact && number == 0) return;
  Entry& entry = entries_.at(static_cast<std::size_t>(role));
  const bool differs = entry.kind == Kind::exact && std::abs(number - entry.number) > 0.01 * std::abs(number);
  if (kind >= entry.kind) entry = {kind, number, name, differs ? std::optional(entry.number) : entry.rival};
}

Measurement Coordinates::point_of(const SettledMeaning& meaning, std::size_t line, Ledger& ledger) const {
  return Solver(*this, meaning, line, ledger).solve();
}

double beam_energy_of(const Measurement& point) {
  const std::optional<double> sqrt_s = point.point.sqrt_s;
  return (sqrt_s ? *sqrt_s * *sqrt_s - kMass * kMass
                 : point.q2 / (point.point.x * point.point.y.value_or(0))) /
         (2 * kMass);
}

}  // namespace partonflow::detail::inline data
