#include "predict/data_prediction.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "observables/point_weights.hpp"
#include "predict/outcome_checks.hpp"
#include "predict/quantities.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline predict {
namespace {

/// The hadrons of this kind that may serve a side, the preferred one first.
std::vector<std::size_t> candidates_for(std::size_t side, Kind kind, const Hadrons& hadrons,
                                        bool has_fixed_sides) {
  std::vector<std::size_t> order(hadrons.size());
  std::iota(order.begin(), order.end(), 0);
  if (side == 1 && hadrons.size() > 1) std::swap(order[0], order[1]);
  if (has_fixed_sides) order.resize(1);
  std::erase_if(order, [&](std::size_t h) { return hadrons[h].theory().kind != kind; });
  return order;
}

/// Throws InputError unless the subject's kind of distributions gives the point.
Observable observable_for(const DataSet& data, const DisPoint& point, const Theory& theory,
                          const DisSettings& settings) {
  const std::optional<Observable> observable = Observable::parse(point.observable);
  if (observable && observable->kind() == theory.kind && !observable->is_spin_asymmetry()) return *observable;
  if (observable && observable->kind() != theory.kind) {
    throw InputError(
        fmt::format("{0}: the data are {1}, which needs {2} distributions, but theory.kind is {3}; "
                    "compare them with such an input, under 'theory: {{kind: {2}}}'",
                    data.file.string(), point.observable, name_of(observable->kind()), name_of(theory.kind)),
        "theory.kind");
  }
  return observable_named(point.observable, theory, settings);
}

void require_within(const DataSet& data, std::span<const Measurement> points, const Hadron& hadron,
                    const DisSettings& settings) {
  const double q_min = hadron.first && hadron.first->stands_as ? hadron.first->stands_as->q_min() : 0;
  for (const Measurement& m : points) {
    if (factorisation_scale(m.point.q, settings) < q_min * (1 - 1e-6)) {
      throw error_at(
          data.file.string(), m.line,
          fmt::format(
              "Q2 = {:.6g} GeV^2 is below the range of a set that is not evolved; cut with --q2-min {:g}",
              m.point.q * m.point.q, std::ceil(1e4 * q_min * q_min / settings.mu_f2_over_q2) / 1e4));
    }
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

}  // namespace

DisSettings DataPlan::Side::within(DisSettings settings) const {
  settings.target = source.by_isospin;
  settings.isoscalar = (settings.isoscalar || is_corrected) && target.nucleons > 1;
  return settings;
}

class DataPlan::Planner {
 public:
  Planner(DataPlan& plan, const Hadrons& hadrons, const DisSettings& settings, bool has_fixed_sides)
      : plan_(plan), hadrons_(hadrons), settings_(settings), has_fixed_sides_(has_fixed_sides) {}

  void add(const DataSet& set) {
    const Theory& theory = hadrons_.front().theory();
    Group plain{.points = {{}}};
    Group asymmetries{.points = {{}}};
    for (const Measurement& m : set.points) {
      const Observable observable = observable_for(set, m.point, theory, settings_);
      Group& group = observable.is_spin_asymmetry() ? asymmetries : plain;
      group.points.front().push_back(m.point);
      group.places.push_back(place_++);
      if (observable.is_cross_section())
        keep_y_physical(group.points.front().back(), observable, set, m.line);
    }
    plain.sides = {side_for(0, theory.kind, set.target, set, set.points)};
    if (set.denominator) {
      plain.sides.push_back(side_for(1, theory.kind, *set.denominator, set, set.points));
      plain.points.push_back(plain.points.front());
    }
    plan_.sets_.push_back({set.points.size(), plain.sides});
    if (!asymmetries.places.empty()) add_asymmetries(std::move(asymmetries), plain.sides.front(), set);
    if (!plain.places.empty()) plan_.groups_.push_back(std::move(plain));
  }

 private:
  void add_asymmetries(Group group, const Side& polarised, const DataSet& set) {
    const std::string name = group.points.front().front().observable;
    if (set.denominator)
      throw InputError(
          fmt::format("{}: {} is a ratio on one target; name only that", set.file.string(), name));
    if (candidates_for(1, Kind::unpolarised, hadrons_, has_fixed_sides_).empty()) {
      throw InputError(fmt::format("{}: {} needs F1 from unpolarised distributions too; {}",
                                   set.file.string(), name,
                                   has_fixed_sides_ ? "give their table as the denominator"
                                                    : "give them in a card, as 'denominator: {theory: {kind: "
                                                      "unpolarised}, input: {lhapdf: NAME}}'"));
    }
    std::vector<Measurement> own;
    const std::size_t first = place_ - set.points.size();
    for (const std::size_t place : group.places) own.push_back(set.points[place - first]);
    group.sides = {polarised, side_for(1, Kind::unpolarised, set.target, set, own)};
    auto [above, below] = sides_of_asymmetries(group.points.front());
    group.points = {std::move(above), std::move(below)};
    plan_.groups_.push_back(std::move(group));
  }

  Side side_for(std::size_t side, Kind kind, const Target& target, const DataSet& set,
                std::span<const Measurement> points) {
    const bool is_isoscalar = set.isoscalar || settings_.isoscalar;
    const std::vector<std::size_t> candidates = candidates_for(side, kind, hadrons_, has_fixed_sides_);
    if (candidates.empty())
      throw InputError(fmt::format(
          "{}: both sides of this ratio are {}, but the denominator is not; give one that is, or none",
          set.file.string(), name_of(kind)));
    const TargetSource source = source_for(hadrons_, candidates, target, is_isoscalar, set.file.string());
    const Hadron& hadron = hadrons_[source.hadron];
    if (hadron.mass_number > 1 && !is_isoscalar) claim(hadron, target, set);
    require_within(set, points, hadron, settings_);
    return {source, target, set.isoscalar};
  }

  /// An input that does not state its Z serves the first nucleus that asks, and no other of that A.
  void claim(const Hadron& hadron, const Target& target, const DataSet& data) {
    const void* key = hadron.table ? static_cast<const void*>(&hadron.table->data()) : &hadron;
    const int claimed = claimed_protons_.try_emplace(key, target.protons).first->second;
    if (claimed == target.protons) return;
    throw InputError(fmt::format(
        "{}: the data are for Z = {} and for Z = {} with A = {}, and there is one input for both nuclei; "
        "give each its own input with its Z, in a card as 'nucleus: {{A: {}, Z: {}}}' under 'nuclei'",
        data.file.string(), claimed, target.protons, target.nucleons, target.nucleons, target.protons));
  }

  /// Files round x and Q2 to two or three digits, which can take y a little beyond 1.
  void keep_y_physical(DisPoint& point, const Observable& observable, const DataSet& set, std::size_t line) {
    constexpr double kLargestRoundedY = 1.05;
    const double y = inelasticity(observable, point, settings_).value_or(0);
    if (y >= 0 && y <= kLargestY) return;
    if (y < 0 || y > kLargestRoundedY || std::isnan(y)) {
      throw error_at(
          set.file.string(), line,
          fmt::format("y is {:.4g} at x = {}, Q2 = {:.6g} GeV^2, and it must lie between 0 and 1; "
                      "correct {}, or remove the point",
                      y, point.x, point.q * point.q, point.y ? "the column of y" : "the energy, sqrt_s"));
    }
    point.y = 1;
    if (std::exchange(last_rounded_, &set) == &set) return;
    plan_.notices_.add(
        Code::doubtful_data, Severity::doubt,
        fmt::format("{}:{}: y is {:.4g}, perhaps because x and Q2 are rounded; it is taken as 1, "
                    "here and in any other such point",
                    set.file.string(), line, y));
  }

  DataPlan& plan_;
  const Hadrons& hadrons_;
  const DisSettings& settings_;
  bool has_fixed_sides_;
  std::map<const void*, int> claimed_protons_;
  std::size_t place_ = 0;  ///< Of the next point, among those of all sets.
  const DataSet* last_rounded_ = nullptr;
};

DataPlan::DataPlan(std::span<const DataSet> data, const Hadrons& hadrons, const DisSettings& settings,
                   bool has_fixed_sides) {
  if (hadrons.empty() && !data.empty())
    throw InputError("the data need an input to be predicted from; give one");
  Planner planner(*this, hadrons, settings, has_fixed_sides);
  for (const DataSet& set : data) planner.add(set);
}

bool DataPlan::has_ratios() const {
  return std::ranges::any_of(groups_, [](const Group& group) { return group.sides.size() > 1; });
}

Notices DataPlan::doubts(std::span<const DataSet> data, const Hadrons& hadrons,
                         const DisSettings& settings) const {
  Notices notices = notices_;
  for (const DataSet& set : data) check_beams(set, settings, notices);
  std::set<std::tuple<std::size_t, int, int>> checked;
  for (const Group& group : groups_) {
    for (const Side& side : group.sides) {
      const Hadron& hadron = hadrons[side.source.hadron];
      // Where u and d are averaged, it does not matter how the input divides them.
      const bool is_averaged = side.within(settings).isoscalar ||
                               (hadron.mass_number == 1 && 2 * side.target.protons == side.target.nucleons);
      const Target own = side.source.by_isospin ? Target{} : side.target;
      // Ratios of nuclei are nearly always published for isoscalar ones, and often do not say so.
      if (is_averaged || (group.sides.size() > 1 && hadron.mass_number > 1 && hadron.has_equal_u_and_d()))
        continue;
      if (checked.emplace(side.source.hadron, own.protons, own.nucleons).second)
        check_valence(hadron, own, notices);
    }
  }
  return notices;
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
  for (const Group& group : groups_) {
    if (group.sides.size() != count) continue;
    const Pool wanted{group.sides[side].source.hadron, group.sides[side].within(settings)};
    const auto found = std::ranges::find_if(pools, [&](const Pool& pool) {
      return pool.hadron == wanted.hadron && pool.settings == wanted.settings;
    });
    Pool& pool = found == pools.end() ? pools.emplace_back(wanted) : *found;
    pool.points.insert(pool.points.end(), group.points[side].begin(), group.points[side].end());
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
    for (const Group& group : groups_) {
      if (group.sides.size() == sides) places.insert(places.end(), group.places.begin(), group.places.end());
    }
  }
  return joined({pooled(1, 0, settings), ratio_of(pooled(2, 0, settings), pooled(2, 1, settings))},
                std::move(places));
}

ByDataSet DataPlan::by_data_set(const std::vector<double>& values) const {
  ByDataSet split(sets_.size());
  auto next = values.begin();
  for (std::size_t k = 0; k < sets_.size() && !values.empty(); ++k) {
    const auto size = static_cast<std::ptrdiff_t>(sets_[k].size);
    split[k].assign(next, next + size);
    next += size;
  }
  return split;
}

std::string DataPlan::target_text(std::size_t set, const DisSettings& settings) const {
  std::string text;
  for (const Side& side : sets_[set].targets) {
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
