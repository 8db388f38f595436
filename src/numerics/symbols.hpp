#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "numerics/system.hpp"

// Lets a system be written as its equations: add(system, d(quark) += weight * kernel * gluon).
namespace partonflow::detail::inline numerics {

/// Columns in a row that obey the same equation.
struct Unknown {
  Index first = 0;
  Index count = 1;

  Unknown operator[](Index k) const { return {first + k}; }
  /// The next `columns` after these.
  Unknown then(Index columns) const { return {end(), columns}; }
  Index end() const { return first + count; }
};

/// A function of time, named by its place among a system's weights.
struct Weight {
  Index place = 0;
};

/// The sum over m of layers[m] times the m-th weight from `first` on.
struct WeightedKernels {
  Weight first;
  std::vector<KernelSum> layers;
};

struct Convolved {
  WeightedKernels kernels;
  Unknown source;
};

inline WeightedKernels operator*(Weight weight, KernelSum kernel) { return {weight, {std::move(kernel)}}; }
inline Convolved operator*(WeightedKernels kernels, Unknown source) { return {std::move(kernels), source}; }

/// The left side of an equation.
struct Change {
  Unknown of;

  Term operator+=(Convolved right) const {
    return {std::move(right.kernels.layers), right.source.first, of.first, of.count,
            right.kernels.first.place};
  }
  Term operator-=(Convolved right) const {
    for (KernelSum& layer : right.kernels.layers) layer = -1 * std::move(layer);
    return *this += std::move(right);
  }
};

inline Change d(Unknown unknown) { return {unknown}; }

/// A term without any kernel is left out.
inline void add(System& system, Term term) {
  if (!std::ranges::all_of(term.layers, &KernelSum::empty)) system.terms.push_back(std::move(term));
}

}  // namespace partonflow::detail::inline numerics
