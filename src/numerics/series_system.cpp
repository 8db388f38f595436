#include "numerics/series_system.hpp"

namespace partonflow::detail {

SeriesSystem::SeriesSystem(const System& system, const KernelMatrices& matrices, const WeightsAt& weights)
    : grid(&matrices.grid()), weights_at(&weights), columns(system.columns), squared(system.squared) {
  parts.reserve(system.terms.size());
  for (const Term& term : system.terms) {
    // Terms with multiples of one kernel share its matrix, which spares the cache.
    const bool is_single = term.layers.size() == 1 && term.layers.front().size() == 1;
    const Summand only = is_single ? term.layers.front().front() : Summand();
    const Stack& stack =
        is_single ? matrices.stack({{{1, only.kernel, only.inner}}}) : matrices.stack(term.layers);
    parts.push_back({&stack, term.from, term.to, term.count, term.first_weight, only.factor});
  }
}

void SeriesSystem::resize(Index old_width, Index new_width) {
  const auto scale = [&](Index& columns_before) { columns_before = columns_before / old_width * new_width; };
  scale(columns);
  for (Part& part : parts) {
    for (Index* place : {&part.from, &part.to, &part.count}) scale(*place);
  }
}

}  // namespace partonflow::detail
