#include "observables/flavour_weights.hpp"

#include <tuple>

#include "qcd/fragmentation/formulas.hpp"
#include "qcd/kinds.hpp"

namespace partonflow::detail {
namespace {

/// Weights on all flavours, built from rows that act on their combinations.
class FlavourWeights {
 public:
  FlavourWeights(const RowAlgebra& algebra, int nf) : algebra_(algebra), nf_(nf), stride_(algebra.length) {}

  Buffer none() const { return Buffer(kFlavourCount * stride_, 0.0); }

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
  Buffer through(const double* row, const KernelSum& kernel) const {
    return kernel.empty() ? Buffer(stride_, 0.0) : algebra_.times(row, kernel);
  }
  Index place(int quark) const { return index_of(static_cast<Flavour>(quark)) * stride_; }

  const RowAlgebra& algebra_;
  int nf_;
  Index stride_;
};

/// Turns the orders in a(Q) and the distributions at Q into those in a(mu_r) and the distributions at mu_f.
void move_scales(std::vector<Buffer>& orders, const FlavourWeights& flavours, const std::vector<Splitting>& p,
                 double b0, const DisSettings& settings) {
  const double log_r = std::log(settings.mu_r2_over_q2);
  const double log_f = -std::log(settings.mu_f2_over_q2);
  if (orders.size() > 2) add_to(orders[2], b0 * log_r, orders[1]);
  if (log_f == 0 || orders.size() < 2) return;
  const Buffer once = flavours.times_splitting(orders[0], p[0]);
  if (orders.size() > 2) {
    add_to(orders[2], log_f, flavours.times_splitting(orders[1], p[0]));
    add_to(orders[2], log_f, flavours.times_splitting(orders[0], p[1]));
    add_to(orders[2], log_f * log_f / 2, flavours.times_splitting(once, p[0]));
    add_to(orders[2], b0 * log_f * (log_r + log_f / 2), once);
  }
  add_to(orders[1], log_f, once);
}

/// The total cross section of e+e- over its lowest order, in powers of a = a(mu_r).
double annihilation_rate(int loops, int nf, double a, double b0, const DisSettings& settings) {
  double sum = 0;
  for (int order = 0; order < loops; ++order)
    sum += std::pow(a, order) * fragmentation::total_cross_section(order, nf);
  if (loops > 2)
    sum += a * a * b0 * std::log(settings.mu_r2_over_q2) * fragmentation::total_cross_section(1, nf);
  return sum;
}

}  // namespace

TheoryAtScale::TheoryAtScale(const Layout& layout, const DisSettings& settings, double q) {
  const Physics& physics = physics_of(layout);
  const int loops = loops_of(settings.order.value_or(physics.theory.order));
  const int nf = flavours_at(layout, factorisation_scale(q, settings));
  const int running_nf = physics.coupling.running_nf(factorisation_scale(q, settings), nf);
  form = {physics.theory.kind, loops, nf, physics.coupling.beta(running_nf).b0};
  const double a =
      loops == 1 ? 0 : physics.coupling.a(2 * std::log(q) + std::log(settings.mu_r2_over_q2), running_nf);
  const double norm =
      form.kind == Kind::fragmentation ? annihilation_rate(loops, nf, a, form.b0, settings) : 1;
  for (int order = 0; order < loops; ++order) factors.push_back(std::pow(a, order) / norm);
}

std::vector<Buffer> weights_by_order(const Layout& layout, const DisSettings& settings,
                                     const Observable& observable, double q,
                                     std::span<const FunctionRow> rows, const RowAlgebra& algebra) {
  const auto [of_kind, loops, nf, b0] = TheoryAtScale(layout, settings, q).form;
  const KindEntry& kind = entry_of(of_kind);
  const FlavourWeights flavours(algebra, nf);
  const Couplings couplings = couplings_of(observable, q, nf, settings);
  std::vector<Buffer> orders(loops, flavours.none());
  for (const auto& [function, row] : rows) {
    const bool is_odd = function == Function::xf3 || function == Function::ee_asymmetric;
    for (int order = 0; order < loops; ++order)
      flavours.add_coefficients(orders[order], row, kind.coefficients(function, order, nf),
                                is_odd ? couplings.odd : couplings.even);
  }

  move_scales(orders, flavours,
              settings.mu_f2_over_q2 == 1 ? std::vector<Splitting>() : kind.splitting_up_to(Order::NLO, nf),
              b0, settings);
  const std::optional<Target> target = settings.isoscalar ? Target{1, 2} : settings.target;
  for (Buffer& weights : orders) {
    if (target) flavours.apply_isospin(weights, *target);
  }
  return orders;
}

Buffer flavour_weights(const Layout& layout, const DisSettings& settings, const Observable& observable,
                       double q, std::span<const FunctionRow> rows, const RowAlgebra& algebra) {
  const std::vector<Buffer> orders = weights_by_order(layout, settings, observable, q, rows, algebra);
  const std::vector<double> factors = TheoryAtScale(layout, settings, q).factors;
  Buffer sum(orders.front().size(), 0.0);
  for (std::size_t order = 0; order < orders.size(); ++order) add_to(sum, factors[order], orders[order]);
  return sum;
}

}  // namespace partonflow::detail
