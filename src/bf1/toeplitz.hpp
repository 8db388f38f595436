#pragma once

#include <vector>

#include "numerics/kernel.hpp"
#include "numerics/simd.hpp"

namespace partonflow::detail::inline bf1 {

/// A convolution by the rectangle rule of Miyama and Kumano (3.1), (3.3) and (3.4), summed over z, on the
/// nodes x_i = exp(-i step). The matrix is Toeplitz apart from its diagonal.
class RectangleRule {
 public:
  RectangleRule(const KernelSum& kernel, Index nodes, double step);

  /// out += factor * (kernel * in); both hold padded(nodes) doubles.
  void apply(const double* in, double factor, double* out) const;

 private:
  struct Matrix {
    Buffer bands;  ///< By distance from the diagonal.
    Buffer diagonal;
  };
  static void add_kernel(Matrix& matrix, double factor, const Kernel& kernel, double step);
  static void apply(const Matrix& matrix, const double* in, double factor, double* out);

  Matrix single_;
  std::vector<std::pair<Matrix, Matrix>> products_;  ///< The outer and the inner factor.
};

}  // namespace partonflow::detail::inline bf1
