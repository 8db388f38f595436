#pragma once

#include "evolution/physics.hpp"
#include "evolution/threshold_system.hpp"

namespace partonflow::detail::inline evolution {

/// The equations of nf flavours with a photon, and their basis. The stage has no matching yet.
std::pair<Stage, MatchedColumns> qed_stage(const Physics& physics, const std::vector<Splitting>& orders,
                                           int nf);

}  // namespace partonflow::detail::inline evolution
