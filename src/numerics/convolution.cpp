#include "numerics/convolution.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "numerics/quadrature.hpp"

namespace partonflow::detail::inline numerics {
namespace {

/// How many powers of the logarithm the kernels' plus distributions have.
Index plus_count(std::span<const Kernel* const> kernels) {
  Index count = 1;
  for (const Kernel* kernel : kernels) {
    for (Index power = count; power < std::ssize(kernel->plus); ++power) {
      if (kernel->plus[power] != 0) count = power + 1;
    }
  }
  return count;
}

/// The plus prescription: a constant function leaves only the term from the end of the integral.
void subtract_at_unity(double* plus, Index powers, Index width, Index row, Index columns, double u) {
  const double end_log = std::log(-std::expm1(-u));
  double log_to_power = 1;
  for (Index power = 0; power < powers; ++power) {
    log_to_power *= end_log;
    double diagonal = log_to_power / static_cast<double>(power + 1);
    for (Index column = 0; column < columns; ++column) {
      if (column != row) diagonal -= plus[column * width + power];
    }
    plus[row * width + power] = diagonal;
  }
}

/// Integrates every kernel against every Lagrange polynomial, row by row.
class RowIntegrator {
 public:
  explicit RowIntegrator(std::span<const Kernel* const> kernels)
      : kernels_(kernels),
        count_(std::ssize(kernels)),
        powers_(plus_count(kernels)),
        width_(padded(count_ + powers_)),
        plus_(powers_ * width_, 0.0) {
    for (Index k = 0; k < count_; ++k) {
      for (Index power = 0; power < powers_; ++power) plus_[power * width_ + k] = kernels[k]->plus[power];
    }
  }

  /// Doubles for each column: the kernels, then the plus distributions alone.
  Index width() const { return width_; }

  /// `out`, as [column][kernel], arrives zeroed. The row lies in piece `own`.
  void integrate_row(const Grid& grid, Index own, Index row, double* out) {
    const double u = grid.u()[row];
    for (Index p = 0; p <= own; ++p) {
      add_integrals(u, row - grid.first_node(p), grid.pieces()[p], out + grid.first_node(p) * width_);
    }
    const Index columns = grid.first_node(own + 1) + 1;
    subtract_at_unity(out + count_, powers_, width_, row, columns, u);
    multiply({.rows = columns,
              .depth = powers_,
              .chunks = width_ / kChunk,
              .left = out + count_,
              .left_row = width_,
              .right = plus_.data(),
              .right_row = width_,
              .out = out,
              .out_row = width_,
              .accumulate = true});
    for (Index k = 0; k < count_; ++k) out[row * width_ + k] += kernels_[k]->delta;
    std::fill_n(out, width_, 0.0);
  }

 private:
  /// Fills `values`, as [quadrature node][kernel], with the weights included. Rows of one piece often
  /// start with the same nodes, and those are kept.
  void evaluate(Buffer& values, std::vector<double>& evaluated) const {
    const std::vector<double>& nodes = quadrature_.nodes;
    const Index kept = std::ranges::mismatch(nodes, evaluated).in1 - nodes.begin();
    values.resize(nodes.size() * width_);
    evaluated = nodes;
    for (Index k = kept; k < std::ssize(nodes); ++k) {
      const Fraction z(nodes[k]);
      const double weight = quadrature_.weights[k] * z.x;
      double* value = &values[k * width_];
      for (const Kernel* kernel : kernels_)
        *value++ = kernel->regular != nullptr ? weight * kernel->regular(z) : 0;
      value[0] = weight * z.over_x1;
      for (Index power = 1; power < powers_; ++power) value[power] = value[power - 1] * z.l1;
      for (Index rest = powers_; rest < width_ - count_; ++rest) value[rest] = 0;
    }
  }

