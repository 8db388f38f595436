#include <algorithm>
#include <list>
#include <map>
#include <mutex>

#include "evolution/held_grid.hpp"
#include "evolution/sum_errors.hpp"
#include "observables/linear_terms.hpp"
#include "observables/own_quarks.hpp"
#include "observables/point_weights.hpp"
#include "partonflow/errors.hpp"

namespace partonflow {
namespace detail::inline observables {

/// The points at one scale.
struct ScaleGroup {
  double q = 0;
  double mu_f = 0;
  TheoryAtScale theory;             ///< The example's.
  std::vector<std::size_t> points;  ///< Among the linear terms, by falling x.
  /// Sums of flavours whose terms have the same weights but for the sign. Each is formed first.
  std::vector<Partons> classes = {};
  std::vector<Index> depths = {};  ///< For each chunk of points.
  Buffer weights = {};             ///< [chunk of points][x node][class][point in the chunk]
  /// Their parts, for a table with another coupling, and then FlavourWeights::error if there is one.
  std::vector<Row> by_order = {};
};

struct PreparedPoints {
  LinearTerms terms;
  DisSettings settings;
  std::shared_ptr<const Layout> layout;
  std::vector<ScaleGroup> groups;
  /// The same points for the other grids last met, the latest first. Similar inputs take turns among a few.
  mutable std::list<std::shared_ptr<const PreparedPoints>> others = {};
  std::unique_ptr<std::mutex> others_mutex = std::make_unique<std::mutex>();
  /// The groups for a hadron's own heavy quarks, by OwnQuarks::heaviest. Most never need them.
  mutable std::map<int, std::vector<ScaleGroup>> own_groups = {};
  std::unique_ptr<std::mutex> own_mutex = std::make_unique<std::mutex>();
};

namespace {

/// The place of q in a list of flavours stands for q + qbar, and that of qbar for q - qbar. What cancels in
/// the second then cancels in its error too.
void to_sums_and_differences(Row& weights, Index stride) {
  for (Index quark = 1; quark <= 6; ++quark) {
    double* q = &weights[(index_of(Flavour::g) + quark) * stride];
    double* qbar = &weights[(index_of(Flavour::g) - quark) * stride];
    for (Index i = 0; i < stride; ++i)
      std::tie(q[i], qbar[i]) = std::pair{(q[i] + qbar[i]) / 2, (q[i] - qbar[i]) / 2};
  }
}

void add_term(Partons& sum, Flavour place, double sign) {
  const int code = static_cast<int>(place);
  sum[static_cast<Flavour>(std::abs(code))] += sign;
  if (code != 0) sum[static_cast<Flavour>(-std::abs(code))] += code > 0 ? sign : -sign;
}

/// Returns the place of a term of each class.
std::vector<Index> find_classes(ScaleGroup& group, const std::vector<Row>& weights, Index stride) {
  const auto is_multiple = [&](Index f, double factor, Index other) {
    return std::ranges::all_of(weights, [&](const Row& all) {
      return std::equal(&all[f * stride], &all[f * stride] + stride, &all[other * stride],
                        [&](double a, double b) { return std::abs(a - factor * b) <= 1e-14 * std::abs(a); });
    });
  };
  std::vector<Index> examples;
  const auto joins_a_class = [&](Index f) {
    for (std::size_t k = 0; k < examples.size(); ++k) {
      for (const double sign : {1, -1}) {
        if (!is_multiple(f, sign, examples[k])) continue;
        add_term(group.classes[k], kFlavours[f], sign);
        return true;
      }
    }
    return false;
  };
  for (Index f = 0; f < kFlavourCount; ++f) {
    if (is_multiple(f, 0, f) || joins_a_class(f)) continue;
    examples.push_back(f);
    add_term(group.classes.emplace_back(), kFlavours[f], 1);
  }
  return examples;
}

/// `weights` has each point's parts in a row.
void pack(ScaleGroup& group, std::vector<Row> weights, Index stride) {
  const Index parts = std::ssize(weights) / std::ssize(group.points);
  for (Row& of_point : weights) to_sums_and_differences(of_point, stride);
  const std::vector<Index> examples = find_classes(group, weights, stride);
  const Index classes = std::ssize(examples);
  group.by_order.resize(parts);
  for (Index first = 0; first < std::ssize(weights); first += kChunk * parts) {
    const auto chunk =
        std::span(weights).subspan(first, std::min(kChunk * parts, std::ssize(weights) - first));
    Index nodes = 0;
    for (const Row& all : chunk) {
      for (const Index f : examples) {
        Index end = stride;
        while (end > nodes && all[f * stride + end - 1] == 0) --end;
        nodes = end;
      }
    }
    group.depths.push_back(nodes * classes);
    const Index start = std::ssize(group.by_order.front());
    for (Row& packed : group.by_order) packed.resize(start + nodes * classes * kChunk);
    for (Index k = 0; k < std::ssize(chunk); ++k) {
      Row& packed = group.by_order[k % parts];
      for (Index c = 0, lane = start + k / parts; c < classes; ++c) {
        for (Index i = 0; i < nodes; ++i)
          packed[lane + (i * classes + c) * kChunk] = chunk[k][examples[c] * stride + i];
      }
    }
  }
  const Row sum = summed_orders(group.by_order, group.theory.factors);
  group.weights.assign(sum.begin(), sum.end());
}

std::vector<ScaleGroup> groups_of(const PreparedPoints& prepared, int heaviest_own = 0) {
  constexpr std::size_t kMostInGroup = 512;
  const DisSettings& settings = prepared.settings;
  std::vector<ScaleGroup> groups;
  const std::vector<DisPoint>& points = prepared.terms.points();
  const PointWeights weigher(*prepared.layout, settings, points);
  std::map<double, std::vector<std::size_t>> by_scale;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const DisPoint& point = points[i];
    prepared.layout->u_of(point.x);
    slab_at(*prepared.layout, factorisation_scale(point.q, settings));
    by_scale[point.q].push_back(i);
  }
  for (auto& [q, members] : by_scale) {
    std::ranges::stable_sort(members, std::greater{}, [&](std::size_t i) { return points[i].x; });
    const ScaleWeights at_scale(*prepared.layout, settings, q, heaviest_own);
    for (std::size_t first = 0; first < members.size(); first += kMostInGroup) {
      const auto part = std::span(members).subspan(first, std::min(kMostInGroup, members.size() - first));
      ScaleGroup group{q, factorisation_scale(q, settings), at_scale.theory(), {part.begin(), part.end()}};
      std::vector<Row> weights;
      for (const std::size_t i : part) {
        FlavourWeights of_point = weigher.weights(points[i], at_scale);
        std::ranges::move(of_point.orders, std::back_inserter(weights));
        if (!of_point.error.empty()) weights.push_back(std::move(of_point.error));
      }
      pack(group, std::move(weights), prepared.layout->grid().stride());
      groups.push_back(std::move(group));
    }
  }
  return groups;
}

std::shared_ptr<const PreparedPoints> prepare(const Table& table, LinearTerms terms,
                                              const DisSettings& settings) {
  auto prepared =
      std::make_shared<PreparedPoints>(PreparedPoints{std::move(terms), settings, table.data().layout, {}});
  prepared->groups = groups_of(*prepared);
  return prepared;
}

std::span<const ScaleGroup> own_groups(const PreparedPoints& prepared, int heaviest) {
  if (heaviest == 0) return {};
  const std::lock_guard lock(*prepared.own_mutex);
  if (!prepared.own_groups.contains(heaviest)) prepared.own_groups[heaviest] = groups_of(prepared, heaviest);
  return prepared.own_groups[heaviest];
}

HeavyQuarks heavy_quarks_of(const PreparedPoints& prepared) {
  return {physics_of(*prepared.layout).theory, prepared.settings};
}

/// How many x nodes the group's points depend on.
Index nodes_of(const ScaleGroup& group) {
  return group.classes.empty() ? 0 : std::ranges::max(group.depths) / std::ssize(group.classes);
}

/// As [x node][class]. Errors add up whatever the signs.
Row class_sums(const ScaleGroup& group, const Buffer& columns, Index stride, bool are_errors = false) {
  const Index classes = std::ssize(group.classes);
  const Index nodes = nodes_of(group);
  Row sums(nodes * classes);
  for (Index k = 0; k < classes; ++k) {
    for (Index f = 0; f < kFlavourCount; ++f) {
      const double factor = are_errors ? std::abs(group.classes[k].values[f]) : group.classes[k].values[f];
      for (Index i = 0; factor != 0 && i < nodes; ++i)
        sums[i * classes + k] += factor * columns[f * stride + i];
    }
  }
  return sums;
}

Row class_values(const ScaleGroup& group, const TableData& table) {
  return class_sums(group, table.columns_at(position_of(*table.layout, group.mu_f)),
                    table.layout->grid().stride());
}

Row class_errors(const ScaleGroup& group, const TableData& table) {
  const Position position = position_of(*table.layout, group.mu_f);
  const Buffer columns = table.columns_at(position);
  const Grid& grid = table.layout->grid();
  std::vector<SumErrors> of_class;
  for (const Partons& weights : group.classes) of_class.emplace_back(table, position, weights);
  Row errors;
  for (Index i = 0; i < nodes_of(group); ++i) {
    Partons values;
    for (Index f = 0; f < kFlavourCount; ++f) values.values[f] = columns[f * grid.stride() + i];
    for (SumErrors& sum : of_class) errors.push_back(sum.at(grid.u()[i], values));
  }
  return errors;
}

Row sizes_of(Row values) {
  for (double& value : values) value = std::abs(value);
  return values;
}

/// Adds to the results.
void contract(const ScaleGroup& group, double factor, std::span<const double> weights, const Row& sums,
              std::vector<double>& results) {
  Buffer values(padded(std::ssize(group.points)));
  simd().multiply_panels(
      {.chunks = 1, .left = sums.data(), .right = weights.data(), .right_row = kChunk, .out = values.data()},
      group.depths);
  for (std::size_t k = 0; k < group.points.size(); ++k) results[group.points[k]] += factor * values[k];
}

/// Adds to the results of each direction. All directions go through the weights together. `sums_of(k)` gives
/// the classes of each tangent, without its factor, and then those of the solution.
void add_slopes(const ScaleGroup& group, const DerivativeData& data, const DisSettings& settings,
                const std::function<Row(Index k)>& sums_of, std::vector<std::vector<double>>& results) {
  const auto factors_in = [&](const Layout& layout) {
    return TheoryAtScale(layout, settings, group.q).factors;
  };
  const Index count = std::ssize(data.directions);
  Row sums;
  for (Index k = 0; k <= count; ++k) {
    const Row own = sums_of(k);
    sums.insert(sums.end(), own.begin(), own.end());
  }
  const std::vector<double> factors = factors_in(*data.table.data().layout);
  // The coefficient functions hold the coupling too.
  std::vector factor_slopes(count, Row(factors.size()));
  for (Index k = 0; k < count; ++k) {
    const DerivativeData::Along& along = data.directions[k];
    if (!along.differences.empty()) require_same_flavours(along, group.mu_f);
    if (!along.ahead) continue;
    add_to(factor_slopes[k], 1 / along.distance, factors_in(*along.ahead));
    add_to(factor_slopes[k], -1 / along.distance, factors_in(*along.behind));
  }
  const Index width = padded(std::ssize(group.points));
  Buffer values((count + 1) * width);
  for (std::size_t order = 0; order < factors.size(); ++order) {
    simd().multiply_panels({.rows = count + 1,
                            .chunks = 1,
                            .left = sums.data(),
                            .left_row = std::ssize(sums) / (count + 1),
                            .right = group.by_order[order].data(),
                            .right_row = kChunk,
                            .out = values.data(),
                            .out_row = width},
                           group.depths);
    for (Index k = 0; k < count; ++k) {
      const double of_tangent = factors[order] * data.directions[k].tangent.factor;
      for (Index i = 0; i < std::ssize(group.points); ++i) {
        results[k][group.points[i]] +=
            of_tangent * values[k * width + i] + factor_slopes[k][order] * values[count * width + i];
      }
    }
  }
}

std::vector<Row> term_slopes(const PreparedPoints& prepared, const DerivativeData& data) {
  const Index count = std::ssize(data.directions);
  std::vector results(count, Row(prepared.terms.points().size()));
  for (const ScaleGroup& group : prepared.groups) {
    const auto sums_of = [&](Index k) {
      return class_values(group, (k < count ? data.directions[k].tangent.table : data.table).data());
    };
    add_slopes(group, data, prepared.settings, sums_of, results);
  }
  const std::vector<OwnQuarks> own = own_quarks_of_tangents(data, heavy_quarks_of(prepared));
  const int heaviest = std::ranges::max_element(own, {}, &OwnQuarks::heaviest)->heaviest;
  for (const ScaleGroup& group : own_groups(prepared, heaviest)) {
    const auto sums_of = [&](Index k) {
      return class_sums(group, own[k].columns, prepared.layout->grid().stride());
    };
    add_slopes(group, data, prepared.settings, sums_of, results);
  }
  return results;
}

Row term_values(const PreparedPoints& prepared, const Table& table) {
  const TableData& data = table.data();
  Row results(prepared.terms.points().size());
  const bool has_same_theory = table.theory() == physics_of(*prepared.layout).theory;
  const auto add = [&](const ScaleGroup& group, const Row& sums) {
    if (has_same_theory) return contract(group, 1, group.weights, sums, results);
    const TheoryAtScale theory(*data.layout, prepared.settings, group.q);
    for (std::size_t order = 0; order < theory.factors.size(); ++order)
      contract(group, theory.factors[order], group.by_order[order], sums, results);
  };
  for (const ScaleGroup& group : prepared.groups) add(group, class_values(group, data));
  const OwnQuarks own = own_quarks(data, heavy_quarks_of(prepared));
  for (const ScaleGroup& group : own_groups(prepared, own.heaviest))
    add(group, class_sums(group, own.columns, data.layout->grid().stride()));
  return results;
}

/// Only a ratio's errors and slopes depend on the values.
Row term_values_for_ratios(const PreparedPoints& prepared, const Table& table) {
  return prepared.terms.has_ratios() ? term_values(prepared, table) : Row();
}

Row term_approximation_errors(const PreparedPoints& prepared, const TableData& data) {
  Row results(prepared.terms.points().size());
  for (const ScaleGroup& group : prepared.groups) {
    if (group.by_order.size() == group.theory.factors.size()) continue;
    contract(group, TheoryAtScale(*data.layout, prepared.settings, group.q).factors.back(),
             sizes_of(group.by_order.back()), sizes_of(class_values(group, data)), results);
  }
  return results;
}

void add_table_errors(const PreparedPoints& prepared, const TableData& data, Row& results) {
  const auto add = [&](const ScaleGroup& group, const Row& errors) {
    const TheoryAtScale theory(*data.layout, prepared.settings, group.q);
    contract(group, 1, sizes_of(summed_orders(group.by_order, theory.factors)), errors, results);
  };
  for (const ScaleGroup& group : prepared.groups) add(group, class_errors(group, data));
  const OwnQuarks own = own_quarks(data, heavy_quarks_of(prepared));
  const Buffer errors = own_quark_errors(data, own);
  for (const ScaleGroup& group : own_groups(prepared, own.heaviest))
    add(group, class_sums(group, errors, data.layout->grid().stride(), true));
  for (const Buffer& shift : own_quark_shifts(data, own)) {
    Row changes(results.size());
    for (const ScaleGroup& group : own_groups(prepared, own.heaviest)) {
      const TheoryAtScale theory(*data.layout, prepared.settings, group.q);
      contract(group, 1, summed_orders(group.by_order, theory.factors),
               class_sums(group, shift, data.layout->grid().stride()), changes);
    }
    add_to(results, 1, sizes_of(std::move(changes)));
  }
}

}  // namespace
}  // namespace detail::inline observables

