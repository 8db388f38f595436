#pragma once

#include <functional>

#include "card/card_data.hpp"
#include "partonflow/options.hpp"

namespace partonflow::detail::inline card {

/// What a card needs of one hadron.
struct TableRequest {
  Options options;
  double gain = 1;  ///< As in EvolverAccess.
  int threads = 0;
  std::function<void(std::size_t done, std::size_t total)> progress = {};
};

/// Structure functions need the distributions better than asked, if anything was asked.
double gain_for_observables(const CardData& card, const Hadron& hadron);

/// Makes the table of each member, evolved in its own theory or as it stands, and hands them over in order.
void for_each_table(const CardData& card, const Hadron& hadron, const TableRequest& request,
                    const std::function<void(std::size_t place, const Table&)>& take);

}  // namespace partonflow::detail::inline card
