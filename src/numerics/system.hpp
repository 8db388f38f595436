#pragma once

#include <optional>
#include <vector>

#include "numerics/convolution.hpp"

namespace partonflow::detail::inline numerics {

/// For `count` columns in a row: d(to)/dt += factor * sum over m of weight[first_weight + m](t) * layers[m] *
/// from.
struct Term {
  std::vector<KernelSum> layers;
  Index from = 0;
  Index to = 0;
  Index count = 1;
  Index first_weight = 0;
  double factor = 1;  ///< Of all layers. Terms that differ only in this and in `to` share one product.
};

/// Coupled equations for the columns first, ..., first + columns - 1 of a state. Terms count from `first`.
struct System {
  Index first = 0;
  Index columns = 0;
  std::vector<Term> terms = {};
  /// If set, terms can read the square of this column as the column after the last.
  std::optional<Index> squared = {};
  /// Each unknown is this many levels in a row, of which each is driven by itself and by the later ones, in a
  /// way that depends only on their distance.
  Index levels = 1;

  Index weight_count() const;
  /// Every kernel of every term.
  KernelSum kernels() const;
  /// The same linear equations with every `old_width` columns replaced by `new_width` columns.
  System resized(Index old_width, Index new_width) const;
};

/// A system with its matrices on one grid.
class GridSystem {
 public:
  /// Keeps references to both arguments.
  GridSystem(const System& system, const KernelMatrices& matrices);

  Index weight_count() const { return weight_count_; }

  /// Sets out, as [weight][column][node], to the terms without their weights.
  void apply(const double* columns, double* out) const;

 private:
  const System* system_;
  const Grid* grid_;
  std::vector<const Stack*> stacks_;
  Index weight_count_;

  std::vector<bool> adds_;        ///< For each term: an earlier one has written there.
  std::vector<Index> unwritten_;  ///< The places, weight * columns + column, that must start from zero.
};

}  // namespace partonflow::detail::inline numerics