Predictor::Predictor(const Table& example, std::vector<DisPoint> points, const DisSettings& settings) {
  detail::validate(settings);
  prepared_ =
      detail::prepare(example, detail::LinearTerms(std::move(points), example.theory(), settings), settings);
  prepared_for(example);
}

std::shared_ptr<const detail::PreparedPoints> Predictor::prepared_for(const Table& table) const {
  detail::require_proton(table.data(), prepared_->settings);
  constexpr std::size_t kMostOthers = 4;
  const detail::Layout& theirs = *table.data().layout;
  const auto suits = [&](const std::shared_ptr<const detail::PreparedPoints>& prepared) {
    const detail::Layout& ours = *prepared->layout;
    const auto has_same_form = [&](const detail::ScaleGroup& group) {
      return detail::TheoryAtScale(theirs, prepared->settings, group.q).form == group.theory.form;
    };
    return ours.grid().pieces() == theirs.grid().pieces() &&
           (physics_of(ours).theory == physics_of(theirs).theory ||
            std::ranges::all_of(prepared->groups, has_same_form));
  };
  if (suits(prepared_)) return prepared_;
  auto& others = prepared_->others;
  std::unique_lock lock(*prepared_->others_mutex);
  if (const auto found = std::ranges::find_if(others, suits); found != others.end()) {
    others.splice(others.begin(), others, found);
    return others.front();
  }
  lock.unlock();
  std::shared_ptr<const detail::PreparedPoints> prepared =
      detail::prepare(table, prepared_->terms, prepared_->settings);
  lock.lock();
  others.push_front(prepared);
  if (others.size() > kMostOthers) others.pop_back();
  return prepared;
}

