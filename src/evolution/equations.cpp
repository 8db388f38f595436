#include "evolution/equations.hpp"

#include "qcd/unpolarised/recombination.hpp"

namespace partonflow::detail::inline evolution {
namespace {

// Miyama and Kumano (2.19), and (2.22) subtracted from it for the nucleus beside its twin.
void add_recombination(System& system, const Physics& physics, int nf) {
  const RecombinationKernels k = mueller_qiu();
  const Rates rate(physics.theory);
  const auto [gluon, singlet, higher_twist] = SingletUnknowns(physics);
  const bool has_twist = higher_twist.count > 0;
  const Unknown gluon_squared = higher_twist.then(1);
  system.squared = gluon.end() - 1;
  for (Index copy = 0; copy < gluon.count; ++copy) {
    const double share =
        copy == 0 ? 1 : recombination_strength(1, 1) / recombination_strength(1, physics.medium.mass_number);
    add(system, d(gluon[copy]) -= rate.loss * (share * k.gluon) * gluon_squared);
    add(system, d(singlet[copy]) -= rate.loss * (share * nf * k.quark) * gluon_squared);
    if (has_twist)
      add(system, d(singlet[copy]) -= rate.loss_by_twist * (share * nf * k.higher_twist) * higher_twist);
  }
  if (has_twist) add(system, d(higher_twist) += rate.twist_gain * k.gluon * gluon_squared);
}

}  // namespace

void add_qcd(System& system, const Physics& physics, const std::vector<Splitting>& orders, Unknown to,
             KernelSum Splitting::*kernel, Unknown from) {
  const auto up_to = [&](Weight first, Index order) {
    WeightedKernels sum{first, {}};
    for (const Splitting& one : std::span(orders).first(order + 1)) sum.layers.push_back(one.*kernel);
    return sum;
  };
  system.levels = levels_of(physics.theory);
  if (system.levels == 1)
    return add(system, d(to) += up_to(Rates(physics.theory).orders, std::ssize(orders) - 1) * from);
  // The term in a^power acts on the solution that is truncated that many orders earlier.
  for (Index power = 0; power < system.levels; ++power) {
    const Index shift = power * to.count / system.levels;
    add(system, d({to.first, to.count - shift}) += up_to(Rates::of_power(power), power) * from[shift]);
  }
}

System singlet_system(const Physics& physics, const std::vector<Splitting>& orders, int nf) {
  const auto [gluon, singlet, higher_twist] = SingletUnknowns(physics);
  System system{0, higher_twist.end()};
  add_qcd(system, physics, orders, gluon, &Splitting::gg, gluon);
  add_qcd(system, physics, orders, singlet, &Splitting::qg, gluon);
  add_qcd(system, physics, orders, gluon, &Splitting::gq, singlet);
  add_qcd(system, physics, orders, singlet, &Splitting::qq, singlet);
  if (physics.theory.recombination) add_recombination(system, physics, nf);
  return system;
}

System non_singlet_system(const Physics& physics, const std::vector<Splitting>& orders,
                          KernelSum Splitting::*kernel, Unknown columns) {
  const Unknown quarks{0, columns.count};
  System system{columns.first, columns.count};
  add_qcd(system, physics, orders, quarks, kernel, quarks);
  return system;
}

}  // namespace partonflow::detail::inline evolution
