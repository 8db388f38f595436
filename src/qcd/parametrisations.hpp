#pragma once

#include "partonflow/flavour.hpp"

// Published starting distributions, as x f(x).
namespace partonflow::detail::inline qcd {

/// The Les Houches benchmark at Q^2 = 2 GeV^2.
Partons les_houches(double x);
Partons les_houches_polarised(double x);
/// MRS(G) at Q^2 = 4 GeV^2.
Partons mrs_g(double x);
/// Kumano's isoscalar nucleon and calcium at Q^2 = 0.8 GeV^2.
Partons sk_nucleon(double x);
Partons sk_calcium(double x);
/// The x (d + dbar) of a proton bound in calcium.
double sk_calcium_down(double x);

}  // namespace partonflow::detail::inline qcd
