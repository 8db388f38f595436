#include "solver/patch.hpp"

#include <algorithm>

#include "numerics/lazy.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// Of a column's size. A term below the first loses nothing in single precision; one below the second is
/// rounding.
constexpr double kSmallTerm = 3e-7;
constexpr double kNegligibleTerm = 4e-15;

/// Takes the values at a rule's nodes to the coefficients on one part of it, as [order][node].
const Buffer& to_coefficients(int degree, int part) {
  static const std::array<std::array<Lazy<Buffer>, kPatchesPerSide>, kMaxDegree + 1> all;
  return all[degree][part].get([&] {
    const Chebyshev& rule = Chebyshev::of_degree(degree);
    const Index count = degree + 1;
    Buffer places(padded(count), 0.0);
    for (Index j = 0; j < count; ++j) places[j] = (part + rule.nodes[j]) / kPatchesPerSide;
    Buffer basis(count * places.size());
    rule.basis(places, basis.data());
    Buffer matrix(count * count);
    for (Index node = 0; node < count; ++node) {
      const std::vector<double> coefficients = rule.coefficients(&basis[node * places.size()]);
      for (Index order = 0; order < count; ++order) matrix[order * count + node] = coefficients[order];
    }
    return matrix;
  });
}

}  // namespace

Patch::Patch(const TableData& table, Index slab, Index piece, int part_in_x, int part_in_q) {
  constexpr Index kHalves = kPatchColumns / kChunk;
  const Layout& layout = *table.layout;
  const int x_degree = layout.grid().pieces()[piece].degree;
  const Index nx = x_degree + 1;
  const Index nq = layout.route[slab].nodes();
  const SlabView view = table.view(slab);
  Buffer values(nx * nq * kPatchColumns, 0.0);  // [node in x][half][node in Q][column in the half]
  for (Index i = 0; i < nx; ++i) {
    for (Index c = 0; c < layout.checked; ++c) {
      const double* from = &view.at(c, 0, layout.grid().first_node(piece) + i);
      double* to = &values[(i * kHalves + c / kChunk) * nq * kChunk + c % kChunk];
      for (Index j = 0; j < nq * kChunk; j += kChunk) to[j] = from[j];
    }
  }
  Buffer in_x(values.size());  // [half][node in Q][order in x][column in the half]
  multiply({.rows = nx,
            .depth = nx,
            .chunks = kHalves * nq,
            .left = to_coefficients(x_degree, part_in_x).data(),
            .left_row = nx,
            .right = values.data(),
            .right_row = nq * kPatchColumns,
            .out = in_x.data(),
            .out_row = kChunk,
            .out_chunk = nx * kChunk});
  for (Index half = 0; half < kHalves; ++half) {
    multiply({.rows = nq,
              .depth = nq,
              .chunks = nx,
              .left = to_coefficients(layout.route[slab].degree, part_in_q).data(),
              .left_row = nq,
              .right = &in_x[half * nq * nx * kChunk],
              .right_row = nx * kChunk,
              .out = &values[half * kChunk],
              .out_row = nx * kPatchColumns,
              .out_chunk = kPatchColumns});
  }
  keep_terms(values, nx, nq);
}

void Patch::keep_terms(const Buffer& coefficients, Index x_orders, Index q_orders) {
  const auto row = [&](Index i, Index j) { return &coefficients[(j * x_orders + i) * kPatchColumns]; };
  std::array<double, kPatchColumns> inverse_scales{};
  for (Index c = 0; c < kPatchColumns; ++c) {
    scales_[c] = std::max({std::abs(row(0, 0)[c]), std::abs(row(1, 0)[c]), std::abs(row(0, 1)[c]), 1e-300});
    inverse_scales[c] = 1 / scales_[c];
  }
  std::vector<PatchTerms::Orders> small;
  for (auto* list : {&orders_, &small}) list->reserve(x_orders * q_orders + 2);
  for (int j = 0; j < q_orders; ++j) {
    for (int i = 0; i < x_orders; ++i) {
      const double size = simd().weighted_max(row(i, j), inverse_scales.data(), 1, kPatchColumns);
      if (size <= kNegligibleTerm) continue;
      (size > kSmallTerm ? orders_ : small)
          .push_back({static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(j)});
      terms_.highest_order = std::max({terms_.highest_order, i, j});
    }
  }
  terms_.large_count = std::ssize(orders_) + std::ssize(orders_) % 2;
  terms_.small_count = std::ssize(small) + std::ssize(small) % 2;
  large_.assign(terms_.large_count * kPatchColumns, 0.0);
  small_.assign(terms_.small_count * kPatchColumns, 0.0F);
  for (std::size_t k = 0; k < orders_.size(); ++k)
    std::copy_n(row(orders_[k][0], orders_[k][1]), kPatchColumns, &large_[k * kPatchColumns]);
  for (std::size_t k = 0; k < small.size(); ++k) {
    const double* term = row(small[k][0], small[k][1]);
    for (Index c = 0; c < kPatchColumns; ++c)
      small_[k * kPatchColumns + c] = static_cast<float>(term[c] * inverse_scales[c]);
  }
  orders_.resize(terms_.large_count);
  orders_.insert(orders_.end(), small.begin(), small.end());
  orders_.resize(terms_.large_count + terms_.small_count);
  terms_.orders = orders_.data();
  terms_.large = large_.data();
  terms_.small = small_.data();
  terms_.scales = scales_.data();
}

}  // namespace partonflow::detail::inline solver
