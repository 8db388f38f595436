#include "solver/compact_matrices.hpp"

#include <cmath>
#include <limits>

#include "numerics/modes.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// Every entry of a column of integers is rounded by about as much as the worst one.
constexpr double kShareToRound = 0.5;
/// Operators of low accuracy are small anyway.
constexpr double kCoarsestRounding = 2e-11;
/// The errors of entries that are left out have one sign, and so add up.
constexpr double kShareToLeaveOut = 0.1;
/// Modes may fall more slowly at first than on average.
constexpr double kSlowStart = 10;

/// x^at_zero (1 - x)^at_one. An entry must do for a function that is steep at either end.
struct Shape {
  double at_zero;
  double at_one;

  double operator()(double u) const { return std::exp(-at_zero * u) * std::pow(-std::expm1(-u), at_one); }
};
constexpr std::array<Shape, 2> kShapes = {{{-0.2, 10}, {0.8, 1}}};

/// The columns of one run that are kept as integers of one size.
struct IntegerColumns {
  std::vector<std::uint16_t> columns;
  std::vector<float> units;

  /// False, and nothing is kept, if the rounding could exceed `allowed`. `largest` bounds the entries.
  template <class Integers>
  bool keep(Index column, std::span<const double> entries, double largest, double allowed, Integers& out) {
    using Integer = typename Integers::value_type;
    const auto unit = static_cast<float>(1.000001 * largest / std::numeric_limits<Integer>::max());
    if (!std::isnormal(unit) || unit / 2 > allowed) return false;
    columns.push_back(static_cast<std::uint16_t>(column));
    units.push_back(unit);
    out.resize(out.size() + entries.size());
    std::ranges::transform(entries, out.end() - std::ssize(entries), [over_unit = 1.0 / unit](double entry) {
      return static_cast<Integer>(entry * over_unit + std::copysign(0.5, entry));
    });
    return true;
  }

  /// Returns their number.
  std::uint16_t move_to(CompactMatrices& matrices) {
    const auto count = static_cast<std::uint16_t>(columns.size());
    matrices.columns.insert(matrices.columns.end(), columns.begin(), columns.end());
    matrices.units.insert(matrices.units.end(), units.begin(), units.end());
    columns.clear();
    units.clear();
    return count;
  }
};

class Compactor {
 public:
  Compactor(const Stack& at_nodes, bool is_diagonal, const Grid& grid, const Precision& precision)
      : at_nodes_(at_nodes),
        is_diagonal_(is_diagonal),
        grid_(grid),
        precision_(precision),
        row_(at_nodes.layers() * kChunk) {
    result_.layers = at_nodes.layers();
    for (const Shape& shape : kShapes) sizes_.push_back(sizes_of(shape));
  }

  CompactMatrices compact() {
    result_.large.reserve(at_nodes_.values().size());
    result_.medium.reserve(at_nodes_.values().size());
    result_.small.reserve(at_nodes_.values().size());
    for (Index panel = 0; panel < grid_.panels(); ++panel) {
      transform(panel);
      weigh(panel);
      for (Index group = 0; group < result_.groups(); ++group) keep(panel, group);
    }
    // A copy has no spare capacity.
    return CompactMatrices(result_);
  }

 private:
  struct Sizes {
    std::vector<double> modes;  ///< Bounds on them.
    std::vector<double> least;  ///< By node: the least value in its piece.
  };

  Sizes sizes_of(const Shape& shape) const {
    Sizes sizes{std::vector<double>(grid_.size()), std::vector<double>(grid_.stride(), 1)};
    for (Index p = 0; p < grid_.piece_count(); ++p) {
      const Piece& piece = grid_.pieces()[p];
      const double most = std::max({shape(piece.from), shape(piece.to), shape((piece.from + piece.to) / 2)});
      const double least = std::min(shape(std::max(piece.from, precision_.u_min)),
                                    shape(std::max(piece.to, precision_.u_min)));
      // Towards x = 1 a power need not converge fast.
      const double fall = p == 0 ? 1 : std::pow(precision_.last_mode, 1.0 / piece.degree);
      double share = kSlowStart * fall;
      for (Index i = grid_.first_node(p) + 1; i <= grid_.first_node(p + 1); ++i) {
        share *= fall;
        sizes.modes[i] = i == grid_.first_node(p + 1) ? shape(piece.to) : most * std::min(share, 1.0);
        sizes.least[i] = least;
      }
    }
    return sizes;
  }

