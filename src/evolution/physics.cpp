#include "evolution/physics.hpp"

#include <fmt/core.h>

#include "evolution/flavour_problem.hpp"
#include "qcd/matching_terms.hpp"
#include "qcd/qed/coupling.hpp"
#include "qcd/unpolarised/recombination.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// The coefficients of a^0, a^1, ... up to the theory's order, where a = a(mu_r).
using Expansion = std::vector<double>;

Expansion product_of(const Expansion& left, const Expansion& right) {
  Expansion result(left.size());
  for (std::size_t j = 0; j < left.size(); ++j) {
    for (std::size_t k = j; k < left.size(); ++k) result[k] += left[j] * right[k - j];
  }
  return result;
}

/// a(mu_f) / a, as a Taylor series in ln(mu_r^2 / mu_f^2).
Expansion coupling_at_mu_f(double log_ratio, const std::vector<double>& beta, int loops) {
  Expansion term(loops);
  term.front() = 1;
  Expansion sum = term;
  for (int n = 1; n < loops; ++n) {
    Expansion next(loops);
    for (int j = 0; j < loops; ++j) {
      for (int k = 0; j + k + 1 < loops; ++k) next[j + k + 1] += log_ratio / n * (j + 1) * beta[k] * term[j];
    }
    term = next;
    for (int k = 0; k < loops; ++k) sum[k] += term[k];
  }
  return sum;
}

/// For each order m, the factor of P^(m) over a: Vogt, hep-ph/0408244, (2.8) and (2.21).
std::vector<Expansion> order_factors(const Theory& theory, const std::vector<double>& beta) {
  const int loops = loops_of(theory.order);
  const Expansion ratio = coupling_at_mu_f(std::log(theory.mu_r2_over_mu_f2), beta, loops);
  Expansion a_at_mu_f(loops);
  std::copy(ratio.begin(), ratio.end() - 1, a_at_mu_f.begin() + 1);
  std::vector<Expansion> factors = {ratio};
  while (std::ssize(factors) < loops) factors.push_back(product_of(factors.back(), a_at_mu_f));
  if (theory.solution == Solution::exact) return factors;
  // Divided by the beta function over its first term.
  for (Expansion& factor : factors) {
    for (int k = 1; k < loops; ++k) {
      for (int j = 1; j <= k; ++j) factor[k] -= beta[j] / beta[0] * factor[k - j];
    }
  }
  return factors;
}

constexpr int kBranchWithTau = 8;
int running_flavours_of(const Clock& clock) { return clock.branch % kBranchWithTau; }
int leptons_of(const Clock& clock) { return 2 + clock.branch / kBranchWithTau; }

/// ln Q^2 - pole, which is also the rate of ln Q^2.
Series distance_from_pole(double time) { return exp(Series(time, 1)); }

const char* advice_for_scale(const Physics& physics, double q) {
  const char* const out_of_reach = "no evolution in this theory reaches that scale";
  if (!(q > 0 && q <= kLargestQ)) return out_of_reach;
  try {
    physics.coupling.a_beside(q, physics.stage_at(q), physics.theory.mu_r2_over_mu_f2);
  } catch (const RangeError&) {
    return out_of_reach;
  }
  return "evolve with a wider q_min or q_max";
}

}  // namespace

Rates::Rates(const Theory& theory)
    : loss{theory.solution == Solution::truncated ? of_power(loops_of(theory.order))
                                                  : Weight{loops_of(theory.order)}},
      loss_by_twist{loss.place + 1},
      twist_gain{loss.place + 2},
      qed{theory.recombination ? twist_gain.place + 1 : loss.place},
      leptons{qed.place + 2},
      count(theory.qed ? leptons.place + 1 : qed.place) {}

Physics::Physics(const Theory& of, const Medium& in)
    : theory(of), coupling(of), medium(in), matching(matching_terms(of)) {}

Clock Physics::clock_from(int nf, double lowest_q) const {
  const double log_ratio = std::log(theory.mu_r2_over_mu_f2);
  const int running_nf = coupling.running_nf(lowest_q, nf);
  return {coupling.pole(2 * std::log(lowest_q) + log_ratio, running_nf) - log_ratio,
          branch_from(nf, lowest_q)};
}

int Physics::branch_from(int nf, double lowest_q) const {
  return coupling.running_nf(lowest_q, nf) + (theory.qed && lowest_q >= qed::kTauMass ? kBranchWithTau : 0);
}

