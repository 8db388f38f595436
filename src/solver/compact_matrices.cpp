#include "solver/compact_matrices.hpp"

#include <cmath>

#include "numerics/modes.hpp"

namespace partonflow::detail {
namespace {

constexpr double kSingleRounding = 3e-8;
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
    small_columns_.clear();
    for (Index mode = 1; mode < at_nodes_.depth(panel); ++mode) {
      const double* entries = &entries_[mode * row_ + group * kLayersInGroup * kChunk];
      const double effect = simd().weighted_max(entries, &weights_[mode * kChunk], size / kChunk, kChunk);
      if (kSingleRounding * effect >= precision_.tolerance) {
        result_.columns.push_back(static_cast<std::uint16_t>(mode));
        result_.large.resize(result_.large.size() + size);
        std::copy_n(entries, size, result_.large.end() - size);
        ++run.large_count;
      } else if (effect >= kShareToLeaveOut * precision_.tolerance) {
        small_columns_.push_back(static_cast<std::uint16_t>(mode));
        result_.small.resize(result_.small.size() + size);
        std::copy_n(entries, size, result_.small.end() - size);
        ++run.small_count;
      }
    }
    result_.columns.insert(result_.columns.end(), small_columns_.begin(), small_columns_.end());
  }

  const Stack& at_nodes_;
  bool is_diagonal_;
  const Grid& grid_;
  const Precision& precision_;
  Index row_;  ///< Doubles for each column of a panel.
  std::vector<Sizes> sizes_;
  CompactMatrices result_;
  Buffer changes_, terms_, entries_, weights_;
  std::vector<std::uint16_t> small_columns_;
};

}  // namespace

bool CompactMatrices::is_sound(const Grid& grid) const {
  if (std::ssize(runs) != grid.panels() * groups()) return false;
  Index large_size = 0;
  Index small_size = 0;
  Index count = 0;
  for (Index r = 0; r < std::ssize(runs); ++r) {
    large_size += runs[r].large_count * layers_in(r % groups()) * kChunk;
    small_size += runs[r].small_count * layers_in(r % groups()) * kChunk;
    count += runs[r].large_count + runs[r].small_count;
  }
  return large_size == std::ssize(large) && small_size == std::ssize(small) && count == std::ssize(columns) &&
         std::ranges::all_of(columns, [&](Index column) { return column < grid.size(); });
}

CompactMatrices compacted(const Stack& at_nodes, bool is_diagonal, const Grid& grid,
                          const Precision& precision) {
  return Compactor(at_nodes, is_diagonal, grid, precision).compact();
}

}  // namespace partonflow::detail
