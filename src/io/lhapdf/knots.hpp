#pragma once

#include <vector>

#include "partonflow/table.hpp"

namespace partonflow::detail {

struct KnotBlock {
  int nf = 0;
  std::vector<double> q;
};

struct SetKnots {
  std::vector<double> x;
  std::vector<KnotBlock> blocks;
  double error = 0;  ///< The largest of LHAPDF's interpolation, estimated.
};

inline constexpr double kInterpolationGoal = 1e-4;

/// Knots on which LHAPDF's interpolation follows a table to the goal, for x up to 0.7.
SetKnots choose_knots(const Table& table);

}  // namespace partonflow::detail