bool Predictor::is_linear() const { return !prepared_->terms.has_ratios(); }

std::vector<double> Predictor::values(const Table& table) const {
  return prepared_->terms.values(detail::term_values(*prepared_for(table), table));
}

std::vector<double> Predictor::errors(const Table& table) const {
  const auto prepared = prepared_for(table);
  const detail::TableData& data = table.data();
  std::vector<double> results = detail::term_approximation_errors(*prepared, data);
  detail::add_table_errors(*prepared, data, results);
  return prepared->terms.errors(std::move(results), detail::term_values_for_ratios(*prepared, table));
}

std::vector<double> Predictor::approximation_errors(const Table& table) const {
  const auto prepared = prepared_for(table);
  return prepared->terms.errors(detail::term_approximation_errors(*prepared, table.data()),
                                detail::term_values_for_ratios(*prepared, table));
}

std::vector<std::vector<double>> Derivatives::predictions(const Predictor& predictor) const {
  using namespace detail;
  const auto prepared = predictor.prepared_for(table());
  std::vector<Row> results = term_slopes(*prepared, *data_);
  const Row values = term_values_for_ratios(*prepared, table());
  for (std::size_t k = 0; k < size(); ++k) {
    for (const auto& [factor, other] : data_->directions[k].differences)
      add_to(results[k], factor, term_values(*predictor.prepared_for(other), other));
    results[k] = prepared->terms.slopes(std::move(results[k]), values);
  }
  return results;
}

double structure_function(const Table& table, const DisPoint& point, const DisSettings& settings) {
  return Predictor(table, {point}, settings).values(table).front();
}

}  // namespace partonflow
