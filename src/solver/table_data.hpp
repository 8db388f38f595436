#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "settings/notices.hpp"
#include "solver/demand.hpp"
#include "solver/grid_pair.hpp"
#include "solver/model.hpp"

namespace partonflow::detail::inline solver {

/// The input's errors are evolved twice: with one sign throughout, and with signs that alternate in x.
inline constexpr Index kErrorPatterns = 2;

/// A place in Q: a slab, and how far along it.
struct Position {
  Index slab = 0;
  double fraction = 1;
};

/// A place in x: its piece, and the node that follows it.
struct Cell {
  Cell(const Grid& grid, double u);

  Index piece;
  Index node;
};

/// What all results of one model on one discretisation share.
struct Layout {
  std::shared_ptr<const Running> running;
  std::shared_ptr<const GridPair> grids;
  Route route;
  Index columns = 0;
  Index checked = 0;
  double x_min = 0;
  double safety = 0;  ///< The error estimate over the difference between the two grids.

  const Grid& grid() const { return grids->main().grid(); }
  /// The lowest and the highest Q covered.
  std::pair<double, double> q_range() const;
  /// The slab that covers a scale, if one does.
  std::optional<Index> find_slab(double q, std::optional<int> stage = {}) const;
  Position position_in(Index slab, double q) const;
  /// For a scale that the route was planned for.
  Position position_at(double q) const { return position_in(find_slab(q).value(), q); }
  /// u = ln(1/x). Throws RangeError outside the grid.
  double u_of(double x) const;
};

/// A slab's values, which lie as [panel of x nodes][column][node in Q][x node in the panel].
template <class Number>
struct SlabView {
  Number* values = nullptr;
  Index columns = 0;
  Index q_nodes = 0;

  Index column_size() const { return q_nodes * kChunk; }
  Index panel_size() const { return columns * column_size(); }
  Number* chunk(Index panel, Index column = 0, Index q_node = 0) const {
    return values + panel * panel_size() + column * column_size() + q_node * kChunk;
  }
  Number& at(Index column, Index q_node, Index x_node) const {
    return chunk(x_node / kChunk, column, q_node)[x_node % kChunk];
  }
};

struct SlabValues {
  Buffer values;                ///< As in SlabView.
  std::vector<double> x_error;  ///< At the slab's end: [checked column][piece]
  Buffer q_error;               ///< Of the interpolation in Q: [checked column][node in x]
  /// Between the two grids at the slab's end, as GridPair lays them out. Empty in a table of format 1.
  Buffer differences;
  /// The input's errors at the slab's end: [pattern][checked column][node in x]. Empty for an exact input.
  Buffer input_errors;
};

/// What a result keeps of its input. The solver does not read it.
struct Provenance {
  bool is_proton = true;
  int mass_number = 1;
  // The fields from here on are not stored.
  std::vector<std::filesystem::path> files = {};
  std::optional<int> protons = {};
  double relative_error = 0;  ///< TableData::accuracy includes it, but TableData::error does not.
};

/// The input of a result, which may lie outside the scales that the result covers.
struct StartValues {
  double q = 0;
  int stage = 0;
  Buffer columns;  ///< [checked column][node in x]
};

struct TableData {
  std::shared_ptr<const Layout> layout;
  std::vector<SlabValues> slabs;
  double accuracy = 0;
  Notices notices;

  AccuracyScope scope = {};
  /// As in AccuracyGoal.
  double tolerated = 0;
  bool is_asked = true;
  double solver_accuracy = 0;  ///< Without the input's errors. Not stored.
  Provenance input = {};
  StartValues start = {};  ///< Not stored, so a table that was loaded has no columns here.

  /// Sizes the buffers for a layout; they keep their memory from an earlier use.
  void reset(std::shared_ptr<const Layout> new_layout);
  void keep_start(double q, int stage, Columns columns);

  SlabView<double> view(Index slab) {
    return {slabs[slab].values.data(), layout->columns, layout->route[slab].nodes()};
  }
  SlabView<const double> view(Index slab) const {
    return {slabs[slab].values.data(), layout->columns, layout->route[slab].nodes()};
  }
  Columns x_errors(Index slab) const { return {slabs[slab].x_error.data(), layout->grid().piece_count()}; }
  Columns q_errors(Index slab) const { return {slabs[slab].q_error.data(), layout->grid().stride()}; }
  Columns input_errors(Index slab, Index pattern) const {
    const Index stride = layout->grid().stride();
    return {&slabs[slab].input_errors[pattern * layout->checked * stride], stride};
  }

  /// The checked columns at one point.
  void interpolate(const Position& position, double u, double* out) const;
  /// The checked columns at every x node, as [column][node].
  Buffer columns_at(const Position& position) const;

  /// The parts of the error estimate of one column.
  double x_error(const Position& position, Index column, Index piece) const;
  /// Noise is as uneven as the values are, so for an input with errors this looks only near the cell.
  double x_error_near(const Position& position, Index column, const Cell& cell) const;
  double x_error_near(Index slab, Index column, Index piece, Index node) const;
  /// True if probes of the input have found much more in a piece than the finer grid has.
  bool is_from_probes(Index slab, Index column, Index piece) const;
  double q_error(const Position& position, Index column, const Cell& cell) const;
  double input_error(const Position& position, Index column, const Cell& cell) const;
  double error(const Position& position, Index column, double u, double value) const;
  bool has_input_errors() const { return !slabs.front().input_errors.empty(); }
  /// At a slab's end, the largest of the patterns.
  double input_error_at(Index slab, Index column, Index node) const;
};

/// Both grids share some of the error of the kernels' quadrature, so their difference misses that.
inline constexpr double kQuadratureError = 2e-10;

/// The solver's and the input's errors together. The grids' difference sees the input's noise too, so a sum
/// would count that twice.
inline double total_error(double solver, double input) {
  return input == 0 ? solver : std::hypot(solver, input);
}

/// An interpolant in Q is exact at its ends; this is the share of its error that holds between them.
inline double q_error_share(const Slab& slab, double fraction) {
  return std::min(1.0, 4.0 * slab.degree * std::min(fraction, 1 - fraction));
}

/// The node that follows u; with the one before it, they enclose u.
Index node_after(const Grid& grid, double u);

/// The shares of the errors at a slab's start and end in the error between them. An error can grow
/// fastest at first, so the second rises faster than a straight line.
inline double start_share(double fraction) { return 1 - fraction; }
inline double end_share(double fraction) { return fraction * (2 - fraction); }

/// An error within a slab, from `at_end(slab)`.
template <class AtEnd>
double between_ends(const Layout& layout, const Position& position, AtEnd at_end) {
  const double from_start = position.fraction < 1 ? at_end(layout.route[position.slab].parent) : 0;
  return start_share(position.fraction) * from_start + end_share(position.fraction) * at_end(position.slab);
}

}  // namespace partonflow::detail::inline solver
