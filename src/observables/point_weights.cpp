#include "observables/point_weights.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "observables/observable.hpp"
#include "partonflow/errors.hpp"
#include "qcd/unpolarised/coefficients.hpp"
#include "qcd/unpolarised/splitting.hpp"

namespace partonflow::detail {
namespace {

constexpr std::array kFunctions = {Function::f2, Function::fl, Function::xf3};
constexpr const char* kKey = "structure_functions";

// The integrals of the target-mass corrections, as convolutions with F2 or xF3.
constexpr Kernel kFirstIntegral{[](const Fraction& /*z*/) { return 1.0; }};
constexpr Kernel kSecondIntegral{[](const Fraction& z) { return z.x1 * z.over_x; }};

void add_to(Buffer& sum, double factor, const Buffer& part) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * part[i];
}

/// Weights on all flavours, built from rows that act on their combinations.
class FlavourWeights {
 public:
  FlavourWeights(const KernelMatrices& matrices, int nf)
      : matrices_(matrices), nf_(nf), stride_(matrices.grid().stride()) {}

  Buffer none() const { return Buffer(kFlavourCount * stride_, 0.0); }

  /// row * kernel
  Buffer through(const double* row, const KernelSum& kernel) const {
    Buffer result(stride_, 0.0);
    if (!kernel.empty()) matrices_.stack({kernel}).apply_to_row(row, 1, result.data());
    return result;
  }

  /// Adds row * (on_quark * q + on_antiquark * qbar); quark 0 is the gluon.
  void add(Buffer& weights, int quark, double on_quark, double on_antiquark, const Buffer& row) const {
    for (Index i = 0; i < stride_; ++i) {
      weights[place(quark) + i] += on_quark * row[i];
      weights[place(-quark) + i] += on_antiquark * row[i];
    }
  }

  void add_coefficients(Buffer& weights, const Buffer& row, const Coefficients& c,
                        const Charges& charges) const {
    double total = 0;
    for (const double charge : charges.plus) total += charge;
    const Buffer plus = through(row.data(), c.plus);
    const Buffer minus = through(row.data(), c.minus);
    const Buffer singlet = through(row.data(), c.singlet);
    for (int quark = 1; quark <= nf_; ++quark) {
      add(weights, quark, charges.plus[quark], charges.plus[quark], plus);
      add(weights, quark, charges.minus[quark], -charges.minus[quark], minus);
      add(weights, quark, total, total, singlet);
    }
    add(weights, 0, total, 0, through(row.data(), c.gluon));
  }

  /// weights * P, for LO or NLO kernels.
  Buffer times_splitting(const Buffer& weights, const Splitting& p) const {
    Buffer result = none();
    Buffer mean(stride_, 0.0);
    Buffer plus(stride_);
    Buffer minus(stride_);
    for (int quark = 1; quark <= nf_; ++quark) {
      for (Index i = 0; i < stride_; ++i) {
        plus[i] = (weights[place(quark) + i] + weights[place(-quark) + i]) / 2;
        minus[i] = (weights[place(quark) + i] - weights[place(-quark) + i]) / 2;
      }
      add_to(mean, 1.0 / nf_, plus);
      add(result, quark, 1, 1, through(plus.data(), p.plus));
      add(result, quark, 1, -1, through(minus.data(), p.minus));
    }
    const double* gluon = &weights[place(0)];
    Buffer singlet = through(mean.data(), p.qq - p.plus);
    add_to(singlet, 1, through(gluon, p.gq));
    for (int quark = 1; quark <= nf_; ++quark) add(result, quark, 1, 1, singlet);
    add(result, 0, 1, 0, through(mean.data(), p.qg));
    add(result, 0, 1, 0, through(gluon, p.gg));
    return result;
  }

  void apply_isospin(Buffer& weights, const Target& target) const {
    const double protons = static_cast<double>(target.protons) / target.nucleons;
    for (const int sign : {1, -1}) {
      for (Index i = 0; i < stride_; ++i) {
        double& down = weights[place(sign) + i];
        double& up = weights[place(2 * sign) + i];
        std::tie(down, up) =
            std::pair{protons * down + (1 - protons) * up, protons * up + (1 - protons) * down};
      }
    }
  }

 private:
  Index place(int quark) const { return index_of(static_cast<Flavour>(quark)) * stride_; }

