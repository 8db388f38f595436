// Evaluation at many points. They are sorted into the table's cells, so that a cell's values stay in the
// cache and the vector lanes run over points.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "evolution/physics.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/table.hpp"

namespace partonflow {
namespace detail {
namespace {

constexpr Index kPointsAtOnce = 4096;
constexpr Index kTile = 3 * kChunk;

class PointEvaluator {
 public:
  explicit PointEvaluator(const TableData& table)
      : table_(table), layout_(*table.layout), grid_(layout_.grid()) {}

  void evaluate(std::span<const double> x, std::span<const double> q, std::span<Partons> out) {
    locate(x, q);
    for (Index cell = 0; cell + 1 < std::ssize(starts_); ++cell) {
      if (starts_[cell] == starts_[cell + 1]) continue;
      const Index s = cell / grid_.piece_count();
      const Index p = cell % grid_.piece_count();
      pack(s, p);
      for (Index first = starts_[cell]; first < starts_[cell + 1]; first += kTile) {
        const Index count = std::min(kTile, starts_[cell + 1] - first);
        evaluate_tile(layout_.route[s], grid_.pieces()[p], std::span(order_).subspan(first, count), out);
      }
    }
  }

 private:
  void locate(std::span<const double> x, std::span<const double> q) {
    const Index count = std::ssize(x);
    const Index length = padded(count);
    for (Buffer* buffer : {&log_x_, &time_}) buffer->assign(length, 1.0);
    std::ranges::copy(x, log_x_.begin());
    std::ranges::copy(q, time_.begin());
    simd().logarithm(log_x_.data(), log_x_.data(), length);
    simd().logarithm(time_.data(), time_.data(), length);
    cells_.resize(count);
    starts_.assign(layout_.route.size() * grid_.piece_count() + 2, 0);
    for (Index i = 0; i < count; ++i) {
      if (!(x[i] >= layout_.x_min && x[i] <= 1)) log_x_[i] = -layout_.u_of(x[i]);
      const Index s = slab_at(layout_, q[i]);
      time_[i] = layout_.route[s].degree == 0 ? 1 : 2 * time_[i] - layout_.route[s].clock.pole;
      cells_[i] = s * grid_.piece_count() + grid_.piece_at(-log_x_[i]);
      ++starts_[cells_[i] + 2];
    }
    simd().logarithm(time_.data(), time_.data(), length);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    order_.resize(count);
    for (Index i = 0; i < count; ++i) order_[starts_[cells_[i] + 1]++] = i;
    starts_.pop_back();
  }

  /// The cell's values as [flavour][node in Q][node in x].
  void pack(Index s, Index p) {
    const Index rows = kFlavourCount * layout_.route[s].nodes();

    const Index width = grid_.pieces()[p].degree + 1;
    packed_.resize(rows * width);
    for (Index i = 0; i < width; ++i) {
      const Index node = grid_.first_node(p) + i;
      const double* values = &table_.view(s).at(0, 0, node);
      for (Index row = 0; row < rows; ++row) packed_[row * width + i] = values[row * kChunk];
    }
  }

  void evaluate_tile(const Slab& slab, const Piece& piece, std::span<const Index> points,
                     std::span<Partons> out) {
    const Index length = padded(std::ssize(points));
    const Index width = piece.degree + 1;
    std::array<double, kTile> along_x{};
    std::array<double, kTile> along_q{};
    for (std::size_t k = 0; k < points.size(); ++k) {
      along_x[k] = piece.fraction(-log_x_[points[k]]);
      along_q[k] = slab.fraction(time_[points[k]]);
    }
    in_x_.resize(width * length);
    in_q_.resize(slab.nodes() * length);
    piece.rule().basis(std::span(along_x).first(length), in_x_.data());
    Chebyshev::of_degree(slab.degree).basis(std::span(along_q).first(length), in_q_.data());
    weights_.resize(slab.nodes() * width * length);
    simd().outer_pointwise(in_q_.data(), slab.nodes(), in_x_.data(), width, weights_.data(), length);
    std::array<double, kFlavourCount * kTile> values;
    multiply({.rows = kFlavourCount,
              .depth = slab.nodes() * width,
              .chunks = length / kChunk,
              .left = packed_.data(),
              .left_row = slab.nodes() * width,
              .right = weights_.data(),
              .right_row = length,
              .out = values.data(),
              .out_row = kTile});
    for (std::size_t k = 0; k < points.size(); ++k) {
      for (Index f = 0; f < kFlavourCount; ++f) out[points[k]].values[f] = values[f * kTile + k];
    }
  }

  const TableData& table_;
  const Layout& layout_;
  const Grid& grid_;
  Buffer log_x_, time_, packed_, in_x_, in_q_, weights_;
  std::vector<Index> cells_, starts_, order_;
};

}  // namespace
}  // namespace detail

void Table::xf(std::span<const double> x, std::span<const double> q, std::span<Partons> out) const {
  if (q.size() != x.size() || out.size() != x.size()) {
    throw InputError(
        fmt::format("x, Q and the output have {}, {} and {} elements; they must have equally many", x.size(),
                    q.size(), out.size()));
  }
  // Sorting pays only when the cells have several points each.
  constexpr std::size_t kFewPoints = 200;
  if (x.size() < kFewPoints) {
    for (std::size_t i = 0; i < x.size(); ++i) out[i] = xf(x[i], q[i]);
    return;
  }
  detail::PointEvaluator evaluator(*data_);
  for (std::size_t first = 0; first < x.size(); first += detail::kPointsAtOnce) {
    const std::size_t count = std::min<std::size_t>(detail::kPointsAtOnce, x.size() - first);
    evaluator.evaluate(x.subspan(first, count), q.subspan(first, count), out.subspan(first, count));
  }
}

}  // namespace partonflow
