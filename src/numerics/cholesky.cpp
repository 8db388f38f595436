#include "numerics/cholesky.hpp"

#include <cmath>
#include <numeric>

namespace partonflow::detail {

std::optional<Cholesky> Cholesky::of(Columns matrix, Index size) {
  constexpr double kRounding = 1e-13;
  Cholesky result(size);
  for (Index i = 0; i < size; ++i) {
    double* row = &result.factor_[i * size];
    for (Index j = 0; j <= i; ++j) {
      const double* other = &result.factor_[j * size];
      const double rest = matrix[i][j] - std::transform_reduce(row, row + j, other, 0.0);
      if (i == j && !(rest > kRounding * std::abs(matrix[i][i]))) return std::nullopt;
      row[j] = i == j ? std::sqrt(rest) : rest / other[j];
    }
  }
  return result;
}

void Cholesky::whiten(double* vector) const {
  for (Index i = 0; i < size_; ++i) {
    const double* row = &factor_[i * size_];
    vector[i] = (vector[i] - std::transform_reduce(row, row + i, vector, 0.0)) / row[i];
  }
}

void Cholesky::solve(double* vector) const {
  whiten(vector);
  for (Index i = size_ - 1; i >= 0; --i) {
    vector[i] /= factor_[i * size_ + i];
    for (Index j = 0; j < i; ++j) vector[j] -= factor_[i * size_ + j] * vector[i];
  }
}

}  // namespace partonflow::detail
