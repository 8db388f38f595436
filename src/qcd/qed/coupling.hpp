#pragma once

#include "qcd/thresholds.hpp"

// The electromagnetic coupling, at one loop. The electron, the muon and the light quarks always count.
namespace partonflow::detail::inline qcd::qed {

inline constexpr double kTauMass = 1.77693;  ///< GeV

/// How fast 1 / alpha falls with ln Q^2.
double fall_of_inverse(int quarks, int leptons);
/// Throws RangeError near the Landau pole.
double inverse_alpha(const Qed& reference, const Thresholds& quarks, double log_q2);

}  // namespace partonflow::detail::inline qcd::qed
