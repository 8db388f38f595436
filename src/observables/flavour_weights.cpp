#include "observables/flavour_weights.hpp"

#include <fmt/core.h>

#include "qcd/fragmentation/formulas.hpp"

namespace partonflow::detail::inline observables {
namespace {

/// The total cross section of e+e- over its lowest order, in powers of a = a(mu_r).
double annihilation_rate(int loops, int nf, double a, double b0, const DisSettings& settings) {
  double sum = 0;
  for (int order = 0; order < loops; ++order)
    sum += std::pow(a, order) * fragmentation::total_cross_section(order, nf);
  if (loops > 2)
    sum += a * a * b0 * std::log(settings.mu_r2_over_q2) * fragmentation::total_cross_section(1, nf);
  return sum;
}

TheoryAtScale::Form form_at(const Layout& layout, const DisSettings& settings, double q) {
  const Physics& physics = physics_of(layout);
  const double mu_f = factorisation_scale(q, settings);
  const int nf = flavours_at(layout, mu_f);
  if (settings.scheme == HeavyScheme::fixed_flavour && nf > physics.coupling.thresholds().fewest()) {
    throw InputError(
        fmt::format("fixed-flavour needs distributions without the heavy quarks, but {} flavours are "
                    "active at {:.6g} GeV; give FONLL, or evolve with theory.flavours: {{fixed: 3}}",
                    nf, mu_f),
        "structure_functions.scheme");
  }
  const Beta beta = beta_function(physics.coupling.running_nf(mu_f, nf), 2);
  return {physics.theory.kind,
          loops_of(settings.order.value_or(physics.theory.order)),
          nf,
          {beta.b0, beta.b1},
          {physics.theory, settings}};
}

}  // namespace

TheoryAtScale::TheoryAtScale(const Layout& layout, const DisSettings& settings, double q)
    : form(form_at(layout, settings, q)) {
  const Coupling& coupling = physics_of(layout).coupling;
  const int orders = std::max(form.loops, form.heavy.loops);
  const double a = orders == 1 ? 0
                               : coupling.a(2 * std::log(q) + std::log(settings.mu_r2_over_q2),
                                            coupling.running_nf(factorisation_scale(q, settings), form.nf));
  const double norm = form.kind == Kind::fragmentation
                          ? annihilation_rate(form.loops, form.nf, a, form.beta[0], settings)
                          : 1;
  for (int order = 0; order < orders; ++order) factors.push_back(std::pow(a, order) / norm);
}

ScaleWeights::ScaleWeights(const Layout& layout, const DisSettings& settings, double q, int heaviest_own)
    : settings_(settings),
      q_(q),
      heaviest_own_(heaviest_own),
      theory_(layout, settings, q),
      coefficients_(theory_.form.kind, theory_.form.nf),
      mass_terms_(theory_.form.heavy, settings, q, theory_.form.nf) {}

FlavourWeights ScaleWeights::of(const Observable& observable, std::span<const Part> parts,
                                const RowAlgebra& algebra) const {
  const int loops = theory_.form.loops;
  const int nf = theory_.form.nf;
  const auto& beta = theory_.form.beta;
  const auto& heavy = theory_.form.heavy;
  const KindEntry& kind = entry_of(theory_.form.kind);
  const FlavourSums flavours(algebra, nf);
  if (heaviest_own_ > 0) {
    const MasslessRows up_to_nlo(coefficients_, std::min(loops, 2), parts, algebra);
    FlavourWeights own{std::vector(theory_.factors.size(), flavours.none()), {}};
    mass_terms_.add_own(heaviest_own_, {observable, parts, algebra, up_to_nlo}, own.orders);
    return own;
  }
  const MasslessRows massless(coefficients_, loops, parts, algebra);
  FlavourWeights weights{std::vector(theory_.factors.size(), flavours.none()),
                         heavy.loops > 2 ? flavours.none() : Row()};
  const std::span<Row> orders = weights.orders;
  const auto add_light = [&](std::span<Row> sums) {
    const Couplings light =
        couplings_of(observable, q_, heavy.quarks.empty() ? nf : heavy.quarks.front().flavour - 1, settings_);
    for (int order = 0; order < loops; ++order) {
      flavours.add_coefficients(sums[order], massless.even[order], light.even);
      flavours.add_coefficients(sums[order], massless.odd[order], light.odd);
    }
  };
  if (!heavy.quarks.empty()) mass_terms_.add({observable, parts, algebra, massless}, orders, weights.error);
  if (heavy.loops <= loops) {
    add_light(orders);
    flavours.move_scales(orders, kind, beta, settings_);
  } else {
    // In FONLL-B, only the neutral current's heavy quarks have the logarithms of the scales at order a^2.
    flavours.move_scales(orders.first(observable.is_charged() ? loops : heavy.loops), kind, beta, settings_);
    std::vector light(loops, flavours.none());
    add_light(light);
    flavours.move_scales(light, kind, beta, settings_);
    for (int order = 0; order < loops; ++order) add_to(orders[order], 1, light[order]);
  }
  const std::optional<Target> target = settings_.isoscalar ? Target{1, 2} : settings_.target;
  for (Row& of_order : orders) {
    if (target && target != Target{}) flavours.apply_isospin(of_order, *target);
  }
  return weights;
}

Row summed_orders(std::span<const Row> orders, std::span<const double> factors) {
  Row sum(orders.front().size(), 0.0);
  for (std::size_t order = 0; order < factors.size(); ++order) add_to(sum, factors[order], orders[order]);
  return sum;
}

}  // namespace partonflow::detail::inline observables
