#pragma once

#include <functional>

#include <optional>
#include <span>
#include <vector>

#include "numerics/series.hpp"
#include "numerics/system.hpp"

namespace partonflow::detail::inline numerics {

/// The weights of a system's terms, as series about a time.
using WeightsAt = std::function<std::vector<Series>(double time)>;

/// A system on one grid, in the form that is integrated.
struct SeriesSystem {
  /// Where a product is added.
  struct Output {
    Index to = 0;
    double factor = 1;
  };
  /// The terms that are multiples of one product, with its matrices.
  struct Part {
    const Stack* kernels = nullptr;  ///< None for the identity.
    Index from = 0;
    Index count = 0;
    Index first_weight = 0;
    std::vector<Output> outputs = {};

    Index layers() const { return kernels == nullptr ? 1 : kernels->layers(); }
  };

  /// Keeps references to `matrices` and `weights`.
  SeriesSystem(const System& system, const KernelMatrices& matrices, const WeightsAt& weights);

  /// As System::resized.
  void resize(Index old_width, Index new_width);

  const Grid* grid;
  const WeightsAt* weights_at;
  Index columns;
  std::optional<Index> squared;
  std::vector<Part> parts;
  /// The columns that stand for each of the system's own. If one is squared, all but the first are its
  /// tangents.
  Index width = 1;
  /// The tangents whose weights change too. After the weights come their slopes for each of these.
  std::span<const Index> moving = {};
};

}  // namespace partonflow::detail::inline numerics
