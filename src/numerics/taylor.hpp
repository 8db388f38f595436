#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "numerics/series.hpp"
#include "numerics/system.hpp"

namespace partonflow::detail {

/// The weights of a system's terms, as series about a time.
using WeightsAt = std::function<std::vector<Series>(double time)>;

struct StepControl {
  double tolerance = 0;  ///< On the last terms of a step, relative to the largest column at each node.
  /// Nodes before this one are judged by its size, as their own accuracy is not asked for.
  Index first_judged = 0;
  bool absolute = false;  ///< Judge every node against 1.
};

/// Where a solution ran away.
struct Divergence {
  double time = 0;
  Index node = 0;
};

/// Integrates by Taylor series. A term costs one evaluation of the system, the order adapts, and the
/// series gives the solution anywhere within the step.
class TaylorIntegrator {
 public:
  /// Takes `start` at times[0] to each later time j, written to out + (j - 1) * time_stride.
  /// Both hold the system's own columns, as [column][node].
  std::optional<Divergence> solve(const GridSystem& system, const WeightsAt& weights_at,
                                  std::span<const double> times, const StepControl& control,
                                  const double* start, double* out, Index time_stride);

 private:
  struct Step {
    double length = 0;
    int terms = 0;
  };

  struct Orders {
    int first = 0;
    int end = 0;
  };

  Step expand(const GridSystem& system, const std::vector<Series>& weights, double wanted,
              const StepControl& control);
  void add_term(const GridSystem& system, const std::vector<Series>& weights, int k);
  /// Sets the terms `to` to what the weighted products of the terms `from` give them, or adds that.
  void gather(const std::vector<Series>& weights, Index weight_count, Orders from, Orders to, bool adds);
  /// Lowers the scales against which terms are judged to the solution's size at the end of `step`.
  void tighten_scales(const GridSystem& system, Step step, const StepControl& control);
  void sum_series(std::span<const double> offsets, int terms, double* out, Index out_row);

  Index block_ = 0;       ///< Doubles in the system's columns.
  Index term_size_ = 0;   ///< The same with the squared column.
  Buffer terms_;          ///< [k][column][node]
  Buffer applied_;        ///< [k][weight][column][node]
  Buffer inverse_scale_;  ///< [node]
  Buffer values_;
  Buffer factors_;
};

}  // namespace partonflow::detail
