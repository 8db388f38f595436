#pragma once

#include <optional>
#include <span>
#include <vector>

#include "numerics/series_terms.hpp"

namespace partonflow::detail::inline numerics {

struct StepControl {
  double tolerance = 0;  ///< On the last terms of a step, relative to the largest column at each node.
  /// Nodes before this one are judged by its size, as their own accuracy is not asked for.
  Index first_judged = 0;
};

/// Where a solution ran away.
struct Divergence {
  double time = 0;
  Index node = 0;
};

struct Step {
  double length = 0;
  std::vector<Series> weights;
  /// For each term after the first, the panel at which it ends: the series converges sooner at small x.
  std::vector<Index> end_panels;
};

/// Where a solution is wanted: at each time j after the first, in out + (j - 1) * time_stride.
struct Outputs {
  std::span<const double> times;
  double* out = nullptr;  ///< [column][node]
  Index time_stride = 0;
};

/// Integrates by Taylor series. A term costs one evaluation of the system, the order adapts, and the
/// series gives the solution anywhere within the step.
class TaylorIntegrator {
 public:
  /// `start` holds the system's columns at the first time, as [column][node]. If `taken` is given, the
  /// steps are appended to it.
  std::optional<Divergence> solve(const SeriesSystem& system, const StepControl& control, const double* start,
                                  const Outputs& outputs, std::vector<Step>* taken = nullptr);
  /// Takes the steps of another solution. Columns that start as zero before a panel are left unset there.
  void repeat(const SeriesSystem& system, std::span<const Step> steps, const double* start, Index first_panel,
              const Outputs& outputs);

 private:
  /// Finds the terms of `step_`, and its length, which is 0 if they are not finite.
  void expand(const SeriesSystem& system, double wanted, const StepControl& control);
  /// Lowers the scales against which terms are judged to the size of the sum of `count` terms.
  void tighten_scales(const SeriesSystem& system, double length, int count, const StepControl& control);
  /// Writes the outputs from `next` on that lie within a step of `count` terms, and returns the first that
  /// does not.
  std::size_t write(double length, int count, double now, bool is_last, const Outputs& outputs,
                    std::size_t next);
  /// Leaves the sum in `values_`.
  void sum_at(const SeriesSystem& system, double length, int count);

  SeriesTerms terms_;
  Step step_;
  Buffer inverse_scale_;  ///< [node]
  Buffer values_;
  Buffer sizes_;
  std::vector<double> offsets_;
};

}  // namespace partonflow::detail::inline numerics
