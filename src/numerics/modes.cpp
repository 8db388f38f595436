#include "numerics/modes.hpp"

#include <algorithm>
#include <cmath>

#include <numbers>
#include "numerics/lazy.hpp"

namespace partonflow::detail::inline numerics {
namespace {

struct ModeMatrices {
  Buffer from_nodes;  ///< [node][mode after the first, padded]
  Buffer shapes;
  Buffer to_terms;
  Buffer to_values;
};

ModeMatrices make_mode_matrices(int degree) {
  const Chebyshev& rule = Chebyshev::of_degree(degree);
  const Index n = degree;
  // T_k at node j, which lies at -cos(pi j / degree).
  const auto polynomial = [&](Index k, Index j) {
    return (k % 2 == 0 ? 1 : -1) * std::cos(std::numbers::pi * static_cast<double>(k * j % (2 * n)) / degree);
  };
  ModeMatrices m{Buffer((n + 1) * padded(n), 0.0), Buffer((n + 1) * (n + 1), 0.0), Buffer(n * n),
                 Buffer(n * (n + 1), 1.0)};
  m.from_nodes[n * padded(n) + n - 1] = 1;
  for (Index j = 0; j <= n; ++j) {
    std::array<double, kMaxDegree + 1> unit{};
    unit[j] = 1;
    const std::vector<double> coefficients = rule.coefficients(unit.data());
    m.shapes[j] = 1 - rule.nodes[j];
    m.shapes[n * (n + 1) + j] = rule.nodes[j];
    for (Index k = 2; k <= n; ++k) {
      m.from_nodes[j * padded(n) + k - 2] = coefficients[k];
      m.shapes[(k - 1) * (n + 1) + j] = polynomial(k, j) - polynomial(k % 2, j);
    }
    for (Index k = 1; k <= n && j > 0; ++k) {
      m.to_terms[(k - 1) * n + j - 1] = coefficients[k];
      m.to_values[(j - 1) * (n + 1) + k] = polynomial(k, j) - polynomial(k, 0);
    }
  }
  return m;
}

const ModeMatrices& mode_matrices(int degree) {
  static const std::array<Lazy<ModeMatrices>, kMaxDegree + 1> all;
  return all[degree].get([&] { return make_mode_matrices(degree); });
}

}  // namespace

void to_modes(const Grid& grid, Columns in, Index count, double* out, Index out_row) {
  for (Index r = 0; r < count; ++r) out[r * out_row] = in[r][0];
  // Each piece writes some zeros into the place of the next.
  for (Index p = 0; p < grid.piece_count(); ++p) {
    const int degree = grid.pieces()[p].degree;
    multiply({.rows = count,
              .depth = degree + 1,
              .chunks = chunks_for(degree),
              .left = in.values + grid.first_node(p),
              .left_row = in.stride,
              .right = mode_matrices(degree).from_nodes.data(),
              .right_row = padded(degree),
              .out = out + grid.first_node(p) + 1,
              .out_row = out_row});
  }
}

const Buffer& mode_shapes(int degree) { return mode_matrices(degree).shapes; }
const Buffer& changes_to_terms(int degree) { return mode_matrices(degree).to_terms; }
const Buffer& terms_to_values(int degree) { return mode_matrices(degree).to_values; }

}  // namespace partonflow::detail::inline numerics
