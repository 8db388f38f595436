#pragma once

#include <vector>

#include "qcd/coupling.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// A threshold is there twice, with the value of each side.
struct CouplingTable {
  std::vector<double> q;
  std::vector<double> alpha_s;
};

/// LHAPDF holds alpha_s constant above its table and continues it as a power below, so this one reaches
/// from near the Landau pole to the highest scale that partonflow takes. It has the `wanted` knots, and
/// enough others for LHAPDF's interpolation. The coupling must exist at `q_known`.
CouplingTable coupling_table(const Coupling& coupling, double q_known, const std::vector<double>& wanted);

}  // namespace partonflow::detail::inline sets::inline lhapdf
