#include "numerics/series_system.hpp"

#include <algorithm>
#include <tuple>

namespace partonflow::detail::inline numerics {
namespace {

/// Terms with multiples of one kernel share its matrix, and a delta function needs none.
std::pair<const Stack*, double> matrices_and_factor(const Term& term, const KernelMatrices& matrices) {
  if (term.layers.size() != 1 || term.layers.front().size() != 1) return {&matrices.stack(term.layers), 1};
  const auto [factor, kernel, inner] = term.layers.front().front();
  if (inner == nullptr && kernel->regular == nullptr && kernel->plus == Kernel().plus)
    return {nullptr, factor * kernel->delta};
  return {&matrices.stack({{{1, kernel, inner}}}), factor};
}

}  // namespace

SeriesSystem::SeriesSystem(const System& system, const KernelMatrices& matrices, const WeightsAt& weights)
    : grid(&matrices.grid()), weights_at(&weights), columns(system.columns), squared(system.squared) {
  parts.reserve(system.terms.size());
  const auto product_of = [](const Part& p) {
    return std::tuple(p.kernels, p.from, p.count, p.first_weight);
  };
  for (const Term& term : system.terms) {
    const auto [stack, factor] = matrices_and_factor(term, matrices);
    const Part own{stack, term.from, term.count, term.first_weight};
    const auto same = std::ranges::find(parts, product_of(own), product_of);
    (same == parts.end() ? parts.emplace_back(own) : *same)
        .outputs.push_back({term.to, factor * term.factor});
  }
}

void SeriesSystem::resize(Index old_width, Index new_width) {
  const auto scale = [&](Index& columns_before) { columns_before = columns_before / old_width * new_width; };
  scale(columns);
  scale(width);
  if (squared) scale(*squared);
  for (Part& part : parts) {
    scale(part.from);
    scale(part.count);
    for (Output& output : part.outputs) scale(output.to);
  }
}

}  // namespace partonflow::detail::inline numerics
