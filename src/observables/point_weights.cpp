#include "observables/point_weights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "observables/observable.hpp"
#include "partonflow/errors.hpp"
#include "qcd/constants.hpp"
#include "qcd/kinds.hpp"

namespace partonflow::detail {
namespace {

constexpr const char* kKey = "structure_functions";

// The integrals of the target-mass corrections, as convolutions with F2 or xF3.
constexpr Kernel kFirstIntegral{[](const Fraction& /*z*/) { return 1.0; }};
constexpr Kernel kSecondIntegral{[](const Fraction& z) { return z.x1 * z.over_x; }};

/// (2 M x / Q)^2, or 0 without target-mass corrections.
double mass_term(double x, double q, const DisSettings& settings) {
  return settings.target_mass ? std::pow(2 * settings.nucleon_mass * x / q, 2) : 0;
}

double inelasticity(const DisPoint& point, const DisSettings& settings) {
  // Colliders leave the nucleon's mass out of y, and no fixed target comes near this energy.
  constexpr double kColliderEnergy = 100;
  const std::optional<double> sqrt_s = point.sqrt_s ? point.sqrt_s : settings.sqrt_s;
  if (!point.y && !sqrt_s) {
    throw InputError(
        fmt::format("{} needs y; give sqrt_s, the lepton-nucleon energy in GeV", point.observable), kKey);
  }
  const double mass =
      settings.target_mass || (point.sqrt_s && *point.sqrt_s < kColliderEnergy) ? settings.nucleon_mass : 0;
  const double y = point.y ? *point.y : point.q * point.q / (point.x * (*sqrt_s * *sqrt_s - mass * mass));
  if (std::isnan(y) || y < 0 || y > 1 + 1e-3) {
    throw RangeError(fmt::format("y is {:.4g} at x = {}, Q = {} GeV; keep to points with y from 0 to 1", y,
                                 point.x, point.q),
                     kKey);
  }
  return y;
}

/// d2sigma/dx dQ2 in pb/GeV^2 over the reduced cross section, as in the Particle Data Group's review
/// "Structure Functions".
double flux(const Observable& observable, const DisPoint& point, double y_plus, const DisSettings& settings) {
  constexpr double kPicobarn = 0.3893793721e9;  // In 1/GeV^2.
  constexpr double kFermi = 1.1663787e-5;
  const double q2 = point.q * point.q;
  if (!observable.is_charged())
    return kPicobarn * 2 * kPi * y_plus * std::pow(settings.alpha_em / q2, 2) / point.x;
  return kPicobarn / (2 * kPi * point.x) *
         std::pow(kFermi / (1 + q2 / (settings.w_mass * settings.w_mass)), 2);
}

/// Here FL = (1 + mass term) F2 - 2 xF1.
std::vector<Part> cross_section_parts(const Observable& observable, const DisPoint& point, double mass,
                                      const DisSettings& settings) {
  const double y = inelasticity(point, settings);
  const double y_plus = 1 + (1 - y) * (1 - y);
  const double norm = (observable.is_charged() ? 4 : y_plus) /
                      (observable.is_reduced ? 1 : flux(observable, point, y_plus, settings));
  return {{Function::f2, (y_plus + mass * y * y / 2) / norm},
          {Function::fl, -y * y / norm},
          {Function::xf3, -observable.lepton_charge * (2 - y_plus) / norm}};
}

/// The rows that take massless F2, FL and xF3 at the nodes to the observable: Schienbein et al.,
/// arXiv:0709.1775.
std::vector<FunctionRow> rows_with_target_mass(const Layout& layout, const RowAlgebra& algebra,
                                               const std::vector<Part>& parts, double x, double mass) {
  const auto factor_of = [&](Function function) {
    const auto part = std::ranges::find(parts, function, &Part::function);
    return part == parts.end() ? 0 : part->factor;
  };
  const double r = std::sqrt(1 + mass);
  const double stretch = (1 + r) / 2;  // x over Nachtmann's variable
  const Buffer at = interpolation_row(layout, x / stretch);
  const Buffer first = algebra.times(at.data(), sum_of(kFirstIntegral));
  const double of_integrals =
      1.5 * factor_of(Function::f2) / std::pow(r, 4) + factor_of(Function::fl) / (r * r);
  Buffer f2(at.size(), 0.0);
  Buffer fl = f2;
  Buffer xf3 = f2;
  add_to(f2, factor_of(Function::f2) * stretch * stretch / (r * r * r), at);
  add_to(f2, of_integrals * mass * stretch, first);
  add_to(f2, of_integrals * mass * mass / (2 * r), algebra.times(at.data(), sum_of(kSecondIntegral)));
  add_to(fl, factor_of(Function::fl) * stretch * stretch / r, at);
  add_to(xf3, factor_of(Function::xf3) * stretch * stretch / (r * r), at);
  add_to(xf3, factor_of(Function::xf3) * mass * stretch / (2 * r * r * r), first);
  std::vector<FunctionRow> rows = {{Function::f2, f2}, {Function::fl, fl}, {Function::xf3, xf3}};
  std::erase_if(rows,
                [](const FunctionRow& of) { return std::ranges::count(of.row, 0.0) == std::ssize(of.row); });
  return rows;
}

std::vector<Part> parts_at(const Observable& observable, const DisPoint& point, const DisSettings& settings) {
  const double mass = mass_term(point.x, point.q, settings);
  if (observable.quantity == Quantity::sigma) return cross_section_parts(observable, point, mass, settings);
  return parts_of(observable.quantity, mass);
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

double nachtmann_x(double x, double q, const DisSettings& settings) {
  return x / ((1 + std::sqrt(1 + mass_term(x, q, settings))) / 2);
}

Buffer interpolation_row(const Layout& layout, double x) {
  const Grid& grid = layout.grid();
  const double u = layout.u_of(x);
  const Index p = grid.piece_at(u);
  Buffer row(grid.stride(), 0.0);
  grid.pieces()[p].rule().basis(grid.pieces()[p].fraction(u), &row[grid.first_node(p)]);
  return row;
}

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
    case Quantity::sigma:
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
      kernels = kernels + c.plus + c.minus + c.singlet + c.gluon;
    }
  }
  layout.grids->main().prepare(kernels);
}

