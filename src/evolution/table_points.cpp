// Evaluation at many points. They are sorted into the table's cells, so that a cell's values stay in the
// cache and the vector lanes run over points.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "evolution/physics.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/table.hpp"
#include "solver/point_reader.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

constexpr Index kPointsAtOnce = 8192;
static_assert(kPointColumns == kFlavourCount);

class PointEvaluator {
 public:
  PointEvaluator(const TableData& table, const PointReader& reader)
      : table_(table), reader_(reader), layout_(*table.layout), grid_(layout_.grid()) {}

  void evaluate(std::span<const double> x, std::span<const double> q, std::span<Partons> out) {
    locate(x, q);
    for (Index cell = 0; cell + 1 < std::ssize(starts_); ++cell) {
      if (starts_[cell] == starts_[cell + 1]) continue;
      const Index s = cell / grid_.piece_count();
      const Index p = cell % grid_.piece_count();
      pack(s, p);
      for (Index first = starts_[cell]; first < starts_[cell + 1]; first += kPointTile) {
        const Index count = std::min(kPointTile, starts_[cell + 1] - first);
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
      const PointReader::Stretch* stretch = reader_.stretch_around(q[i]);
      const Index s = stretch != nullptr ? stretch->slab : slab_at(layout_, q[i]);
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

  /// The cell's values as [node in Q][node in x][flavour].
  void pack(Index s, Index p) {
    const SlabView view = table_.view(s);
    const Index width = grid_.pieces()[p].degree + 1;
    packed_.resize(view.q_nodes * width * kFlavourCount);
    double* to = packed_.data();
    for (Index j = 0; j < view.q_nodes; ++j) {
      for (Index i = 0; i < width; ++i) {
        const double* from = &view.at(0, j, grid_.first_node(p) + i);
        for (Index f = 0; f < kFlavourCount; ++f) *to++ = from[f * view.column_size()];
      }
    }
  }

  void evaluate_tile(const Slab& slab, const Piece& piece, std::span<const Index> points,
                     std::span<Partons> out) {
    std::array<double, kPointTile> along_x{};
    std::array<double, kPointTile> along_q{};
    const double length = slab.time_to - slab.time_from;
    for (std::size_t k = 0; k < points.size(); ++k) {
      along_x[k] = piece.fraction(-log_x_[points[k]]);
      along_q[k] = length == 0 ? 1 : std::clamp((time_[points[k]] - slab.time_from) / length, 0.0, 1.0);
      __builtin_prefetch(&out[points[k]].values.front(), 1);
      __builtin_prefetch(&out[points[k]].values.back(), 1);
    }
    alignas(64) std::array<double, kMaxSlabNodes * kPointTile> in_x;
    alignas(64) std::array<double, kMaxSlabNodes * kPointTile> in_q;
    alignas(64) std::array<double, kFlavourCount * kPointTile> values;
    piece.rule().basis(along_x, in_x.data());
    Chebyshev::of_degree(slab.degree).basis(along_q, in_q.data());
    simd().contract_points(
        {packed_.data(), in_q.data(), slab.nodes(), in_x.data(), piece.degree + 1, values.data()});
    for (std::size_t k = 0; k < points.size(); ++k) {
      double* to = out[points[k]].values.data();
#pragma GCC unroll 13
      for (Index f = 0; f < kFlavourCount; ++f) to[f] = values[f * kPointTile + k];
    }
  }

  const TableData& table_;
  const PointReader& reader_;
  const Layout& layout_;
  const Grid& grid_;
  Buffer log_x_, time_, packed_;
  std::vector<Index> cells_, starts_, order_;
};

}  // namespace
}  // namespace detail::inline evolution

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
  detail::PointEvaluator evaluator(*data_, *reader_);
  for (std::size_t first = 0; first < x.size(); first += detail::kPointsAtOnce) {
    const std::size_t count = std::min<std::size_t>(detail::kPointsAtOnce, x.size() - first);
    evaluator.evaluate(x.subspan(first, count), q.subspan(first, count), out.subspan(first, count));
  }
}

}  // namespace partonflow
