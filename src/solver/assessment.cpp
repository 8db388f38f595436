#include "solver/assessment.hpp"

#include <algorithm>

namespace partonflow::detail::inline solver {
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

double interpolation_error(std::span<const double> values) {
  const std::vector<double>& weights = weights_for(static_cast<int>(values.size()) - 1).tail;
  std::array<double, 2> tails{};
  for (std::size_t j = 0; j < values.size(); ++j) {
    for (std::size_t k = 0; k < 2; ++k) tails[k] += weights[2 * j + k] * values[j];
  }
  return std::max(std::abs(tails[0]), std::abs(tails[1]));
}

std::vector<Excess> Assessor::assess(TableData& table, const SlabEnds& ends) {
  const Layout& layout = *table.layout;
  excesses_.clear();
  spoilage_.reset();
  table.accuracy = table.solver_accuracy = 0;
  table.scope = {demand_.goal.floor};
  if (demand_.points.empty())
    table.scope = {demand_.goal.floor, std::max(demand_.goal.x_from, layout.x_min),
                   std::min(demand_.goal.x_to, demand_.x_max)};
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    std::vector<double>& x_error = table.slabs[s].x_error;
    const auto [main, check] = ends(s);
    layout.grids->compare(main, check, layout.checked, x_error.data(), table.slabs[s].differences);
    for (double& error : x_error) error *= layout.safety;
    if (slab.coverage == Coverage::none) continue;
    inspect(table, s);
    if (demand_.points.empty()) judge_slab(table, s, ends(slab.parent).first, main);
  }
  judge_points(table);
  while (demand_.goal.raises_floor_above && table.has_input_errors() &&
         table.accuracy > *demand_.goal.raises_floor_above && table.scope.floor < 0.5) {
    table.scope.floor = table.scope.floor < 0.05 ? 0.1 : 1;
    judge_all_nodes(table, ends);
  }
  return std::move(excesses_);
}

void Assessor::judge_all_nodes(TableData& table, const SlabEnds& ends) {
  const Route& route = table.layout->route;
  spoilage_.reset();
  table.accuracy = 0;
  for (Index s = 0; s < std::ssize(route); ++s) {
    if (route[s].coverage == Coverage::none) continue;
    inspect(table, s);
    judge_nodes(table, s, ends(route[s].parent).first, ends(s).first);
  }
}

void Assessor::judge_nodes(TableData& table, Index s, Columns start, Columns end) {
  for (Index c = 0; c < table.layout->checked; ++c) {
    for (Index p = 0; p < table.layout->grid().piece_count(); ++p) judge_nodes(table, s, c, p, start, end);
  }
}

void Assessor::note_solver(TableData& table, Excess excess, bool is_noise) {
  if (is_noise) excess.from_x = 0;
  table.solver_accuracy = std::max(table.solver_accuracy, excess.from_x + excess.from_q);
  if (excess.from_x + excess.from_q > demand_.accuracy) excesses_.push_back(excess);
}

void Assessor::note_total(TableData& table, double solver, double input, bool is_noise, double x) {
  const double total = total_error(solver, input);
  table.accuracy = std::max(table.accuracy, total);
  if (total <= table.tolerated || (input < solver / 2 && !is_noise)) return;
  if (!spoilage_) spoilage_ = {x, x, table.tolerated};
  spoilage_->x_from = std::min(spoilage_->x_from, x);
  spoilage_->x_to = std::max(spoilage_->x_to, x);
}

bool Assessor::is_noise(const TableData& table, const Position& position, Index c, Index p) const {
  if (!table.has_input_errors()) return false;
  const Grid& grid = table.layout->grid();
  const double input = between_ends(*table.layout, position, [&](Index slab) {
    double largest = 0;
    for (Index i = grid.first_node(p); i <= grid.first_node(p + 1); ++i)
      largest = std::max(largest, table.input_error_at(slab, c, i));
    return largest;
  });
  return table.x_error(position, c, p) < demand_.goal.noise_allowance * input;
}

void Assessor::judge_nodes(TableData& table, Index s, Index c, Index p, Columns start, Columns end) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  const Index stride = grid.stride();
  struct End {
    Index slab;
    const double* values;
    const double* least;
    const double* floors;
  };
  const std::array ends = {
      End{layout.route[s].parent, start[c], &least_.for_start[c * stride], floors_.data()},
      End{s, end[c], &least_.for_end[c * stride], &floors_[stride]}};
  const bool has_extent = layout.route[s].degree > 0;
  const bool is_noisy = is_noise(table, {s, has_extent ? 0.5 : 1}, c, p);
  const Index first = std::max(grid.first_node(p) + 1, node_after(grid, -std::log(*table.scope.x_max)));
  const Index last = std::min(grid.first_node(p + 1), node_after(grid, -std::log(*table.scope.x_min)));
  for (Index i = first; i <= last; ++i) {
    double solver = 0;
    double input = 0;
    for (const End& at : std::span(ends).last(has_extent ? 2 : 1)) {
      const bool changes_sign = at.values[i - 1] * at.values[i] < 0;
      const double scale =
          std::min({at.least[i - 1], at.least[i], changes_sign ? at.floors[i] : at.least[i]});
      solver += relative(table.x_error_near(at.slab, c, p, i), scale);
      input += relative(
          std::max(table.input_error_at(at.slab, c, i - 1), table.input_error_at(at.slab, c, i)), scale);
    }
    for (const Index node : {i - 1, i}) {
      if (has_extent)
        solver += relative(table.q_errors(s)[c][node], least_.for_interpolation[c * stride + node]) / 2;
    }
    if (solver + input > std::min(table.accuracy, table.tolerated))
      note_total(table, solver, input, is_noisy, std::exp(-grid.u()[i]));
  }
}