Series Physics::coupling_series(const Clock& clock, double time) const {
  return coupling.series(clock.pole + std::log(theory.mu_r2_over_mu_f2), time, running_flavours_of(clock));
}

Series Physics::rate(const Clock& clock, double time, const Series& a) const {
  if (theory.solution == Solution::exact) return a * distance_from_pole(time);
  return (-1 / beta_function(running_flavours_of(clock), 1).b0) * (derivative(a) / a);
}

Series Physics::qed_rate(const Qed& qed, const Clock& clock, double time) const {
  const Series distance = distance_from_pole(time);
  Series inverse = -qed::fall_of_inverse(running_flavours_of(clock), leptons_of(clock)) * distance;
  inverse[0] = qed::inverse_alpha(qed, coupling.running_thresholds(), clock.pole + distance[0]);
  return (1 / (2 * kPi)) * (distance / inverse);
}

std::vector<Series> Physics::weights(const Clock& clock, double time) const {
  const Rates rates(theory);
  const Series a = coupling_series(clock, time);
  const Series h = rate(clock, time, a);
  const std::vector<Expansion> factors =
      order_factors(theory, coupling.beta(running_flavours_of(clock)).terms());
  std::vector<Series> result(rates.count);
  Series h_times_power = h;
  for (std::size_t power = 0; power < factors.size(); ++power) {
    if (power > 0) h_times_power = h_times_power * a;
    const Weight first =
        theory.solution == Solution::truncated ? Rates::of_power(static_cast<Index>(power)) : rates.orders;
    for (std::size_t order = 0; order <= power; ++order) {
      Series& weight = result[first.place + order];
      weight = weight + factors[order][power] * h_times_power;
    }
  }
  if (theory.recombination) {
    const double strength = recombination_strength(theory.recombination->radius_fm, medium.mass_number);
    const Series strength_over_q2 = strength * exp(Series(-clock.pole) - distance_from_pole(time));
    const Series h_alpha_s = 2 * kPi * (h * a);
    result[rates.loss.place] = strength_over_q2 * h_alpha_s;
    result[rates.loss_by_twist.place] = strength_over_q2 * h;
    result[rates.twist_gain.place] = h_alpha_s;
  }
  if (theory.qed) {
    const Series lowest = qed_rate(*theory.qed, clock, time);
    result[rates.qed.place] = lowest;
    result[rates.qed.place + 1] = lowest * a;
    if (theory.qed->leptons) result[rates.leptons.place] = leptons_of(clock) * lowest;
  }
  return result;
}

std::vector<double> Physics::matching_weights(double q, int stage) const {
  const double a = coupling.a_beside(q, stage, theory.mu_r2_over_mu_f2);
  // The terms are in powers of the coupling at mu_f, which are kept up to the highest power among them.
  const int highest = matching.back().power;
  const Expansion ratio = coupling_at_mu_f(std::log(theory.mu_r2_over_mu_f2),
                                           coupling.beta(coupling.running_nf(q, stage)).terms(), highest);
  std::vector<double> result;
  for (const Matching& term : matching) {
    Expansion factor = ratio;
    for (int power = 1; power < term.power; ++power) factor = product_of(factor, ratio);
    double sum = 0;
    for (int power = term.power; power <= highest; ++power)
      sum += factor[power - term.power] * std::pow(a, power);
    result.push_back(sum * std::pow(coupling.thresholds().log_ratio(stage), term.logs));
  }
  return result;
}

RangeError Physics::matching_failure() const {
  return RangeError(
      "alpha_s is too large at a threshold for the matching to be inverted; stop above that mass",
      "theory.flavours");
}

Index slab_at(const Layout& layout, const Scale& scale) {
  if (const std::optional<Index> slab = layout.find_slab(scale.q, scale.nf)) return *slab;
  const auto [low, high] = layout.q_range();
  if (scale.q >= low && scale.q <= high) {
    throw RangeError(
        fmt::format("the table does not hold Q = {} GeV with {} flavours; it has the scales that "
                    "were asked for, each with the flavours that the masses give it",
                    scale.q, scale.nf.value_or(layout.running->stage_at(scale.q))));
  }
  throw RangeError(fmt::format("Q = {} GeV is outside the table, which covers {} to {} GeV; {}", scale.q, low,
                               high, advice_for_scale(physics_of(layout), scale.q)));
}

}  // namespace partonflow::detail::inline evolution
