#include "evolution/heavy_starts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "evolution/physics.hpp"

namespace partonflow::detail::inline evolution {
namespace {

void clear_below_threshold(const HeavyStart& start, TableData& table) {
  const Layout& layout = *table.layout;
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    if (layout.route[s].stage >= start.quark || table.slabs[s].values.empty()) continue;
    const SlabView values = table.view(s);
    for (Index panel = 0; panel < layout.grid().panels(); ++panel) {
      for (const Index column : columns_of_quark(start.quark))
        std::fill_n(values.chunk(panel, column), values.column_size(), 0.0);
    }
  }
}

void note_other_threshold(const HeavyStart& start, TableData& table) {
  constexpr double kSameThreshold = 0.01;
  const Route& route = table.layout->route;
  const Slab& first = route.front();
  const double threshold = physics_of(*table.layout).coupling.thresholds().scale(start.quark);
  const bool is_reached = first.stage < start.quark && stage_span(route).second >= start.quark;
  const bool is_skipped = first.stage >= start.quark && first.q_to < start.q * (1 - kKnotSlack);
  if (!is_skipped && (!is_reached || std::abs(threshold / start.q - 1) < kSameThreshold)) return;
  table.notices.add(
      Code::theory, Severity::doubt,
      fmt::format("the set's {} quark starts from a function of its own at {:.4g} GeV, but {}; give "
                  "theory.flavours that threshold, or start above it",
                  name_of(static_cast<Flavour>(start.quark)), start.q,
                  is_skipped ? "in this run it is active from the start, without that function"
                             : fmt::format("this run puts that function at {:.4g} GeV", threshold)));
}

}  // namespace

std::span<const HeavyStart> heavy_starts_of(const Theory& theory, const Input& input) {
  if (theory.kind != Kind::fragmentation || !input.origin || !input.origin->heavy_starts) return {};
  return input.origin->heavy_starts();
}

std::array<Index, 2> columns_of_quark(int quark) {
  return {index_of(static_cast<Flavour>(quark)), index_of(static_cast<Flavour>(-quark))};
}

void put_heavy_start(const HeavyStart& start, const Input::Sampler& sample, std::span<const double> x,
                     double* values, Index columns) {
  if (!start.is_zero_below) return;
  std::vector<Partons> xf(x.size());
  if (sample) sample(x, xf);
  for (Index i = 0; i < std::ssize(x); ++i) {
    for (const Index column : columns_of_quark(start.quark))
      values[i * columns + column] = xf[i].values[column];
  }
}

void finish_heavy_starts(const Input& input, TableData& table) {
  for (const HeavyStart& start : heavy_starts_of(physics_of(*table.layout).theory, input)) {
    if (start.is_zero_below) clear_below_threshold(start, table);
    if (start.sample) note_other_threshold(start, table);
  }
}

}  // namespace partonflow::detail::inline evolution