void Assessor::inspect(TableData& table, Index s) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  const Slab& slab = layout.route[s];
  const Index nodes = slab.nodes();
  const SlabWeights& weights = weights_for(slab.degree);
  for (Buffer* least : {&least_.for_start, &least_.for_end, &least_.for_interpolation})
    least->resize(layout.checked * grid.stride());
  floors_.resize(2 * grid.stride());
  unused_tail_.resize(layout.checked * grid.stride());
  double* tail = slab.degree > 0 ? table.slabs[s].q_error.data() : unused_tail_.data();
  for (Index i = 0; i < grid.stride(); i += kChunk) {
    simd().inspect({.values = table.view(s).chunk(i / kChunk),
                    .columns = layout.checked,
                    .nodes = nodes,
                    .floor = table.scope.floor,
                    .tail_weights = weights.tail.data(),
                    .scale_nodes = weights.scale_nodes,
                    .scale_weights = weights.scale.data(),
                    .out_row = grid.stride(),
                    .tail = tail + i,
                    .least = {&least_.for_start[i], &least_.for_end[i], &least_.for_interpolation[i]},
                    .floors = &floors_[i]});
  }
}

void Assessor::judge_slab(TableData& table, Index s, Columns start, Columns end) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  const bool has_extent = layout.route[s].degree > 0;
  const Index stride = grid.stride();
  const Index pieces = grid.piece_count();
  const Columns start_errors = table.x_errors(layout.route[s].parent);
  const Columns end_errors = table.x_errors(s);
  std::array<Finding, kMostColumns> found;
  for (Index p = grid.piece_at(demand_.u_min()); p < pieces; ++p) {
    simd().judge({.columns = layout.checked,
                  .first = grid.first_node(p),
                  .count = grid.pieces()[p].degree + 1,
                  .start = start,
                  .end = end,
                  .least = {{least_.for_start.data(), stride},
                            {least_.for_end.data(), stride},
                            {least_.for_interpolation.data(), stride}},
                  .tail = {has_extent ? table.slabs[s].q_error.data() : unused_tail_.data(), stride},
                  .floors = {floors_.data(), stride},
                  .out = found.data()});
    const double x = std::exp(-grid.pieces()[p].from);
    for (Index c = 0; c < layout.checked; ++c) {
      const double from_start = has_extent ? relative(start_errors[c][p], found[c].scale_for_start) : 0;
      const double from_end = relative(end_errors[c][p], found[c].scale_for_end);
      note_solver(table, {s, c, p, from_start + from_end, found[c].relative_tail, x},
                  is_noise(table, {s, has_extent ? 0.5 : 1}, c, p));
    }
  }
  if (table.has_input_errors()) {
    judge_nodes(table, s, start, end);
  } else {
    table.accuracy = table.solver_accuracy;
  }
}

void Assessor::judge_points(TableData& table) {
  const Layout& layout = *table.layout;
  std::vector<double> values(demand_.points.empty() ? 0 : layout.checked);
  for (const Point& point : demand_.points) {
    if (point.x == 1) continue;
    const Position position = layout.position_at(point.q);
    const double u = layout.u_of(point.x);
    const Cell cell(layout.grid(), u);
    table.interpolate(position, u, values.data());
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    for (Index c = 0; c < layout.checked; ++c) {
      const double scale = std::max(std::abs(values[c]), demand_.goal.floor * largest);
      const double from_x = relative(table.x_error_near(position, c, cell), scale);
      const double from_q = relative(table.q_error(position, c, cell), scale);
      const double from_input = relative(table.input_error(position, c, cell), scale);
      // Most values change nothing, whether their error is noise or not.
      if (from_x + from_q <= std::min(table.solver_accuracy, demand_.accuracy) &&
          from_x + from_q + from_input <= std::min(table.accuracy, table.tolerated))
        continue;
      const bool is_noisy = is_noise(table, position, c, cell.piece);
      note_solver(table, {position.slab, c, cell.piece, from_x, from_q, point.x}, is_noisy);
      note_total(table, from_x + from_q, from_input, is_noisy, point.x);
    }
  }
}

}  // namespace partonflow::detail::inline solver
