#pragma once

#include <vector>

#include "numerics/grid.hpp"

namespace partonflow::detail::inline numerics {

/// Nodes and weights, built up panel by panel.
struct Quadrature {
  std::vector<double> nodes;
  std::vector<double> weights;

  void clear();
  /// Gauss-Legendre with 10, 15 or 20 points.
  void add_gauss(double from, double to, int points);
  /// Tanh-sinh on [0, to], for powers of a logarithm at 0.
  void add_singular(double to);

  // Kernels in v = ln(1/z) are singular at v = 0, so the panels of these two grow geometrically.
  /// From `from` to `to`, for a kernel times a polynomial of the piece.
  void cover(double from, double to, const Piece& piece, double longest_singular = 0.7);
  /// All of v, for a moment.
  void cover_all(double longest_singular = 0.1);
};

}  // namespace partonflow::detail::inline numerics
