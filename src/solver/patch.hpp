#pragma once

#include <vector>

#include "solver/table_data.hpp"

namespace partonflow::detail::inline solver {

/// A table's polynomial for one piece and one slab is cut into this many parts in each direction.
inline constexpr int kPatchesPerSide = 2;

/// Such a part as Chebyshev coefficients. They fall fast, so most need only single precision, or none, and a
/// look-up reads a third as much. The values are the table's to about 1e-13.
class Patch {
 public:
  Patch(const TableData& table, Index slab, Index piece, int part_in_x, int part_in_q);
  Patch(const Patch&) = delete;
  Patch& operator=(const Patch&) = delete;

  /// Both places lie between -1 and 1. Writes kPatchColumns values, of which the checked columns are first.
  void evaluate(double along_x, double along_q, double* out) const {
    simd().sum_patch(terms_, along_x, along_q, out);
  }

 private:
  /// From [order in Q][order in x][column].
  void keep_terms(const Buffer& coefficients, Index x_orders, Index q_orders);

  PatchTerms terms_;
  std::array<double, kPatchColumns> scales_{};
  std::vector<PatchTerms::Orders> orders_;
  Buffer large_;
  std::vector<float, LineAllocator<float>> small_;
};

}  // namespace partonflow::detail::inline solver
