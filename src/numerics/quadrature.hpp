#pragma once

#include <vector>

namespace partonflow::detail {

/// Nodes and weights, built up panel by panel.
struct Quadrature {
  std::vector<double> nodes;
  std::vector<double> weights;

  void clear();
  /// Gauss-Legendre with 10, 15 or 20 points.
  void add_gauss(double from, double to, int points);
  /// Tanh-sinh on [0, to], for powers of a logarithm at 0.
  void add_singular(double to);
};

}  // namespace partonflow::detail
