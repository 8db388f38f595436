#include "numerics/cut_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "numerics/quadrature.hpp"

namespace partonflow::detail::inline numerics {
namespace {

/// Such kernels are singular at z = 1 too, which may lie close behind their end.
double longest_singular(const CutKernels& kernels) {
  constexpr double kLongest = 0.7;
  return kernels.shift > 0 ? std::min(2 * kernels.shift, kLongest) : kLongest;
}

class KernelTable {
 public:
  explicit KernelTable(CutKernels kernels)
      : kernels_(std::move(kernels)), start_(longest_singular(kernels_)) {}

  void at(double v, double* out) {
    if (v < start_) return near_threshold(v, out);
    while (cells_.empty() || cells_.back().to < v) add_cell();
    while (v > cells_[last_].to) ++last_;
    while (v < cells_[last_].from) --last_;
    const Cell& cell = cells_[last_];
    std::array<double, kDegree + 1> polynomials = {1, 2 * (v - cell.from) / (cell.to - cell.from) - 1};
#pragma GCC unroll 16
    for (int k = 2; k <= kDegree; ++k)
      polynomials[k] = 2 * polynomials[k / 2] * polynomials[k - k / 2] - polynomials[k % 2];
    multiply({.depth = kDegree + 1,
              .chunks = 1,
              .left = polynomials.data(),
              .right = cell.terms.data(),
              .right_row = kChunk,
              .out = out});
  }

 private:
  static constexpr int kDegree = 12;
  static constexpr double kLongestCell = 4;

  struct Cell {
    double from;
    double to;
    Buffer terms;  ///< [Chebyshev polynomial][kernel]
  };

  /// Most points have the same nodes there, in the same order.
  void near_threshold(double v, double* out) {
    if (next_ == known_.end() || next_->first != v) {
      bool is_new = false;
      std::tie(next_, is_new) = known_.try_emplace(v);
      if (is_new) kernels_.at(v, next_->second.data());
    }
    std::ranges::copy((next_++)->second, out);
  }

  void add_cell() {
    const double from = cells_.empty() ? start_ : cells_.back().to;
    Cell cell{from, from + std::min(from, kLongestCell), Buffer((kDegree + 1) * kChunk, 0.0)};
    const Chebyshev& rule = Chebyshev::of_degree(kDegree);
    for (int j = 0; j <= kDegree; ++j)
      kernels_.at(from + (cell.to - from) * rule.nodes[j], &cell.terms[j * kChunk]);
    for (Index c = 0; c < kernels_.count; ++c) {
      std::array<double, kDegree + 1> values{};
      for (int j = 0; j <= kDegree; ++j) values[j] = cell.terms[j * kChunk + c];
      const std::vector<double> terms = rule.coefficients(values.data());
      for (int k = 0; k <= kDegree; ++k) cell.terms[k * kChunk + c] = terms[k];
    }
    cells_.push_back(std::move(cell));
  }

  CutKernels kernels_;
  double start_;
  using Known = std::map<double, std::array<double, kChunk>>;
  Known known_;
  Known::iterator next_ = known_.end();
  std::vector<Cell> cells_;
  std::size_t last_ = 0;  ///< The cell of the last node.
};

}  // namespace

CutKernels tabulated(CutKernels kernels) {
  kernels.at = [table = std::make_shared<KernelTable>(kernels)](double v, double* out) { table->at(v, out); };
  return kernels;
}

std::vector<std::vector<double>> convolution_rows(const CutKernels& kernels, const Grid& grid, double u) {
  const double end = u - kernels.shift;
  if (end <= 0) return std::vector<std::vector<double>>(kernels.count);
  Buffer sums(grid.size() * kChunk, 0.0);  // [node][kernel]
  Quadrature quadrature;
  Buffer values;
  Buffer places;
  Buffer basis;
  for (Index p = 0; p < grid.piece_count() && grid.pieces()[p].from < end; ++p) {
    const Piece& piece = grid.pieces()[p];
    quadrature.cover(std::max(0.0, end - piece.to), end - piece.from, piece, longest_singular(kernels));
    const Index points = std::ssize(quadrature.nodes);
    values.assign(points * kChunk, 0.0);
    places.assign(padded(points), 0.0);
    for (Index k = 0; k < points; ++k) {
      kernels.at(quadrature.nodes[k], &values[k * kChunk]);
      for (Index c = 0; c < kChunk; ++c) values[k * kChunk + c] *= quadrature.weights[k];
      places[k] = piece.fraction(end - quadrature.nodes[k]);
    }
    basis.resize((piece.degree + 1) * places.size());
    piece.rule().basis(places, basis.data());
    multiply({.rows = piece.degree + 1,
              .depth = points,
              .chunks = 1,
              .left = basis.data(),
              .left_row = std::ssize(places),
              .right = values.data(),
              .right_row = kChunk,
              .out = &sums[grid.first_node(p) * kChunk],
              .out_row = kChunk,
              .accumulate = true});
  }
  std::vector rows(kernels.count, std::vector<double>(grid.stride()));
  for (Index c = 0; c < kernels.count; ++c) {
    for (Index i = 1; i < grid.size(); ++i) rows[c][i] = sums[i * kChunk + c];
  }
  return rows;
}

std::vector<double> moments_of(const CutKernels& kernels, double n) {
  Quadrature quadrature;
  quadrature.cover_all(std::min(longest_singular(kernels), 0.1));
  std::vector<double> sums(kernels.count);
  for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
    std::array<double, kChunk> values{};
    kernels.at(quadrature.nodes[k], values.data());
    const double weight = quadrature.weights[k] * std::exp((1 - n) * (kernels.shift + quadrature.nodes[k]));
    for (Index c = 0; c < kernels.count; ++c) sums[c] += weight * values[c];
  }
  return sums;
}

}  // namespace partonflow::detail::inline numerics
