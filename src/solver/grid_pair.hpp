#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "numerics/convolution.hpp"

namespace partonflow::detail::inline solver {

/// Writes the starting values of all columns, as [point][column].
using Source = std::function<void(std::span<const double> x, double* values)>;

/// Places, evenly spread in ln(1/x) + 10 (1 - x), where an input is searched for features between the nodes.
std::vector<double> probes_within(const Piece& piece);

/// The grid of a result, and a finer one on which it is checked.
class GridPair {
 public:
  explicit GridPair(const std::vector<Piece>& pieces);
  /// The finer grid has the same edges, and one more within the first piece.
  GridPair(const std::vector<Piece>& pieces, const std::vector<Piece>& finer_pieces);

  const KernelMatrices& main() const { return main_; }
  const KernelMatrices& check() const { return check_; }

  /// The x of both grids' nodes but x = 1, then those of the probes if asked for.
  std::span<const double> sample_points(bool with_probes) const;
  /// Copies one grid's part of the samples, [point][column], to columns that are `stride` apart.
  void unpack(const double* samples, Index columns, bool for_check, double* out, Index stride) const;

  /// As unpack() for the main grid, with probes: each node takes the largest of the samples nearest to it, or
  /// their mean.
  void unpack_nearest(const double* samples, Index columns, bool takes_mean, double* out, Index stride) const;

  /// Raises worst[column * pieces + piece] to the largest difference between the solutions on the two grids.
  /// The differences themselves go to `differences`, for differences_in().
  void compare(Columns main, Columns check, Index columns, double* worst, Buffer& differences) const;
  Index differences_size(Index columns) const;
  /// Those of one piece, as [column][place]. With a node of the main grid, only the places around that.
  struct Differences {
    Columns rows;
    Index count = 0;

    double largest(Index column) const;
    /// Of the sum of the columns with these weights.
    double largest(std::span<const double> weights) const;
  };
  Differences differences_in(const Buffer& differences, Index columns, Index piece,
                             std::optional<Index> node = {}) const;
  /// The same between the interpolant and the samples at the probes.
  void compare_probes(Columns main, const double* samples, Index sample_columns, Index columns,
                      double* worst) const;

 private:
  /// Interpolation from one piece's nodes to consecutive sample points.
  struct Targets {
    Index first = 0;
    Index count = 0;
    Buffer basis;
    Index offset = 0;  ///< The padded counts of the pieces before.

    Index end() const { return offset + padded(count); }
  };
  static Targets targets_at(const Piece& piece, Index first, std::span<const double> u);
  /// Leaves the interpolant of `main` in `values`.
  void compare_at(const std::vector<Targets>& targets, Columns main, Columns reference, Index columns,
                  double* worst, Buffer& values) const;

  KernelMatrices main_;
  KernelMatrices check_;
  std::vector<double> x_;
  std::vector<Index> nearest_nodes_;  ///< Of the main grid, for each of x_.
  std::vector<double> stretches_;     ///< The length in u that each of x_ stands for.
  std::vector<Targets> check_targets_;
  std::vector<Targets> probe_targets_;
};

/// The grids last used, up to a bound on their memory. Safe to share between threads.
class GridCache {
 public:
  std::shared_ptr<const GridPair> get(const std::vector<Piece>& pieces);

 private:
  std::mutex mutex_;
  std::list<std::shared_ptr<const GridPair>> recent_;
};

}  // namespace partonflow::detail::inline solver
