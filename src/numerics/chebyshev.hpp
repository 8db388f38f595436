#pragma once

#include <array>
#include <span>
#include <vector>

#include "numerics/simd.hpp"

namespace partonflow::detail::inline numerics {

inline constexpr int kMaxDegree = kMaxSlabNodes - 1;

/// Polynomial interpolation on the Chebyshev-Lobatto nodes of [0, 1], rising.
struct Chebyshev {
  int degree = 0;
  std::array<double, kMaxDegree + 1> nodes{};
  std::array<double, kMaxDegree + 1> weights{};  ///< 1 / product of (node j - other nodes)

  static const Chebyshev& of_degree(int degree);

  /// The degree + 1 Lagrange polynomials at s.
  void basis(double s, double* out) const;
  /// The same at many places, as [polynomial][place]; `at` has a multiple of kChunk elements.
  void basis(std::span<const double> at, double* out) const {
    simd().lagrange(nodes.data(), weights.data(), degree + 1, at.data(), out, std::ssize(at));
  }
  /// The Chebyshev coefficients of the polynomial with these values.
  std::vector<double> coefficients(const double* values) const;
};

}  // namespace partonflow::detail::inline numerics
