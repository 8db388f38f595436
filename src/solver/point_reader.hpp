#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "solver/patch.hpp"

namespace partonflow::detail::inline solver {

/// Reads a table inside its slabs, from patches that are made when they are first needed. Which way a value
/// is found depends only on its point, so that it is the same at every call. Safe to share between threads.
class PointReader {
 public:
  /// A slab with an extent.
  struct Stretch {
    Index slab = 0;
    int stage = 0;
    double q_low = 0;
    double q_high = 0;
    double pole = 0;
    double time_from = 0;
    double over_length = 0;
    Index first_patch = 0;
  };

  /// Keeps a reference.
  explicit PointReader(const TableData& table);
  PointReader(const PointReader&) = delete;
  PointReader& operator=(const PointReader&) = delete;
  ~PointReader();

  /// None on a slab's end, where the table's own values are wanted, and outside.
  const Stretch* stretch_around(double q) const {
    std::size_t below = 0;
    for (const Stretch& stretch : stretches_) below += static_cast<std::size_t>(stretch.q_high <= q);
    return below < stretches_.size() && stretches_[below].q_low < q ? &stretches_[below] : nullptr;
  }
  /// Not so in the piece next to x = 1, whose values fall to zero.
  bool has_patch_at(double x) const { return x >= table_.layout->x_min && x < largest_x_; }
  /// Writes kPatchColumns values.
  void read(const Stretch& stretch, double u, double time, double* out) const;

 private:
  const Patch& make_patch(const Stretch& stretch, Index part_in_x, int part_in_q,
                          std::atomic<const Patch*>& place) const;

  const TableData& table_;
  double largest_x_;
  std::vector<Stretch> stretches_;                          ///< Rising in Q.
  std::vector<double> edges_;                               ///< In u, of the patches.
  mutable std::vector<std::atomic<const Patch*>> patches_;  ///< Owned. [stretch][part in x][part in Q]
};

}  // namespace partonflow::detail::inline solver
