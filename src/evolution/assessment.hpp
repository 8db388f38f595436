#pragma once

#include <vector>

#include "evolution/sweep.hpp"
#include "partonflow/options.hpp"

namespace partonflow::detail {

/// Where a result must be how accurate.
struct Demand {
  double accuracy = 0;
  double x_max = 0;
  std::vector<Point> points = {};  ///< If any, these alone.

  double u_min() const { return -std::log(x_max); }
};

/// A place that misses the accuracy, with the relative errors from the grid in x and from that in Q.
struct Excess {
  Index slab = 0;
  Index column = 0;
  Index piece = 0;
  double from_x = 0;
  double from_q = 0;
  double x = 0;
};

/// Estimates a result's errors, and holds them against a demand.
class Assessor {
 public:
  explicit Assessor(const Demand& demand) : demand_(demand) {}

  /// Fills in the table's errors and accuracy, from input i of the sweeps on the two grids. Errors already
  /// in the table, as from probing the input, are lower bounds.
  std::vector<Excess> assess(TableData& table, const Sweep& main, const Sweep& check, Index i);

 private:
  void inspect(TableData& table, Index s);
  void judge_slab(TableData& table, Index s, Columns start, Columns end);
  void judge_points(TableData& table);
  void record(TableData& table, const Excess& excess);

  const Demand& demand_;
  std::vector<Excess> excesses_;
  std::array<Buffer, 3> least_;  ///< Scales against the start's, the end's and the Q interpolation's error.
  Buffer floors_;
  Buffer unused_tail_;
  Buffer work_;
};

}  // namespace partonflow::detail
