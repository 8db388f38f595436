#pragma once

#include <functional>
#include <vector>

#include "numerics/grid.hpp"

namespace partonflow::detail::inline numerics {

/// Up to kChunk kernels that end at z = exp(-shift), as at a threshold. They are made for one scale, so they
/// are integrated for each point, and have no matrices.
struct CutKernels {
  double shift = 0;
  Index count = 0;
  /// Writes each one's integrand in v = ln(1/z) - shift. `out` is a chunk of zeros.
  std::function<void(double v, double* out)> at;
};

/// The same kernels from polynomials, good to about 1e-9, for many points at one scale. The polynomials are
/// made when first needed, so the result is for one thread.
CutKernels tabulated(CutKernels kernels);

/// For each kernel, the weights at the nodes that give its convolution at u. They are empty beyond its end.
std::vector<std::vector<double>> convolution_rows(const CutKernels& kernels, const Grid& grid, double u);
/// For each, the integral of z^(n-1) times it.
std::vector<double> moments_of(const CutKernels& kernels, double n);

}  // namespace partonflow::detail::inline numerics
