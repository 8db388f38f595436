#pragma once

#include <vector>

#include "solver/demand.hpp"

#include "solver/sweep.hpp"

namespace partonflow::detail::inline solver {

/// A place that misses the accuracy, with the relative errors from the grid in x and from that in Q.
struct Excess {
  Index slab = 0;
  Index column = 0;
  Index piece = 0;
  double from_x = 0;
  double from_q = 0;
  double x = 0;
};

/// The values at a slab's end on the main grid and on the finer one.
using SlabEnds = std::function<std::pair<Columns, Columns>(Index slab)>;

/// That of interpolating between these values at a slab's nodes.
double interpolation_error(std::span<const double> values);

/// Estimates a result's errors, and holds them against a demand.
class Assessor {
 public:
  explicit Assessor(const Demand& demand) : demand_(demand) {}

  /// Fills in the table's errors and accuracy, from input i of the sweeps on the two grids. Errors already
  /// in the table, as from probing the input, are lower bounds.
  std::vector<Excess> assess(TableData& table, const Sweep& main, const Sweep& check, Index i) {
    return assess(table, [&](Index s) { return std::pair{main.end(s, i), check.end(s, i)}; });
  }
  std::vector<Excess> assess(TableData& table, const SlabEnds& ends);
  /// Where the last table assessed is worse than it tolerates, mostly through its input. Empty if nowhere.
  const std::optional<Spoilage>& spoilage() const { return spoilage_; }

 private:
  /// Finds the accuracy for the floor in the table's scope.
  void judge_all_nodes(TableData& table, const SlabEnds& ends);
  void inspect(TableData& table, Index s);
  void judge_slab(TableData& table, Index s, Columns start, Columns end);
  void judge_points(TableData& table);
  /// For an input with errors. They vary within a piece, so the accuracy is taken node by node.
  void judge_nodes(TableData& table, Index s, Columns start, Columns end);
  void judge_nodes(TableData& table, Index s, Index c, Index p, Columns start, Columns end);
  bool is_noise(const TableData& table, const Position& position, Index c, Index p) const;
  void note_total(TableData& table, double solver, double input, bool is_noise, double x);
  void note_solver(TableData& table, Excess excess, bool is_noise);

  const Demand& demand_;
  std::vector<Excess> excesses_;
  LeastScales<Buffer> least_;  ///< Of the slab last inspected: [checked column][node in x]
  Buffer floors_;              ///< [start, end][node in x]
  Buffer unused_tail_;
  std::optional<Spoilage> spoilage_;
};

}  // namespace partonflow::detail::inline solver
