#include "evolution/equations.hpp"

#include "qcd/unpolarised/recombination.hpp"

namespace partonflow::detail {
namespace {

/// One kernel of every order, each with its power of the coupling.
WeightedKernels all_orders(const Physics& physics, const std::vector<Splitting>& orders,
                           KernelSum Splitting::*kernel) {
  WeightedKernels sum{Rates(physics.theory).orders, {}};
  for (const Splitting& order : orders) sum.layers.push_back(order.*kernel);
  return sum;
}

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

System singlet_system(const Physics& physics, const std::vector<Splitting>& orders, int nf) {
  const auto p = [&](KernelSum Splitting::*kernel) { return all_orders(physics, orders, kernel); };
  const auto [gluon, singlet, higher_twist] = SingletUnknowns(physics);
  System system{0, higher_twist.end()};
  add(system, d(gluon) += p(&Splitting::gg) * gluon);
  add(system, d(singlet) += p(&Splitting::qg) * gluon);
  add(system, d(gluon) += p(&Splitting::gq) * singlet);
  add(system, d(singlet) += p(&Splitting::qq) * singlet);
  if (physics.theory.recombination) add_recombination(system, physics, nf);
  return system;
}

System non_singlet_system(const Physics& physics, const std::vector<Splitting>& orders,
                          KernelSum Splitting::*kernel, Unknown columns) {
  const Unknown quarks{0, columns.count};
  System system{columns.first, columns.count};
  add(system, d(quarks) += all_orders(physics, orders, kernel) * quarks);
  return system;
}

}  // namespace partonflow::detail
