#include "evolution/assessment.hpp"

#include <algorithm>

namespace partonflow::detail {
namespace {

/// The error in Q is twice the first Chebyshev coefficient left out, which is well below the last one kept.
constexpr double kShareOfLastCoefficient = 0.6;
constexpr double kUsualFall = 0.08;

struct SlabWeights {
  std::vector<double> tail = {0, 0};
  std::vector<Index> scale_nodes = {0};
  std::vector<double> scale = {1, 1};
};

SlabWeights make_weights(int degree) {
  const Chebyshev& rule = Chebyshev::of_degree(degree);
  SlabWeights weights{{}, {}, {}};
  for (int j = 0; j <= degree; ++j) {
    const double last =
        kShareOfLastCoefficient * (j % 2 == 0 ? 1 : -1) * (j == 0 || j == degree ? 0.5 : 1) / degree;
    // The coefficient before it stands in where the last one happens to vanish.
    weights.tail.insert(weights.tail.end(),
                        {last, degree > 3 ? kUsualFall * 2 * last * (2 * rule.nodes[j] - 1) : 0});
  }
  // Sizes and signs change slowly, so every third node shows them.
  const int gaps = std::min(degree, std::max(3, degree / 3));
  for (int k = 0; k <= gaps; ++k) {
    const int j = k * degree / gaps;
    // A change of sign shows at the node after it, so the start's share is that of the node before.
    weights.scale.push_back(k == 0 ? 1 : 1 / start_share(rule.nodes[weights.scale_nodes.back()]));
    weights.scale.push_back(1 / (end_share(rule.nodes[j]) + 1e-30));
    weights.scale_nodes.push_back(j);
  }
  return weights;
}

const SlabWeights& weights_for(int degree) {
  static const auto all = [] {
    std::array<SlabWeights, kMaxDegree + 1> weights;
    for (int n = 1; n <= kMaxDegree; ++n) weights[n] = make_weights(n);
    return weights;
  }();
  return all[degree];
}

double relative(double error, double scale) { return error / (scale + 1e-250); }

}  // namespace

std::vector<Excess> Assessor::assess(TableData& table, const Sweep& main, const Sweep& check, Index i) {
  const Layout& layout = *table.layout;
  excesses_.clear();
  table.accuracy = 0;
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    std::vector<double>& x_error = table.slabs[s].x_error;
    layout.grids->compare(main.end(s, i), check.end(s, i), layout.checked, x_error.data(), work_);
    for (double& error : x_error) error *= layout.safety;
    if (slab.coverage == Coverage::none) continue;
    inspect(table, s);
    if (demand_.points.empty()) judge_slab(table, s, main.end(slab.parent, i), main.end(s, i));
  }
  judge_points(table);
  return std::move(excesses_);
}

void Assessor::record(TableData& table, const Excess& excess) {
  const double total = excess.from_x + excess.from_q;
  table.accuracy = std::max(table.accuracy, total);
  if (total > demand_.accuracy) excesses_.push_back(excess);
}

void Assessor::inspect(TableData& table, Index s) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  const Slab& slab = layout.route[s];
  const Index nodes = slab.nodes();
  const SlabWeights& weights = weights_for(slab.degree);
  for (Buffer& least : least_) least.resize(layout.checked * grid.stride());
  floors_.resize(2 * grid.stride());
  unused_tail_.resize(layout.checked * grid.stride());
  double* tail = slab.degree > 0 ? table.slabs[s].q_error.data() : unused_tail_.data();
  for (Index i = 0; i < grid.stride(); i += kChunk) {
    simd().inspect({.values = &table.slabs[s].values[i * layout.columns * nodes],
                    .columns = layout.checked,
                    .nodes = nodes,
                    .floor = kFloor,
                    .tail_weights = weights.tail.data(),
                    .scale_nodes = weights.scale_nodes,
                    .scale_weights = weights.scale.data(),
                    .out_row = grid.stride(),
                    .tail = tail + i,
                    .least = {&least_[0][i], &least_[1][i], &least_[2][i]},
                    .floors = &floors_[i]});
  }
}

void Assessor::judge_slab(TableData& table, Index s, Columns start, Columns end) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  const bool has_extent = layout.route[s].degree > 0;
  const Index stride = grid.stride();
  const Index pieces = grid.piece_count();
  const double* start_errors = table.slabs[layout.route[s].parent].x_error.data();
  const double* end_errors = table.slabs[s].x_error.data();
  std::array<double, 3 * kMostColumns> found;
  for (Index p = grid.piece_at(demand_.u_min()); p < pieces; ++p) {
    simd().judge(
        {.columns = layout.checked,
         .first = grid.first_node(p),
         .count = grid.pieces()[p].degree + 1,
         .ends = {start, end},
         .least = {{least_[0].data(), stride}, {least_[1].data(), stride}, {least_[2].data(), stride}},
         .tail = {has_extent ? table.slabs[s].q_error.data() : unused_tail_.data(), stride},
         .floors = {floors_.data(), stride},
         .out = found.data()});
    const double x = std::exp(-grid.pieces()[p].from);
    for (Index c = 0; c < layout.checked; ++c) {
      const double from_start = has_extent ? relative(start_errors[c * pieces + p], found[3 * c]) : 0;
      const double from_end = relative(end_errors[c * pieces + p], found[3 * c + 1]);
      record(table, {s, c, p, from_start + from_end, found[3 * c + 2], x});
    }
  }
}

void Assessor::judge_points(TableData& table) {
  const Layout& layout = *table.layout;
  std::vector<double> values(demand_.points.empty() ? 0 : layout.checked);
  for (const Point& point : demand_.points) {
    if (point.x == 1) continue;
    const Position position = layout.position_of(point.q);
    const double u = layout.u_of(point.x);
    const Index piece = layout.grid().piece_at(u);
    table.interpolate(position, u, 0, layout.checked, values.data());
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    for (Index c = 0; c < layout.checked; ++c) {
      const double scale = std::max(std::abs(values[c]), kFloor * largest);
      record(table, {position.slab, c, piece, relative(table.x_error(position, c, piece), scale),
                     relative(table.q_error(position, c, u), scale), point.x});
    }
  }
}

}  // namespace partonflow::detail
