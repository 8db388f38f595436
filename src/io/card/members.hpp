#pragma once

#include <functional>

#include "io/card/card_data.hpp"
#include "partonflow/options.hpp"

namespace partonflow::detail {

/// Evolves each member of a card's input in its own theory, and hands over the results in order.
void evolve_members(const CardData& card, const Options& options, const RunOptions& run,
                    const std::function<void(int member, const Table&)>& take);

}  // namespace partonflow::detail
