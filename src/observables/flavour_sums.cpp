#include "observables/flavour_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace partonflow::detail::inline observables {

void FlavourSums::add(Row& weights, int quark, double on_quark, double on_antiquark, const Row& row) const {
  for (const auto& [flavour, factor] : {std::pair{quark, on_quark}, {-quark, on_antiquark}}) {
    double* out = &weights[place(flavour)];
    if (factor != 0)
      std::ranges::transform(row, std::span(out, row.size()), out,
                             [f = factor](double r, double w) { return w + f * r; });
  }
}

void FlavourSums::add_non_singlet(Row& weights, const Row& plus, const Row& minus,
                                  const Charges& charges) const {
  for (int quark = 1; quark <= nf_; ++quark) {
    add(weights, quark, charges.plus[quark], charges.plus[quark], plus);
    add(weights, quark, charges.minus[quark], -charges.minus[quark], minus);
  }
}

void FlavourSums::add_singlet(Row& weights, double factor, const Row& singlet, const Row& gluon) const {
  for (int quark = 1; quark <= nf_; ++quark) add(weights, quark, factor, factor, singlet);
  add(weights, 0, factor, 0, gluon);
}

void FlavourSums::add_coefficients(Row& weights, const CoefficientRows& rows, const Charges& charges) const {
  add_non_singlet(weights, rows.plus, rows.minus, charges);
  add_singlet(weights, std::reduce(charges.plus.begin(), charges.plus.end()), rows.singlet, rows.gluon);
  const double of_valence = std::reduce(charges.minus.begin(), charges.minus.end());
  for (int quark = 1; quark <= nf_; ++quark) {
    add(weights, quark, of_valence, -of_valence, rows.valence);
    add(weights, quark, charges.two_lines[quark], charges.two_lines[quark], rows.two_lines_quark);
  }
  add(weights, 0, std::reduce(charges.two_lines.begin(), charges.two_lines.end()), 0, rows.two_lines_gluon);
}

Row FlavourSums::times_splitting(const Row& weights, const Splitting& p) const {
  Row result = none();
  Row mean;
  Row mean_minus;
  Row plus(stride_);
  Row minus(stride_);
  for (int quark = 1; quark <= nf_; ++quark) {
    for (Index i = 0; i < stride_; ++i) {
      plus[i] = (weights[place(quark) + i] + weights[place(-quark) + i]) / 2;
      minus[i] = (weights[place(quark) + i] - weights[place(-quark) + i]) / 2;
    }
    add_to(mean, 1.0 / nf_, plus);
    add_to(mean_minus, 1.0 / nf_, minus);
    add(result, quark, 1, 1, algebra_.through(plus, p.plus));
    add(result, quark, 1, -1, algebra_.through(minus, p.minus));
  }
  const Row of_valence = p.valence == p.minus ? Row() : algebra_.through(mean_minus, p.valence - p.minus);
  for (int quark = 1; quark <= nf_; ++quark) add(result, quark, 1, -1, of_valence);
  const Row gluon(weights.begin() + place(0), weights.begin() + place(0) + stride_);
  add_singlet(result, 1, algebra_.through(mean, p.qq - p.plus), algebra_.through(mean, p.qg));
  add_singlet(result, 1, algebra_.through(gluon, p.gq), algebra_.through(gluon, p.gg));
  return result;
}

// F = W(a) f is the same at every scale, so the Taylor series of W follows from its slope W P + beta dW/da.
void FlavourSums::add_taylor_series(std::span<Row> orders, double log, std::span<const Splitting> p,
                                    std::span<const double> beta) const {
  const std::size_t count = orders.size();
  std::vector<Row> term(orders.begin(), orders.end() - 1);
  for (std::size_t n = 1; n < count; ++n) {
    const double step = log / static_cast<double>(n);
    std::vector<Row> next(count);
    for (std::size_t k = n - 1; k + 1 < count; ++k) {
      for (std::size_t m = 0; k + m + 1 < count && !term[k].empty(); ++m) {
        if (!p.empty()) add_to(next[k + m + 1], step, times_splitting(term[k], p[m]));
        if (k > 0) add_to(next[k + m + 1], -step * static_cast<double>(k) * beta[m], term[k]);
      }
    }
    for (std::size_t k = n; k < count; ++k) add_to(orders[k], 1, next[k]);
    term = std::move(next);
  }
}

void FlavourSums::move_scales(std::span<Row> orders, const KindEntry& kind, std::span<const double> beta,
                              const DisSettings& settings) const {
  if (orders.size() < 2) return;
  if (settings.mu_f2_over_q2 != 1) {
    add_taylor_series(orders, -std::log(settings.mu_f2_over_q2),
                      kind.splitting_up_to(static_cast<Order>(orders.size() - 2), nf_), beta);
  }
  if (settings.mu_f2_over_q2 != settings.mu_r2_over_q2)
    add_taylor_series(orders, std::log(settings.mu_f2_over_q2 / settings.mu_r2_over_q2), {}, beta);
}

void FlavourSums::apply_isospin(Row& weights, const Target& target) const {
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

}  // namespace partonflow::detail::inline observables
