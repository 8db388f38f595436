#pragma once

#include <span>
#include <vector>

#include "numerics/series_system.hpp"

namespace partonflow::detail::inline numerics {

/// The Taylor series of a system's solution, built term by term.
class SeriesTerms {
 public:
  /// Sets the first term, from [column][node]. The columns are zero in the panels before the first, which
  /// are then neither read nor written. Keeps a reference to the system.
  void start(const SeriesSystem& system, const double* values, Index first_panel);
  /// Once after each start: the series of the weights about the first term's time.
  void set_weights(const std::vector<Series>& weights);
  /// Makes term k + 1. It is left zero from `end_panel` on, which must not grow with k.
  void add_term(int k, Index end_panel);

  /// The largest size of term k in one panel, with a weight for each of its nodes.
  double size_in(int k, Index panel, const double* node_weights) const {
    return simd().weighted_max(&terms_[k * term_size_ + panel * panel_size_], node_weights, system_->columns,
                               kChunk);
  }
  /// Sums `count` terms at each offset in time, as [offset][column][node].
  void sum(std::span<const double> offsets, int count, double* out, Index out_row);

 private:
  /// Consecutive weights that multiply the same columns.
  struct Drive {
    Index first_weight = 0;
    Index weights = 0;
    Index first_column = 0;
    Index end_column = 0;
    int weight_terms = kSeriesTerms;  ///< The later ones are zero.
  };

  void find_drives();
  /// Term k of the product of each weight with its columns.
  void weigh(const Drive& drive, int k, Index end_panel);
  /// Term k of the square of a column, and of its tangents.
  void square(Index column, int k, Index end_panel);
  void add_part(const SeriesSystem::Part& part, double factor, Index end_panel, double* term);

  const SeriesSystem* system_ = nullptr;
  Index first_panel_ = 0;
  Index panel_size_ = 0;  ///< With the squared column.
  Index term_size_ = 0;
  Index weight_count_ = 0;  ///< Without their slopes.
  std::vector<Drive> drives_;
  Buffer terms_;     ///< [k][panel][column][node in the panel]
  Buffer weighted_;  ///< [weight][panel][column][node in the panel]
  Buffer reversed_;  ///< [weight][its terms, last first]
  Buffer product_;   ///< As a term, for a part with several outputs.
  Buffer powers_;
};

}  // namespace partonflow::detail::inline numerics
