#include "solver/table_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "partonflow/errors.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// Lets a limit that was rounded on its way, as by a square root, still count as inside.
constexpr double kSlack = 1e-13;

}  // namespace

std::pair<double, double> Layout::q_range() const {
  double low = std::numeric_limits<double>::infinity();
  double high = 0;
  for (const Slab& slab : route) {
    if (slab.coverage == Coverage::none) continue;
    const double other = slab.coverage == Coverage::all ? slab.q_from : slab.q_to;
    low = std::min({low, other, slab.q_to});
    high = std::max({high, other, slab.q_to});
  }
  return {low, high};
}

std::optional<Index> Layout::find_slab(double q, std::optional<int> stage) const {
  const int wanted = stage ? *stage : running->stage_at(q);
  for (const double slack : {0.0, kSlack}) {
    for (Index s = 0; s < std::ssize(route); ++s) {
      const Slab& slab = route[s];
      if ((slab.stage != wanted && (slack == 0 || stage)) || slab.coverage == Coverage::none) continue;
      const double other = slab.coverage == Coverage::all ? slab.q_from : slab.q_to;
      if (q >= std::min(other, slab.q_to) * (1 - slack) && q <= std::max(other, slab.q_to) * (1 + slack))
        return s;
    }
  }
  return std::nullopt;
}

Position Layout::position_in(Index slab, double q) const {
  return {slab, route[slab].degree == 0 ? 1 : route[slab].fraction(route[slab].clock.time(q))};
}

double Layout::u_of(double x) const {
  if (std::isnan(x) || x < x_min * (1 - kSlack) || x > 1) {
    throw RangeError(fmt::format(
        "x = {} is outside the table, which covers {} to 1{}", x, x_min,
        x >= kSmallestX && x < 1 ? "; evolve with a smaller x_min, if the input reaches that far" : ""));
  }
  return -std::log(x);
}

void TableData::reset(std::shared_ptr<const Layout> new_layout) {
  layout = std::move(new_layout);
  const Grid& grid = layout->grid();
  slabs.resize(layout->route.size());
  for (std::size_t s = 0; s < slabs.size(); ++s) {
    const Slab& slab = layout->route[s];
    slabs[s].values.resize(grid.stride() * layout->columns * slab.nodes());
    slabs[s].x_error.assign(layout->checked * grid.piece_count(), 0.0);
    slabs[s].q_error.resize(slab.degree > 0 ? layout->checked * grid.stride() : 0);
    slabs[s].input_errors.clear();
  }
  notices = {};
  start.columns.clear();
}

void TableData::keep_start(double q, int stage, Columns columns) {
  const Index stride = layout->grid().stride();
  start.q = q;
  start.stage = stage;
  start.columns.resize(layout->checked * stride);
  for (Index c = 0; c < layout->checked; ++c) std::copy_n(columns[c], stride, &start.columns[c * stride]);
}

void TableData::interpolate(const Position& position, double u, double* out) const {
  const Grid& grid = layout->grid();
  const Slab& slab = layout->route[position.slab];
  const Index p = grid.piece_at(u);
  const Piece& piece = grid.pieces()[p];
  const Index offset = grid.first_node(p) % kChunk;
  const Index panels = chunks_for(offset + piece.degree + 1);
  std::array<double, kMaxSlabNodes> in_q;
  std::array<double, kMaxSlabNodes + kChunk> in_x{};
  Chebyshev::of_degree(slab.degree).basis(position.fraction, in_q.data());
  piece.rule().basis(piece.fraction(u), &in_x[offset]);
  const SlabView values = view(position.slab);
  simd().contract({.values = values.chunk(grid.first_node(p) / kChunk),
                   .panels = panels,
                   .panel_size = values.panel_size(),
                   .columns = layout->checked,
                   .nodes = slab.nodes(),
                   .node_weights = in_q.data(),
                   .lane_weights = in_x.data(),
                   .out = out});
}

Buffer TableData::columns_at(const Position& position) const {
  const Grid& grid = layout->grid();
  const Slab& slab = layout->route[position.slab];
  std::array<double, kMaxSlabNodes> in_q;
  Chebyshev::of_degree(slab.degree).basis(position.fraction, in_q.data());
  Buffer result(layout->checked * grid.stride());
  const SlabView values = view(position.slab);
  for (Index panel = 0; panel < grid.panels(); ++panel) {
    multiply({.depth = slab.nodes(),
              .chunks = layout->checked,
              .left = in_q.data(),
              .right = values.chunk(panel),
              .right_row = kChunk,
              .right_chunk = values.column_size(),
              .out = &result[panel * kChunk],
              .out_chunk = grid.stride()});
  }
  return result;
}

double TableData::x_error(const Position& position, Index column, Index piece) const {
  return between_ends(*layout, position, [&](Index slab) { return x_errors(slab)[column][piece]; });
}

bool TableData::is_from_probes(Index slab, Index column, Index piece) const {
  const SlabValues& values = slabs[slab];
  if (values.differences.empty()) return true;
  return slab == 0 &&
         x_errors(slab)[column][piece] >
             3 * layout->safety *
                 layout->grids->differences_in(values.differences, layout->checked, piece).largest(column);
}

double TableData::x_error_near(Index slab, Index column, Index piece, Index node) const {
  if (is_from_probes(slab, column, piece)) return x_errors(slab)[column][piece];
  return layout->safety *
         layout->grids->differences_in(slabs[slab].differences, layout->checked, piece, node).largest(column);
}

double TableData::x_error_near(const Position& position, Index column, const Cell& cell) const {
  if (!has_input_errors()) return x_error(position, column, cell.piece);
  return between_ends(*layout, position,
                      [&](Index slab) { return x_error_near(slab, column, cell.piece, cell.node); });
}

double TableData::q_error(const Position& position, Index column, const Cell& cell) const {
  const Slab& slab = layout->route[position.slab];
  if (slab.degree == 0) return 0;
  const double* errors = q_errors(position.slab)[column];
  return q_error_share(slab, position.fraction) * std::max(errors[cell.node - 1], errors[cell.node]);
}

double TableData::input_error_at(Index slab, Index column, Index node) const {
  return std::max(std::abs(input_errors(slab, 0)[column][node]),
                  std::abs(input_errors(slab, 1)[column][node]));
}

double TableData::input_error(const Position& position, Index column, const Cell& cell) const {
  if (!has_input_errors()) return 0;
  return between_ends(*layout, position, [&](Index slab) {
    return std::max(input_error_at(slab, column, cell.node - 1), input_error_at(slab, column, cell.node));
  });
}

double TableData::error(const Position& position, Index column, double u, double value) const {
  if (u == 0) return 0;
  const Cell cell(layout->grid(), u);
  return total_error(x_error_near(position, column, cell) + q_error(position, column, cell) +
                         kQuadratureError * std::abs(value),
                     input_error(position, column, cell));
}

Cell::Cell(const Grid& grid, double u) : piece(grid.piece_at(u)), node(node_after(grid, u)) {}

Index node_after(const Grid& grid, double u) {
  return std::upper_bound(grid.u().begin() + 1, grid.u().end() - 1, u) - grid.u().begin();
}

}  // namespace partonflow::detail::inline solver
