#include "numerics/cholesky.hpp"

#include <cmath>
#include <numeric>

namespace partonflow::detail::inline numerics {

std::optional<Cholesky> Cholesky::of(Columns matrix, Index size) {
  constexpr double kRounding = 1e-13;
  Cholesky result(size);
  // Column by column, from a copy in which each column lies in a row.
  const Index stride = padded(size);
  Buffer columns(size * stride, 0.0);
  for (Index j = 0; j < size; ++j) {
    double* column = &columns[j * stride];
    const Index first = j / kChunk * kChunk;
    if (j > 0) {
      multiply({.depth = j,
                .chunks = chunks_for(size - first),
                .left = &result.factor_[j * size],
                .right = &columns[first],
                .right_row = stride,
                .out = column + first});
    }
    const double rest = matrix[j][j] - column[j];
    if (!(rest > kRounding * std::abs(matrix[j][j]))) return std::nullopt;
    const double over_diagonal = 1 / std::sqrt(rest);
    for (Index i = j; i < size; ++i)
      result.factor_[i * size + j] = column[i] = (matrix[i][j] - column[i]) * over_diagonal;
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

}  // namespace partonflow::detail::inline numerics
