#include <algorithm>
#include <map>

#include "dis/point_weights.hpp"
#include "partonflow/errors.hpp"

namespace partonflow {
namespace detail {

/// The points at one scale.
struct ScaleGroup {
  double mu_f = 0;
  std::vector<std::size_t> points;  ///< By falling x.
  /// Flavours with equal weights are summed first. -1 for one that plays no part.
  std::array<int, kFlavourCount> class_of{};
  Index classes = 0;
  std::vector<Index> depths;  ///< For each chunk of points.
  Buffer weights;             ///< [chunk of points][x node][class][point in the chunk]
};

struct PreparedPoints {
  std::vector<DisPoint> points;
  DisSettings settings;
  std::shared_ptr<const Layout> layout;
  std::vector<ScaleGroup> groups;
};

namespace {

/// Returns a flavour of each class.
std::vector<Index> find_classes(ScaleGroup& group, const std::vector<Buffer>& weights, Index stride) {
  std::vector<Index> examples;
  const auto row = [&](const Buffer& all, Index f) { return std::span(all).subspan(f * stride, stride); };
  for (Index f = 0; f < kFlavourCount; ++f) {
    const bool is_idle = std::ranges::all_of(weights, [&](const Buffer& all) {
      return std::ranges::all_of(row(all, f), [](double weight) { return weight == 0; });
    });
    const auto twin = std::ranges::find_if(examples, [&](Index other) {
      return std::ranges::all_of(
          weights, [&](const Buffer& all) { return std::ranges::equal(row(all, f), row(all, other)); });
    });
    group.class_of[f] = is_idle ? -1 : static_cast<int>(twin - examples.begin());
    if (!is_idle && twin == examples.end()) examples.push_back(f);
  }
  group.classes = std::ssize(examples);
  return examples;
}

void pack(ScaleGroup& group, const std::vector<Buffer>& weights, Index stride) {
  const std::vector<Index> examples = find_classes(group, weights, stride);
  for (Index first = 0; first < std::ssize(weights); first += kChunk) {
    const auto chunk = std::span(weights).subspan(first, std::min(kChunk, std::ssize(weights) - first));
    Index nodes = 0;
    for (const Buffer& all : chunk) {
      for (Index i = 0; i < std::ssize(all); ++i)
        nodes = all[i] != 0 ? std::max(nodes, i % stride + 1) : nodes;
    }
    group.depths.push_back(nodes * group.classes);
    for (Index i = 0; i < nodes; ++i) {
      for (const Index f : examples) {
        for (Index k = 0; k < kChunk; ++k)
          group.weights.push_back(k < std::ssize(chunk) ? chunk[k][f * stride + i] : 0);
      }
    }
  }
}

std::shared_ptr<const PreparedPoints> prepare(const Table& table, std::vector<DisPoint> points,
                                              const DisSettings& settings) {
  constexpr std::size_t kMostInGroup = 512;
  validate(settings);
  auto prepared =
      std::make_shared<PreparedPoints>(PreparedPoints{std::move(points), settings, table.data().layout, {}});
  const PointWeights weigher(*prepared->layout, settings);
  std::map<double, std::vector<std::size_t>> by_scale;
  for (std::size_t i = 0; i < prepared->points.size(); ++i) {
    const DisPoint& point = prepared->points[i];
    prepared->layout->u_of(point.x);
    prepared->layout->slab_at(factorisation_scale(point.q, settings));
    by_scale[point.q].push_back(i);
  }
  for (auto& [q, members] : by_scale) {
    std::ranges::stable_sort(members, std::greater{}, [&](std::size_t i) { return prepared->points[i].x; });
    for (std::size_t first = 0; first < members.size(); first += kMostInGroup) {
      const auto part = std::span(members).subspan(first, std::min(kMostInGroup, members.size() - first));
      ScaleGroup group{factorisation_scale(q, settings), {part.begin(), part.end()}};
      std::vector<Buffer> weights;
      for (const std::size_t i : part) weights.push_back(weigher.weights(prepared->points[i]));
      pack(group, weights, prepared->layout->grid().stride());
      prepared->groups.push_back(std::move(group));
    }
  }
  return prepared;
}

/// Contracts a group's weights with columns [flavour][x node].
void contract(const ScaleGroup& group, const Buffer& weights, const Buffer& columns,
              std::vector<double>& results) {
  const Index stride = std::ssize(columns) / kFlavourCount;
  const Index nodes = group.classes == 0 ? 0 : std::ranges::max(group.depths) / group.classes;
  Buffer sums(nodes * group.classes, 0.0);
  for (Index f = 0; f < kFlavourCount; ++f) {
    const Index slot = group.class_of[f];
    for (Index i = 0; slot >= 0 && i < nodes; ++i) sums[i * group.classes + slot] += columns[f * stride + i];
  }
  Buffer values(padded(std::ssize(group.points)));
  simd().multiply_panels(
      {.chunks = 1, .left = sums.data(), .right = weights.data(), .right_row = kChunk, .out = values.data()},
      group.depths);
  for (std::size_t k = 0; k < group.points.size(); ++k) results[group.points[k]] = values[k];
}

}  // namespace
}  // namespace detail

Predictor::Predictor(const Table& example, std::vector<DisPoint> points, const DisSettings& settings)
    : prepared_(detail::prepare(example, std::move(points), settings)) {
  prepared_for(example);
}

std::shared_ptr<const detail::PreparedPoints> Predictor::prepared_for(const Table& table) const {
  if (prepared_->settings.target && !table.data().is_proton) {
    throw InputError(
        "a target is made from a proton by isospin, but this input is no proton; leave the target out "
        "to use it as it stands",
        "structure_functions.target");
  }
  const detail::Layout& ours = *prepared_->layout;
  const detail::Layout& theirs = *table.data().layout;
  if (ours.theory == theirs.theory && ours.grid().pieces() == theirs.grid().pieces()) return prepared_;
  return detail::prepare(table, prepared_->points, prepared_->settings);
}

std::vector<double> Predictor::values(const Table& table) const {
  const auto prepared = prepared_for(table);
  const detail::TableData& data = table.data();
  std::vector<double> results(prepared->points.size());
  for (const detail::ScaleGroup& group : prepared->groups) {
    detail::contract(group, group.weights, data.columns_at(data.layout->position_of(group.mu_f)), results);
  }
  return results;
}

std::vector<double> Predictor::errors(const Table& table) const {
  const auto prepared = prepared_for(table);
  const detail::TableData& data = table.data();
  std::vector<double> results(prepared->points.size());
  for (const detail::ScaleGroup& group : prepared->groups) {
    detail::Buffer sizes = group.weights;
    for (double& weight : sizes) weight = std::abs(weight);
    detail::contract(group, sizes, data.errors_at(data.layout->position_of(group.mu_f)), results);
  }
  return results;
}

double structure_function(const Table& table, const DisPoint& point, const DisSettings& settings) {
  return Predictor(table, {point}, settings).values(table).front();
}

}  // namespace partonflow
