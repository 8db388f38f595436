#include "evolution/equations.hpp"

#include "qcd/unpolarised/recombination.hpp"

namespace partonflow::detail {
namespace {

std::vector<KernelSum> by_order(const std::vector<Splitting>& orders, KernelSum Splitting::*kernel) {
  std::vector<KernelSum> layers;
  layers.reserve(orders.size());
  for (const Splitting& order : orders) layers.push_back(order.*kernel);
  return layers;
}

// Miyama and Kumano (2.19), and (2.22) subtracted from it for the nucleus beside its twin.
void add_recombination(System& system, const Theory& theory, int nf, const Medium& medium) {
  const RecombinationKernels kernels = mueller_qiu();
  const Index copies = medium.copies();
  const Index weight = loops_of(theory.order);
  const Index higher_twist = 2 * copies;
  if (has_higher_twist(theory)) ++system.columns;
  const Index square = system.columns;
  system.squared = copies - 1;
  for (Index copy = 0; copy < copies; ++copy) {
    const double share =
        copy == 0 ? 1 : recombination_strength(1, 1) / recombination_strength(1, medium.mass_number);
    system.terms.push_back({{share * kernels.gluon}, square, copy, 1, weight});
    system.terms.push_back({{share * nf * kernels.quark}, square, copies + copy, 1, weight});
    if (has_higher_twist(theory)) {
      system.terms.push_back(
          {{share * nf * kernels.higher_twist}, higher_twist, copies + copy, 1, weight + 1});
    }
  }
  if (has_higher_twist(theory))
    system.terms.push_back({{kernels.gluon}, square, higher_twist, 1, weight + 2});
}

/// Row m holds the factor of P^(m) over a, in powers of a = a(mu_r): Vogt, hep-ph/0408244, (2.8) and (2.21).
std::array<std::array<double, 3>, 3> order_factors(const Theory& theory, const Beta& beta) {
  const double l = std::log(theory.mu_r2_over_mu_f2);
  std::array<std::array<double, 3>, 3> factors = {
      {{1, beta.b0 * l, (beta.b1 + beta.b0 * beta.b0 * l) * l}, {0, 1, 2 * beta.b0 * l}, {0, 0, 1}}};
  if (theory.solution == Solution::expanded) {
    for (auto& row : factors) {
      row[1] -= beta.b1 / beta.b0 * row[0];
      row[2] -= beta.b1 / beta.b0 * row[1] + beta.b2 / beta.b0 * row[0];
    }
  }
  return factors;
}

}  // namespace

System singlet_system(const std::vector<Splitting>& orders, const Theory& theory, int nf,
                      const Medium& medium) {
  const Index copies = medium.copies();
  const Index gluon = 0;
  const Index singlet = copies;
  System system{0,
                2 * copies,
                {{by_order(orders, &Splitting::gg), gluon, gluon, copies},
                 {by_order(orders, &Splitting::qg), gluon, singlet, copies},
                 {by_order(orders, &Splitting::gq), singlet, gluon, copies},
                 {by_order(orders, &Splitting::qq), singlet, singlet, copies}}};
  if (theory.recombination) add_recombination(system, theory, nf, medium);
  return system;
}

System non_singlet_system(const std::vector<Splitting>& orders, KernelSum Splitting::*kernel, Index first,
                          Index columns) {
  return {first, columns, {{by_order(orders, kernel), 0, 0, columns}}};
}

Clock Clock::from(const Theory& theory, const Coupling& coupling, int nf, double lowest_q) {
  const double log_ratio = std::log(theory.mu_r2_over_mu_f2);
  const int running_nf = coupling.running_nf(lowest_q, nf);
  return {coupling.pole(2 * std::log(lowest_q) + log_ratio, running_nf) - log_ratio, running_nf};
}

Weights weights_at(const Theory& theory, const Coupling& coupling, const Medium& medium, const Clock& clock,
                   double time) {
  const int nf = clock.running_nf;
  const int loops = loops_of(theory.order);
  const Series a = coupling.series(clock.pole + std::log(theory.mu_r2_over_mu_f2), time, nf);
  const Series distance = exp(Series(time, 1));  // ln Q^2 - pole, and also the rate of ln Q^2
  Weights weights;
  weights.rate = theory.solution == Solution::exact ? a * distance
                                                    : (-1 / beta_function(nf, 1).b0) * (derivative(a) / a);
  std::array<Series, 3> powers = {weights.rate, weights.rate * a};
  if (loops > 2) powers[2] = powers[1] * a;
  const auto factors = order_factors(theory, coupling.beta(nf));
  weights.terms.resize(loops);
  for (int order = 0; order < loops; ++order) {
    for (int power = order; power < loops; ++power) {
      weights.terms[order] = weights.terms[order] + factors[order][power] * powers[power];
    }
  }
  if (theory.recombination) {
    const double strength = recombination_strength(theory.recombination->radius_fm, medium.mass_number);
    const Series loss = -strength * exp(Series(-clock.pole) - distance);
    const Series rate_alpha = 2 * kPi * powers[1];
    weights.terms.insert(weights.terms.end(), {loss * rate_alpha, loss * weights.rate, rate_alpha});
  }
  return weights;
}

}  // namespace partonflow::detail
