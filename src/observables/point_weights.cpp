#include "observables/point_weights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "observables/observable.hpp"
#include "partonflow/errors.hpp"
#include "qcd/constants.hpp"
#include "qcd/kinds.hpp"

namespace partonflow::detail::inline observables {
namespace {

constexpr const char* kKey = "structure_functions";
constexpr double kPicobarn = 0.3893793721e9;  // In 1/GeV^2.

// The integrals of the target-mass corrections, as convolutions with F2 or xF3.
constexpr Kernel kFirstIntegral{[](const Fraction& /*z*/) { return 1.0; }};
constexpr Kernel kSecondIntegral{[](const Fraction& z) { return z.x1 * z.over_x; }};

/// (2 M x / Q)^2, or 0 without target-mass corrections.
double mass_term(double x, double q, const DisSettings& settings) {
  return settings.target_mass ? std::pow(2 * settings.nucleon_mass * x / q, 2) : 0;
}

double checked_inelasticity(const Observable& observable, const DisPoint& point,
                            const DisSettings& settings) {
  const std::optional<double> y = inelasticity(observable, point, settings);
  if (!y) {
    throw InputError(
        fmt::format("{} needs y; give sqrt_s, the lepton-nucleon energy in GeV", point.observable), kKey);
  }
  if (std::isnan(*y) || *y < 0 || *y > kLargestY) {
    throw RangeError(fmt::format("y is {:.4g} at x = {}, Q = {} GeV; keep to points with y from 0 to 1", *y,
                                 point.x, point.q),
                     kKey);
  }
  return *y;
}

/// G_F^2 / (1 + Q^2 / M_W^2)^2 in pb/GeV^2.
double weak_strength(double q, const DisSettings& settings) {
  constexpr double kFermi = 1.1663787e-5;
  return kPicobarn * std::pow(kFermi / (1 + std::pow(q / settings.w_mass, 2)), 2);
}

/// d2sigma/dx dQ2 in pb/GeV^2 over the reduced cross section, as in the Particle Data Group's review
/// "Structure Functions".
double flux(const Observable& observable, const DisPoint& point, double y_plus, const DisSettings& settings) {
  const double q2 = point.q * point.q;
  if (!observable.is_charged())
    return kPicobarn * 2 * kPi * y_plus * std::pow(settings.alpha_em / q2, 2) / point.x;
  return weak_strength(point.q, settings) / (2 * kPi * point.x);
}

/// Here FL = (1 + mass term) F2 - 2 xF1.
std::vector<Part> cross_section_parts(const Observable& observable, const DisPoint& point, double mass,
                                      const DisSettings& settings) {
  const double y = checked_inelasticity(observable, point, settings);
  const double y_plus = 1 + (1 - y) * (1 - y);
  const double norm = (observable.is_charged() ? 4 : y_plus) /
                      (observable.is_reduced ? 1 : flux(observable, point, y_plus, settings));
  return {{Function::f2, (y_plus + mass * y * y / 2) / norm},
          {Function::fl, -y * y / norm},
          {Function::xf3, -observable.lepton_charge * (2 - y_plus) / norm}};
}

/// (1/E) d2sigma/dx dy in 1e-38 cm^2/GeV, which is G^2 M / pi times the W's propagator and
/// y^2 xF1 + (1 - y - M x y / 2E) F2 +- y (1 - y/2) xF3, with the upper sign for a neutrino.
std::vector<Part> neutrino_parts(const Observable& observable, const DisPoint& point, double mass,
                                 const DisSettings& settings) {
  const double nucleon = settings.nucleon_mass;
  if (nucleon == 0)
    throw InputError(
        fmt::format("{} is proportional to the nucleon's mass; leave nucleon_mass out, or give it",
                    point.observable),
        kKey);
  const double y = checked_inelasticity(observable, point, settings);
  const double y_plus = 1 + (1 - y) * (1 - y);
  // This is M x y / E. A beam's own energy may differ a little from Q^2 / 2Mxy.
  const double recoil =
      settings.target_mass && point.sqrt_s
          ? 2 * nucleon * nucleon * point.x * y / (*point.sqrt_s * *point.sqrt_s - nucleon * nucleon)
          : mass * y * y / 2;
  const double norm = kNeutrinoUnitsInPicobarn * weak_strength(point.q, settings) * nucleon / (2 * kPi);
  const double sign = observable.current == Current::w_plus ? 1 : -1;
  return {{Function::f2, norm * (y_plus + mass * y * y - recoil)},
          {Function::fl, -norm * y * y},
          {Function::xf3, sign * norm * (2 - y_plus)}};
}

/// The parts at Nachtmann's variable that make those at x: Schienbein et al., arXiv:0709.1775.
std::vector<Part> with_target_mass(const std::vector<Part>& parts, double mass) {
  const auto factor_of = [&](Function function) {
    const auto part = std::ranges::find(parts, function, &Part::function);
    return part == parts.end() ? 0 : part->factor;
  };
  const double f2 = factor_of(Function::f2);
  const double fl = factor_of(Function::fl);
  const double xf3 = factor_of(Function::xf3);
  const double r = std::sqrt(1 + mass);
  const double stretch = (1 + r) / 2;  // x over Nachtmann's variable
  const double of_integrals = mass * (1.5 * f2 / std::pow(r, 4) + fl / (r * r));
  std::vector<Part> result;
  if (f2 != 0 || fl != 0) {
    result.push_back(
        {Function::f2, f2 * stretch * stretch / (r * r * r),
         of_integrals * (stretch * sum_of(kFirstIntegral) + mass / (2 * r) * sum_of(kSecondIntegral))});
  }
  if (fl != 0) result.push_back({Function::fl, fl * stretch * stretch / r});
  if (xf3 != 0) {
    result.push_back({Function::xf3, xf3 * stretch * stretch / (r * r),
                      xf3 * mass * stretch / (2 * r * r * r) * sum_of(kFirstIntegral)});
  }
  return result;
}

Row row_at(const Grid& grid, double u) {
  const Index p = grid.piece_at(u);
  Row row(grid.stride(), 0.0);
  grid.pieces()[p].rule().basis(grid.pieces()[p].fraction(u), &row[grid.first_node(p)]);
  return row;
}

std::vector<Part> parts_at_x(const Observable& observable, const DisPoint& point, double mass,
                             const DisSettings& settings) {
  if (observable.quantity == Quantity::sigma) return cross_section_parts(observable, point, mass, settings);
  if (observable.quantity == Quantity::neutrino_sigma)
    return neutrino_parts(observable, point, mass, settings);
  const std::optional<Quantity> times_x = observable.times_x();
  std::vector<Part> parts = parts_of(times_x.value_or(observable.quantity), mass);
  for (Part& part : parts) part.factor /= times_x ? point.x : 1;
  return parts;
}

std::vector<Part> parts_at(const Observable& observable, const DisPoint& point, const DisSettings& settings) {
  const double mass = mass_term(point.x, point.q, settings);
  const std::vector<Part> parts = parts_at_x(observable, point, mass, settings);
  return settings.target_mass ? with_target_mass(parts, mass) : parts;
}

}  // namespace

void validate(const DisSettings& settings) {
  const auto require = [](double value, double low, double high, const char* name) {
    if (std::isnan(value) || value < low || value > high) {
      throw InputError(fmt::format("{} is {}; it must lie between {} and {}", name, value, low, high), kKey);
    }
  };
  require(settings.mu_r2_over_q2, 1e-4, 1e4, "mu_r2_over_q2");
  require(settings.mu_f2_over_q2, 1e-4, 1e4, "mu_f2_over_q2");
  require(settings.nucleon_mass, 0, 1e3, "nucleon_mass");
  require(settings.sin2_theta_w, 0.01, 0.99, "sin2_theta_w");
  require(settings.z_mass, 1, 1e20, "z_mass");
  require(settings.w_mass, 1, 1e20, "w_mass");
  require(settings.alpha_em, 1e-4, 1, "alpha_em");
  require(settings.polarisation, -1, 1, "polarisation");
  require(settings.z_width, 1e-3, 1e20, "z_width");
  require(settings.sqrt_s.value_or(1), 1e-3, 1e20, "sqrt_s");
  for (const auto& row : settings.ckm) {
    for (const double element : row) require(element, 0, 1, "a CKM magnitude");
  }
  if (settings.target) {
    require(settings.target->nucleons, 1, 1000, "the target's A");
    require(settings.target->protons, 0, settings.target->nucleons, "the target's Z");
  }
}

std::optional<double> inelasticity(const Observable& observable, const DisPoint& point,
                                   const DisSettings& settings) {
  const std::optional<double> sqrt_s = point.sqrt_s ? point.sqrt_s : settings.sqrt_s;
  if (point.y || !sqrt_s) return point.y;
  const bool is_fixed_target = settings.target_mass || observable.quantity == Quantity::neutrino_sigma ||
                               (point.sqrt_s && *point.sqrt_s < kColliderEnergy);
  const double mass = is_fixed_target ? settings.nucleon_mass : 0;
  return point.q * point.q / (point.x * (*sqrt_s * *sqrt_s - mass * mass));
}

double nachtmann_x(double x, double q, const DisSettings& settings) {
  return x / ((1 + std::sqrt(1 + mass_term(x, q, settings))) / 2);
}

Row interpolation_row(const Layout& layout, double x) { return row_at(layout.grid(), layout.u_of(x)); }

std::vector<Part> parts_of(Quantity quantity, double mass) {
  switch (quantity) {
    case Quantity::f2:
      return {{Function::f2}};
    case Quantity::fl:
      return {{Function::fl}};
    case Quantity::xf1:
      return {{Function::f2, (1 + mass) / 2}, {Function::fl, -0.5}};
    case Quantity::xf3:
      return {{Function::xf3}};
    case Quantity::xg1:
      return {{Function::xg1, 0.5}};
    case Quantity::ee_sum:
      return {{Function::ee_transverse}, {Function::ee_longitudinal}};
    case Quantity::ee_transverse:
      return {{Function::ee_transverse}};
    case Quantity::ee_longitudinal:
      return {{Function::ee_longitudinal}};
    case Quantity::ee_asymmetric:
      return {{Function::ee_asymmetric}};
    case Quantity::f1:
    case Quantity::f3:
    case Quantity::g1:
      throw InputError(
          "moments are taken of xF1, xF3 and xg1, where n = 1 gives the integral of F3 or g1; put an x "
          "before the name");
    case Quantity::r:
    case Quantity::a1:
    case Quantity::g1_over_f1:
      throw InputError(
          "a ratio of structure functions has no moments; ask for one of them, such as FL, xF1 or xg1");
    case Quantity::sigma:
    case Quantity::neutrino_sigma:
      break;
  }
  throw InputError("a cross section depends on y, and so has no moments; ask for a structure function");
}

PointWeights::PointWeights(const Layout& layout, const DisSettings& settings,
                           std::span<const DisPoint> points)
    : layout_(layout), settings_(settings) {
  const Theory& theory = physics_of(layout).theory;
  std::set<Function> functions;
  for (const DisPoint& point : points) {
    for (const Part& part : parts_at(observable_named(point.observable, theory, settings), point, settings))
      functions.insert(part.function);
  }
  KernelSum kernels = settings.target_mass ? sum_of(kFirstIntegral) + sum_of(kSecondIntegral) : KernelSum();
  for (int order = 0; order < loops_of(settings.order.value_or(theory.order)); ++order) {
    for (const Function function : functions) {
      const Coefficients c = entry_of(theory.kind).coefficients(function, order, 3);
      kernels = kernels + c.plus + c.minus + c.singlet + c.gluon + c.valence + c.two_lines_quark +
                c.two_lines_gluon;
    }
  }
  layout.grids->main().prepare(kernels + LimitRows::kernels(HeavyQuarks(theory, settings)));
}

Row PointWeights::times(const Row& row, const KernelSum& kernel) const {
  const Grid& grid = layout_.grid();
  const auto [known, is_new] = matrices_.try_emplace(kernel);
  if (is_new) known->second = layout_.grids->main().stack({kernel}).by_rows(grid.stride());
  const auto is_set = [](double weight) { return weight != 0; };
  const Index end = row.rend() - std::find_if(row.rbegin(), row.rend(), is_set);
  const Index first = std::find_if(row.begin(), row.end(), is_set) - row.begin();
  if (end == 0) return {};
  Row result(grid.stride());
  multiply({.depth = end - first,
            .chunks = chunks_for(grid.panel_depths()[(end - 1) / kChunk]),
            .left = &row[first],
            .right = &known->second[first * grid.stride()],
            .right_row = grid.stride(),
            .out = result.data()});
  return result;
}

FlavourWeights PointWeights::weights(const DisPoint& point, const ScaleWeights& at_its_scale) const {
  Observable observable = observable_named(point.observable, physics_of(layout_).theory, settings_);
  observable.polarisation = point.polarisation.value_or(settings_.polarisation);
  if (!(std::abs(observable.polarisation) <= 1))
    throw InputError(
        fmt::format("the polarisation is {}; it must lie between -1 and 1", observable.polarisation), kKey);
  const Grid& grid = layout_.grid();
  const double u = layout_.u_of(nachtmann_x(point.x, point.q, settings_));
  const RowAlgebra algebra{grid.stride(),
                           [&](double shift) { return shift < u ? row_at(grid, u - shift) : Row(); },
                           [&](const Row& row, const KernelSum& kernel) { return times(row, kernel); },
                           [&](const CutKernels& kernels) { return convolution_rows(kernels, grid, u); }};
  return at_its_scale.of(observable, parts_at(observable, point, settings_), algebra);
}

void require_proton(const TableData& table, const DisSettings& settings) {
  if (settings.target && !table.input.is_proton) {
    throw InputError(
        "a target is made from a proton by isospin, but this input is no proton; leave the target out "
        "to use it as it stands",
        "structure_functions.target");
  }
}

}  // namespace partonflow::detail::inline observables