  /// Sets `entries_` to one panel's, as [mode][term][row].
  void transform(Index panel) {
    const Index depth = at_nodes_.depth(panel);
    const Index layers = at_nodes_.layers();
    changes_.assign(at_nodes_.chunk(0, panel, 0), at_nodes_.chunk(0, panel, 0) + depth * row_);
    for (Index i = std::max<Index>(panel * kChunk, 1);
         is_diagonal_ && i < std::min((panel + 1) * kChunk, depth); ++i) {
      for (Index layer = 0; layer < layers; ++layer) changes_[i * row_ + layer * kChunk + i % kChunk] -= 1;
    }
    terms_.resize(changes_.size());
    multiply({.rows = layers,
              .depth = layers,
              .chunks = depth,
              .left = changes_to_terms(static_cast<int>(layers)).data(),
              .left_row = layers,
              .right = changes_.data(),
              .right_row = kChunk,
              .right_chunk = row_,
              .out = terms_.data(),
              .out_row = kChunk,
              .out_chunk = row_});
    entries_.assign(terms_.size(), 0.0);
    for (Index p = 0; grid_.first_node(p) + 1 < depth; ++p) {
      const int degree = grid_.pieces()[p].degree;
      const Index first = grid_.first_node(p) * row_;
      multiply({.rows = degree + 1,
                .depth = degree + 1,
                .chunks = layers,
                .left = mode_shapes(degree).data(),
                .left_row = degree + 1,
                .right = &terms_[first],
                .right_row = row_,
                .out = &entries_[first],
                .out_row = row_,
                .accumulate = true});
      // The next piece counts their common node again.
      std::fill_n(&terms_[first + degree * row_], row_, 0.0);
    }
  }

  /// Sets `weights_`, as [mode][row], to the size of each mode over that of the result.
  void weigh(Index panel) {
    const Index depth = at_nodes_.depth(panel);
    weights_.assign(depth * kChunk, 0.0);
    for (const Sizes& sizes : sizes_) {
      std::array<double, kChunk> over_size{};
      for (Index i = 0; i < kChunk; ++i) {
        double change = 0;
        for (Index p = 1; p <= grid_.piece_count() && grid_.first_node(p) < depth; ++p)
          change += entries_[grid_.first_node(p) * row_ + i] * sizes.modes[grid_.first_node(p)];
        // Evolution fills in what starts small at small x.
        const Index node = std::min(panel * kChunk + i, grid_.size() - 1);
        over_size[i] =
            1 / (std::max(sizes.least[node], grid_.u()[node] > 2 ? std::abs(change) / 10 : 0) + 1e-200);
      }
      for (Index i = 0; i < depth * kChunk; ++i)
        weights_[i] = std::max(weights_[i], sizes.modes[i / kChunk] * over_size[i % kChunk]);
    }
  }

  void keep(Index panel, Index group) {
    const Index size = result_.layers_in(group) * kChunk;
    CompactMatrices::Run& run = result_.runs.emplace_back();
    static constexpr std::array<double, kChunk> kOnes = {1, 1, 1, 1, 1, 1, 1, 1};
    for (Index mode = 1; mode < at_nodes_.depth(panel); ++mode) {
      const std::span entries(&entries_[mode * row_ + group * kLayersInGroup * kChunk], size);
      const std::span weights(&weights_[mode * kChunk], kChunk);
      const double effect = simd().weighted_max(entries.data(), weights.data(), size / kChunk, kChunk);
      if (effect < kShareToLeaveOut * precision_.tolerance) continue;
      const double largest = simd().weighted_max(entries.data(), kOnes.data(), size / kChunk, kChunk);
      const double allowed =
          std::min(kShareToRound * precision_.tolerance, kCoarsestRounding) / std::ranges::max(weights);
      if (small_.keep(mode, entries, largest, allowed, result_.small) ||
          medium_.keep(mode, entries, largest, allowed, result_.medium))
        continue;
      result_.columns.push_back(static_cast<std::uint16_t>(mode));
      result_.large.resize(result_.large.size() + size);
      std::ranges::copy(entries, result_.large.end() - size);
      ++run.large_count;
    }
    run.medium_count = medium_.move_to(result_);
    run.small_count = small_.move_to(result_);
  }

  const Stack& at_nodes_;
  bool is_diagonal_;
  const Grid& grid_;
  const Precision& precision_;
  Index row_;  ///< Doubles for each column of a panel.
  std::vector<Sizes> sizes_;
  CompactMatrices result_;
  Buffer changes_, terms_, entries_, weights_;
  IntegerColumns medium_, small_;
};

}  // namespace

bool CompactMatrices::is_sound(const Grid& grid) const {
  if (std::ssize(runs) != grid.panels() * groups()) return false;
  const auto total = [&](std::uint16_t Run::*count, bool of_entries) {
    Index sum = 0;
    for (Index r = 0; r < std::ssize(runs); ++r)
      sum += runs[r].*count * (of_entries ? layers_in(r % groups()) * kChunk : 1);
    return sum;
  };
  return total(&Run::large_count, true) == std::ssize(large) &&
         total(&Run::medium_count, true) == std::ssize(medium) &&
         total(&Run::small_count, true) == std::ssize(small) &&
         total(&Run::medium_count, false) + total(&Run::small_count, false) == std::ssize(units) &&
         total(&Run::large_count, false) + std::ssize(units) == std::ssize(columns) &&
         std::ranges::all_of(columns, [&](Index column) { return column < grid.size(); });
}

CompactMatrices compacted(const Stack& at_nodes, bool is_diagonal, const Grid& grid,
                          const Precision& precision) {
  return Compactor(at_nodes, is_diagonal, grid, precision).compact();
}

}  // namespace partonflow::detail::inline solver
