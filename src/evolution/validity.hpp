#pragma once

#include <string>

#include "solver/assessment.hpp"

namespace partonflow::detail::inline evolution {

/// Where the recombination equations no longer hold: a nonlinear term outgrows the linear one, or a
/// distribution turns negative. The gluon is that column of the table, and the others are quarks.
Notices validity_notices(Index gluon, const Model& model, const TableData& table, const Sweep& sweep,
                         const Demand& demand);

std::string negative_gluon_warning(double x, double q);

}  // namespace partonflow::detail::inline evolution
