#pragma once

#include <vector>

#include "evolution/physics.hpp"

// The evolution equations in symbols. Every solver takes them from here.
namespace partonflow::detail::inline evolution {

/// The columns of the singlet system: one for each copy or level, and one for the higher-twist gluon if there
/// is one.
struct SingletUnknowns {
  explicit SingletUnknowns(const Physics& physics)
      : gluon{0, physics.medium.copies() * levels_of(physics.theory)},
        singlet(gluon.then(gluon.count)),
        higher_twist(singlet.then(has_higher_twist(physics.theory) ? 1 : 0)) {}

  Unknown gluon;
  Unknown singlet;
  Unknown higher_twist;
};

/// Adds one kernel of every order, each with its power of the coupling.
void add_qcd(System& system, const Physics& physics, const std::vector<Splitting>& orders, Unknown to,
             KernelSum Splitting::*kernel, Unknown from);

System singlet_system(const Physics& physics, const std::vector<Splitting>& orders, int nf);

/// For these columns of the state.
System non_singlet_system(const Physics& physics, const std::vector<Splitting>& orders,
                          KernelSum Splitting::*kernel, Unknown columns);

}  // namespace partonflow::detail::inline evolution
