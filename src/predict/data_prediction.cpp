#include "predict/data_prediction.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "observables/point_weights.hpp"
#include "predict/quantities.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline predict {
namespace {

std::vector<std::size_t> candidates_for(std::size_t side, std::size_t hadrons, bool has_fixed_sides) {
  if (has_fixed_sides) return {side};
  std::vector<std::size_t> order(hadrons);
  std::iota(order.begin(), order.end(), 0);
  if (side == 1 && hadrons > 1) std::swap(order[0], order[1]);
  return order;
}

void require_within(const DataSet& data, const Hadron& hadron, const DisSettings& settings) {
  for (const Measurement& m : data.points) {
    if (m.point.x >= 1)
      throw error_at(data.file.string(), m.line,
                     fmt::format("x is {}, and it must be below 1; cut with --x-max", m.point.x));
    // A given table throws its own RangeError, which names its range.
    if (!hadron.table && nachtmann_x(m.point.x, m.point.q, settings) < hadron.x_min)
      throw error_at(data.file.string(), m.line,
                     fmt::format("x = {} is below the input, which ends at {}; cut with --x-min", m.point.x,
                                 hadron.x_min));
  }
}

/// An input that does not state its Z serves the first nucleus that asks, and no other of that A.
class NucleusClaims {
 public:
  void claim(const Hadron& hadron, const Target& target, const DataSet& data) {
    const void* key = hadron.table ? static_cast<const void*>(&hadron.table->data()) : &hadron;
    const int claimed = protons_.try_emplace(key, target.protons).first->second;
    if (claimed == target.protons) return;
    throw InputError(fmt::format(
        "{}: the data are for Z = {} and for Z = {} with A = {}, and there is one input for both nuclei; "
        "give "
        "each its own input with its Z, in a card as 'nucleus: {{A: {}, Z: {}}}' under 'nuclei'",
        data.file.string(), claimed, target.protons, target.nucleons, target.nucleons, target.protons));
  }

 private:
  std::map<const void*, int> protons_;
};

}  // namespace

DisSettings DataPlan::Side::within(DisSettings settings) const {
  settings.target = source.by_isospin;
  settings.isoscalar = (settings.isoscalar || is_corrected) && target.nucleons > 1;
  return settings;
}

DataPlan::DataPlan(std::span<const DataSet> data, const Hadrons& hadrons, const DisSettings& settings,
                   bool has_fixed_sides) {
  NucleusClaims claims;
  for (const DataSet& set : data) {
    OfDataSet& own = sets_.emplace_back();
    for (const Measurement& measurement : set.points) own.points.push_back(measurement.point);
    for (const std::optional<Target>& target : {std::optional(set.target), set.denominator}) {
      if (!target) continue;
      const bool is_isoscalar = set.isoscalar || settings.isoscalar;
      const TargetSource source =
          source_for(hadrons, candidates_for(own.sides.size(), hadrons.size(), has_fixed_sides), *target,
                     is_isoscalar, set.file.string());
      const Hadron& hadron = hadrons[source.hadron];
      if (hadron.mass_number > 1 && !is_isoscalar) claims.claim(hadron, *target, set);
      require_within(set, hadron, settings);
      own.sides.push_back({source, *target, set.isoscalar});
    }
  }
}

SharedPrediction DataPlan::pooled(std::size_t count, std::size_t side, const DisSettings& settings) const {
  struct Pool {
    std::size_t hadron;
    DisSettings settings;
    std::vector<DisPoint> points = {};
    std::vector<std::size_t> places = {};
  };
  std::vector<Pool> pools;
  std::size_t place = 0;
  for (const OfDataSet& set : sets_) {
    if (set.sides.size() != count || set.points.empty()) continue;
    const Pool wanted{set.sides[side].source.hadron, set.sides[side].within(settings)};
    const auto found = std::ranges::find_if(pools, [&](const Pool& pool) {
      return pool.hadron == wanted.hadron && pool.settings == wanted.settings;
    });
    Pool& pool = found == pools.end() ? pools.emplace_back(wanted) : *found;
    pool.points.insert(pool.points.end(), set.points.begin(), set.points.end());
    while (pool.places.size() < pool.points.size()) pool.places.push_back(place++);
  }
  std::vector<SharedPrediction> parts;
  std::vector<std::size_t> places;
  for (Pool& pool : pools) {
    parts.push_back(observables_at(pool.hadron, std::move(pool.points), pool.settings));
    places.insert(places.end(), pool.places.begin(), pool.places.end());
  }
  return joined(std::move(parts), std::move(places));
}

SharedPrediction DataPlan::prediction(const DisSettings& settings) const {
  std::vector<std::size_t> places;
  for (const std::size_t sides : {1, 2}) {
    for (std::size_t place = 0; const OfDataSet& set : sets_) {
      for (std::size_t i = 0; set.sides.size() == sides && i < set.points.size(); ++i)
        places.push_back(place + i);
      place += set.points.size();
    }
  }
  return joined({pooled(1, 0, settings), ratio_of(pooled(2, 0, settings), pooled(2, 1, settings))},
                std::move(places));
}

ByDataSet DataPlan::by_data_set(const std::vector<double>& values) const {
  ByDataSet split(sets_.size());
  auto next = values.begin();
  for (std::size_t k = 0; k < sets_.size() && !values.empty(); ++k) {
    split[k].assign(next, next + std::ssize(sets_[k].points));
    next += std::ssize(sets_[k].points);
  }
  return split;
}

std::string DataPlan::target_text(std::size_t set, const DisSettings& settings) const {
  std::string text;
  for (const Side& side : sets_[set].sides) {
    text += fmt::format("{}Z={} A={}{}{}", text.empty() ? "" : " over ", side.target.protons,
                        side.target.nucleons,
                        !side.source.by_isospin   ? " as input"
                        : side.target == Target{} ? ""
                                                  : " by isospin",
                        side.within(settings).isoscalar ? ", made isoscalar" : "");
  }
  return text;
}

}  // namespace partonflow::detail::inline predict