  /// `own_node` is the row's number among the piece's nodes; it exceeds the degree for an earlier piece.
  void add_integrals(double u, Index own_node, const Piece& piece, double* out) {
    quadrature_.cover(std::max(0.0, u - piece.to), u - piece.from, piece);
    const Index points = std::ssize(quadrature_.nodes);
    const bool is_own = own_node <= piece.degree;
    Buffer& values = values_[is_own ? 1 : 0];
    evaluate(values, evaluated_[is_own ? 1 : 0]);
    places_.assign(padded(points), 0.0);
    const double over_width = 1 / piece.width();
    for (Index k = 0; k < points; ++k) places_[k] = -quadrature_.nodes[k] * over_width;
    // With the row as the origin, the other nodes' polynomials vanish there to full relative accuracy.
    const Chebyshev& rule = piece.rule();
    const double origin = is_own ? rule.nodes[own_node] : piece.fraction(u);
    std::array<double, kMaxDegree + 1> shifted{};
    for (int j = 0; j <= piece.degree; ++j) shifted[j] = j == own_node ? 0 : rule.nodes[j] - origin;
    basis_.resize((piece.degree + 1) * places_.size());
    simd().lagrange(shifted.data(), rule.weights.data(), piece.degree + 1, places_.data(), basis_.data(),
                    std::ssize(places_));
    multiply({.rows = piece.degree + 1,
              .depth = points,
              .chunks = width_ / kChunk,
              .left = basis_.data(),
              .left_row = std::ssize(places_),
              .right = values.data(),
              .right_row = width_,
              .out = out,
              .out_row = width_,
              .accumulate = true});
  }

  std::span<const Kernel* const> kernels_;
  Index count_;
  Index powers_;
  Index width_;
  Quadrature quadrature_;
  Buffer plus_;  ///< [power][kernel]
  std::array<Buffer, 2> values_;
  std::array<std::vector<double>, 2> evaluated_;
  Buffer places_;
  Buffer basis_;
};

}  // namespace

std::vector<Stack> convolution_matrices(const Grid& grid, std::span<const Kernel* const> kernels) {
  const Index count = std::ssize(kernels);
  std::vector<Stack> matrices;
  for (Index k = 0; k < count; ++k) matrices.emplace_back(grid, 1);
  RowIntegrator integrator(kernels);
  const Index width = integrator.width();
  Buffer integrals;  // [row in the panel][column][kernel]
  for (Index panel = 0, own = 0; panel < grid.panels(); ++panel) {
    const Index depth = grid.panel_depths()[panel];
    integrals.assign(kChunk * depth * width, 0.0);
    for (Index row = std::max<Index>(panel * kChunk, 1); row < std::min((panel + 1) * kChunk, grid.size());
         ++row) {
      if (row > grid.first_node(own + 1)) ++own;
      integrator.integrate_row(grid, own, row, &integrals[row % kChunk * depth * width]);
    }
    for (Index column = 0; column < depth; ++column) {
      for (Index k = 0; k < count; ++k) {
        double* entries = matrices[k].chunk(0, panel, column);
        for (Index i = 0; i < kChunk; ++i) entries[i] = integrals[(i * depth + column) * width + k];
      }
    }
  }
  return matrices;
}

void KernelMatrices::prepare(const KernelSum& kernels) const {
  const std::lock_guard lock(mutex_);
  integrate_missing(kernels);
}

void KernelMatrices::integrate_missing(const KernelSum& kernels) const {
  std::vector<const Kernel*> missing;
  for (const Summand& summand : kernels) {
    for (const Kernel* kernel : {summand.kernel, summand.inner}) {
      if (kernel != nullptr && !matrices_.contains(kernel) && std::ranges::count(missing, kernel) == 0) {
        missing.push_back(kernel);
      }
    }
  }
  if (missing.empty()) return;
  std::vector<Stack> matrices = convolution_matrices(grid_, missing);
  for (std::size_t k = 0; k < missing.size(); ++k) matrices_.emplace(missing[k], std::move(matrices[k]));
}

const Stack& KernelMatrices::stack(const std::vector<KernelSum>& layers) const {
  const std::lock_guard lock(mutex_);
  if (const auto found = stacks_.find(layers); found != stacks_.end()) return found->second;
  Stack stack(grid_, std::ssize(layers));
  for (Index layer = 0; layer < stack.layers(); ++layer) {
    integrate_missing(layers[layer]);
    std::deque<Stack> products;
    std::vector<Share> shares;
    std::vector<const double*> sources;
    for (const auto& [factor, kernel, inner] : layers[layer]) {
      const Stack& matrix =
          inner == nullptr
              ? matrices_.at(kernel)
              : products.emplace_back(Stack::product(grid_, matrices_.at(kernel), matrices_.at(inner)));
      shares.push_back({std::ssize(sources), factor});
      sources.push_back(matrix.values().data());
    }
    stack.set_layer(layer, shares, sources.data());
  }
  return stacks_.emplace(layers, std::move(stack)).first->second;
}

}  // namespace partonflow::detail::inline numerics
