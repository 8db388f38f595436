#pragma once

#include <vector>

#include "partonflow/table.hpp"

// The knots of a written set.
namespace partonflow::detail::inline sets::inline lhapdf {

inline constexpr double kLargestWrittenX = 0.99;  ///< The accuracy of a written set holds up to here.

struct KnotBlock {
  int nf = 0;
  std::vector<double> q;
};

struct SetKnots {
  std::vector<double> x;
  std::vector<KnotBlock> blocks;
};

/// Knots on which LHAPDF's interpolation follows a table to the accuracy. Those that are given are taken.
/// `zero_reach` is as in SetInfo.
SetKnots choose_knots(const Table& table, double accuracy, const std::vector<double>& x,
                      const std::vector<double>& q, double zero_reach);

/// The largest error of LHAPDF's interpolation on these knots.
double interpolation_error(const Table& table, const SetKnots& knots, double zero_reach);

}  // namespace partonflow::detail::inline sets::inline lhapdf