std::vector<Buffer> PointWeights::weights(const DisPoint& point) const {
  Observable observable = observable_named(point.observable, physics_of(layout_).theory, settings_);
  observable.polarisation = point.polarisation.value_or(settings_.polarisation);
  if (!(std::abs(observable.polarisation) <= 1))
    throw InputError(
        fmt::format("the polarisation is {}; it must lie between -1 and 1", observable.polarisation), kKey);
  const RowAlgebra algebra{layout_.grid().stride(), [this](const double* row, const KernelSum& kernel) {
                             Buffer result(layout_.grid().stride(), 0.0);
                             layout_.grids->main().stack({kernel}).apply_to_row(row, 1, result.data());
                             return result;
                           }};
  const std::vector<Part> parts = parts_at(observable, point, settings_);
  std::vector<FunctionRow> rows;
  if (settings_.target_mass) {
    rows = rows_with_target_mass(layout_, algebra, parts, point.x, mass_term(point.x, point.q, settings_));
  } else {
    const Buffer at = interpolation_row(layout_, point.x);
    for (const Part& part : parts)
      add_to(rows.emplace_back(FunctionRow{part.function, Buffer(at.size(), 0.0)}).row, part.factor, at);
  }
  return weights_by_order(layout_, settings_, observable, point.q, rows, algebra);
}

void require_proton(const TableData& table, const DisSettings& settings) {
  if (settings.target && !table.input.is_proton) {
    throw InputError(
        "a target is made from a proton by isospin, but this input is no proton; leave the target out "
        "to use it as it stands",
        "structure_functions.target");
  }
}

}  // namespace partonflow::detail
