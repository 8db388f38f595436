#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "evolution/grid_pair.hpp"
#include "evolution/route.hpp"

namespace partonflow::detail {

/// The scale of a value is never less than this share of the largest column at its point.
inline constexpr double kFloor = 1e-4;

/// A place in Q: a slab, and how far along it.
struct Position {
  Index slab = 0;
  double fraction = 1;
};

/// What all results of one theory on one discretisation share.
struct Layout {
  Theory theory;
  Coupling coupling;
  std::shared_ptr<const GridPair> grids;
  Route route;
  Index columns = 0;
  Index checked = 0;
  double x_min = 0;
  double safety = 0;  ///< The error estimate over the difference between the two grids.

  const Grid& grid() const { return grids->main().grid(); }
  /// The lowest and the highest Q covered.
  std::pair<double, double> q_range() const;
  /// The slab that covers a scale. Throws RangeError if none does.
  Index slab_at(const Scale& scale) const;
  Position position_of(const Scale& scale) const;
  /// u = ln(1/x). Throws RangeError outside the grid.
  double u_of(double x) const;
};

struct SlabValues {
  Buffer values;                ///< [panel][column][node in Q][node in the panel]
  std::vector<double> x_error;  ///< At the slab's end: [checked column][piece]
  Buffer q_error;               ///< Of the interpolation in Q: [checked column][node in x]
};

struct TableData {
  std::shared_ptr<const Layout> layout;
  std::vector<SlabValues> slabs;
  double accuracy = 0;
  std::vector<std::string> warnings;
  bool is_proton = true;
  int mass_number = 1;

  /// Sizes the buffers for a layout; they keep their memory from an earlier use.
  void reset(std::shared_ptr<const Layout> new_layout);

  double node_value(Index slab, Index column, Index q_node, Index x_node) const;
  /// `count` columns from `first` on, at one point.
  void interpolate(const Position& position, double u, Index first, Index count, double* out) const;
  /// The checked columns at every x node, as [column][node].
  Buffer columns_at(const Position& position) const;
  /// Their error estimates.
  Buffer errors_at(const Position& position) const;

  /// The parts of the error estimate of one column.
  double x_error(const Position& position, Index column, Index piece) const;
  double q_error(const Position& position, Index column, double u) const;
  double error(const Position& position, Index column, double u, double value) const;
};

/// The shares of the errors at a slab's start and end in the error between them. An error can grow
/// fastest at first, so the second rises faster than a straight line.
inline double start_share(double fraction) { return 1 - fraction; }
inline double end_share(double fraction) { return fraction * (2 - fraction); }

}  // namespace partonflow::detail
