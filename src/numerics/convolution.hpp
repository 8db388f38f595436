#pragma once

#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "numerics/kernel.hpp"
#include "numerics/stack.hpp"

namespace partonflow::detail::inline numerics {

/// The matrices of F(x) -> integral from x to 1 of dz kernel(z) F(x/z), one for each kernel.
std::vector<Stack> convolution_matrices(const Grid& grid, std::span<const Kernel* const> kernels);

/// A grid with the matrices of the kernels that have been asked for. Safe to share between threads.
class KernelMatrices {
 public:
  explicit KernelMatrices(Grid grid) : grid_(std::move(grid)) {}

  const Grid& grid() const { return grid_; }
  /// Integrates all missing kernels in one pass, which is much cheaper than one by one.
  void prepare(const KernelSum& kernels) const;
  /// A layer for each sum. It lives as long as this object.
  const Stack& stack(const std::vector<KernelSum>& layers) const;

 private:
  void integrate_missing(const KernelSum& kernels) const;

  Grid grid_;
  mutable std::mutex mutex_;
  mutable std::map<const Kernel*, Stack> matrices_;
  mutable std::map<std::vector<KernelSum>, Stack> stacks_;
};

}  // namespace partonflow::detail::inline numerics
