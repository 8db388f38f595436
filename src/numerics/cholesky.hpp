#pragma once

#include <optional>

#include "numerics/simd.hpp"

namespace partonflow::detail::inline numerics {

/// The factor L of a positive definite matrix L L^T.
class Cholesky {
 public:
  /// Reads the lower triangle. None if the matrix is not positive definite.
  static std::optional<Cholesky> of(Columns matrix, Index size);

  /// Replaces a vector by L^-1 times it.
  void whiten(double* vector) const;
  /// Replaces it by the whole matrix's inverse times it.
  void solve(double* vector) const;

 private:
  explicit Cholesky(Index size) : size_(size), factor_(size * size) {}

  Index size_;
  std::vector<double> factor_;
};

}  // namespace partonflow::detail::inline numerics