  const KernelMatrices& matrices_;
  int nf_;
  Index stride_;
};

/// (2 M x / Q)^2, or 0 without target-mass corrections.
double mass_term(double x, double q, const DisSettings& settings) {
  return settings.target_mass ? std::pow(2 * settings.nucleon_mass * x / q, 2) : 0;
}

double inelasticity(const DisPoint& point, const DisSettings& settings) {
  if (!point.y && !settings.sqrt_s) {
    throw InputError(
        fmt::format("{} needs y; give sqrt_s, the lepton-nucleon energy in GeV", point.observable), kKey);
  }
  const double y = point.y ? *point.y : std::pow(point.q / *settings.sqrt_s, 2) / point.x;
  if (std::isnan(y) || y < 0 || y > 1 + 1e-3) {
    throw RangeError(fmt::format("y is {:.4g} at x = {}, Q = {} GeV; keep to points with y from 0 to 1", y,
                                 point.x, point.q),
                     kKey);
  }
  return y;
}

/// The factors of F2, FL and xF3, where FL = (1 + mass term) F2 - 2 xF1.
std::array<double, 3> combination(const Observable& observable, const DisPoint& point,
                                  const DisSettings& settings) {
  const double mass = mass_term(point.x, point.q, settings);
  if (observable.quantity == Quantity::f2) return {1, 0, 0};
  if (observable.quantity == Quantity::fl) return {0, 1, 0};
  if (observable.quantity == Quantity::xf3) return {0, 0, 1};
  if (observable.quantity == Quantity::xf1) return {(1 + mass) / 2, -0.5, 0};
  const double y = inelasticity(point, settings);
  const double y_plus = 1 + (1 - y) * (1 - y);
  const double norm = observable.current == Current::neutral ? y_plus : 4;
  return {(y_plus + mass * y * y / 2) / norm, -y * y / norm, -observable.lepton_charge * (2 - y_plus) / norm};
}

/// The rows that take massless F2, FL and xF3 at the nodes to the observable: Schienbein et al.,
/// arXiv:0709.1775.
std::array<Buffer, 3> function_rows(const Layout& layout, const FlavourWeights& flavours,
                                    const std::array<double, 3>& factors, const DisPoint& point,
                                    const DisSettings& settings) {
  const double mass = mass_term(point.x, point.q, settings);
  const double r = std::sqrt(1 + mass);
  const double stretch = (1 + r) / 2;  // x over Nachtmann's variable
  const Buffer at = interpolation_row(layout, point.x / stretch);
  std::array<Buffer, 3> rows;
  rows.fill(Buffer(at.size(), 0.0));
  add_to(rows[0], factors[0] * stretch * stretch / (r * r * r), at);
  add_to(rows[1], factors[1] * stretch * stretch / r, at);
  add_to(rows[2], factors[2] * stretch * stretch / (r * r), at);
  if (!settings.target_mass) return rows;
  const Buffer first = flavours.through(at.data(), sum_of(kFirstIntegral));
  const double of_f2 = 1.5 * factors[0] / std::pow(r, 4) + factors[1] / (r * r);
  add_to(rows[0], of_f2 * mass * stretch, first);
  add_to(rows[0], of_f2 * mass * mass / (2 * r), flavours.through(at.data(), sum_of(kSecondIntegral)));
  add_to(rows[2], factors[2] * mass * stretch / (2 * r * r * r), first);
  return rows;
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

PointWeights::PointWeights(const Layout& layout, const DisSettings& settings)
    : layout_(layout),
      settings_(settings),
      order_(static_cast<int>(settings.order.value_or(physics_of(layout).theory.order))) {
  KernelSum kernels = sum_of(kFirstIntegral) + sum_of(kSecondIntegral);
  for (int order = 0; order <= order_; ++order) {
    for (const Function function : kFunctions) {
      const Coefficients c = coefficient_functions(function, order, 3);
      kernels = kernels + c.plus + c.minus + c.singlet + c.gluon;
    }
  }
  layout.grids->main().prepare(kernels);
}

Buffer PointWeights::weights(const DisPoint& point) const {
  const std::optional<Observable> observable = Observable::parse(point.observable);
  if (!observable) {
    throw InputError(
        fmt::format("'{}' is no observable; the names are like F2, FL, xF1, F2_charm, F2_NC, xF3_nu, "
                    "F2_nubar and sigma_NC_eplus",
                    point.observable));
  }
  layout_.u_of(point.x);
  const int nf = flavours_at(layout_, factorisation_scale(point.q, settings_));
  const FlavourWeights flavours(layout_.grids->main(), nf);
  const std::array<Buffer, 3> rows =
      function_rows(layout_, flavours, combination(*observable, point, settings_), point, settings_);
  const Couplings couplings = couplings_of(*observable, point.q, nf, settings_);
  std::array<Buffer, 3> by_order;
  by_order.fill(flavours.none());
  for (std::size_t f = 0; f < kFunctions.size(); ++f) {
    if (std::ranges::all_of(rows[f], [](double weight) { return weight == 0; })) continue;
    for (int order = 0; order <= order_; ++order) {
      flavours.add_coefficients(by_order[order], rows[f], coefficient_functions(kFunctions[f], order, nf),
                                kFunctions[f] == Function::xf3 ? couplings.odd : couplings.even);
    }
  }

  // Expand a(Q) about a(mu_r), and the distributions at Q about those at mu_f.
  const int running_nf = physics_of(layout_).coupling.running_nf(factorisation_scale(point.q, settings_), nf);
  const double b0 = physics_of(layout_).coupling.beta(running_nf).b0;
  const double log_r = std::log(settings_.mu_r2_over_q2);
  const double log_f = -std::log(settings_.mu_f2_over_q2);
  auto& [lo, nlo, nnlo] = by_order;
  add_to(nnlo, b0 * log_r, nlo);
  if (log_f != 0 && order_ > 0) {
    const Buffer once = flavours.times_splitting(lo, splitting_lo(nf));
    if (order_ > 1) {
      add_to(nnlo, log_f, flavours.times_splitting(nlo, splitting_lo(nf)));
      add_to(nnlo, log_f, flavours.times_splitting(lo, splitting_nlo(nf)));
      add_to(nnlo, log_f * log_f / 2, flavours.times_splitting(once, splitting_lo(nf)));
      add_to(nnlo, b0 * log_f * (log_r + log_f / 2), once);
    }
    add_to(nlo, log_f, once);
  }
  for (int order = 1; order <= order_; ++order) {
    add_to(lo, std::pow(physics_of(layout_).coupling.a(2 * std::log(point.q) + log_r, running_nf), order),
           by_order[order]);
  }
  if (settings_.target) flavours.apply_isospin(lo, *settings_.target);
  return std::move(lo);
}

}  // namespace partonflow::detail
