#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <array>
#include <cstdint>
#include "numerics/buffer.hpp"

namespace partonflow::detail::inline numerics {

using Index = std::ptrdiff_t;

/// out(r, c) = sum over k of left(r, k) * right(k, c), where each c is a chunk of kChunk doubles.
struct Product {
  Index rows = 1;
  Index depth = 0;
  Index chunks = 0;
  const double* left = nullptr;
  Index left_row = 0;
  const double* right = nullptr;
  Index right_row = 0;
  Index right_chunk = kChunk;
  double* out = nullptr;
  Index out_row = 0;
  Index out_chunk = kChunk;
  bool accumulate = false;
};

/// One kernel for each order in the coupling, up to N3LO.
inline constexpr Index kMostLayers = 4;

/// out(r) += factor * the sum over the layers m of matrix(m) * in(m, r), for the rows of some panels.
/// The matrices lie as in a Stack, and the vectors as [panel][r][node in the panel].
struct LayerSum {
  const double* matrices = nullptr;  ///< From the first of the panels on.
  std::span<const Index> depths;     ///< Of these panels.
  Index first_panel = 0;             ///< The vectors are zero before it.
  Index layers = 0;
  Index rows = 0;
  const double* in = nullptr;
  Index in_layer = 0;
  double* out = nullptr;
  Index panel_size = 0;  ///< In both `in` and `out`.
  double factor = 1;
};

inline constexpr Index kLayersInGroup = 3;

/// out(layer, r) = or += the sum over some columns k of entries(k, layer) * in(r, columns[k]).
/// The entries are chunks. The first columns have doubles; the others integers, times a unit for each column.
struct SparseProduct {
  const std::uint16_t* columns = nullptr;
  const double* large = nullptr;
  Index large_count = 0;
  const std::int32_t* medium = nullptr;
  Index medium_count = 0;
  const std::int16_t* small = nullptr;
  Index small_count = 0;
  const float* units = nullptr;
  Index layers = 0;  ///< At most kLayersInGroup.
  Index rows = 0;
  const double* in = nullptr;
  Index in_row = 0;
  double* out = nullptr;  ///< Its rows are a chunk apart.
  Index out_layer = 0;
  bool accumulate = false;
};

struct Share {
  Index source = 0;
  double factor = 0;
};

/// A sparse product: out(r, c) = sum over the shares of row r of factor * sources[source](c).
struct Mixture {
  std::span<const Share> shares;
  std::span<const Index> row_ends;  ///< Where each row's shares end.
  const double* const* sources = nullptr;
  Index source_offset = 0;
  Index source_chunk = kChunk;
  Index chunks = 0;
  double* out = nullptr;
  Index out_row = 0;
  Index out_chunk = kChunk;
};

/// Columns of values, a fixed distance apart.
struct Columns {
  const double* values = nullptr;
  Index stride = 0;

  const double* operator[](Index column) const { return values + column * stride; }
};

/// The least scale over a slab, for each of the errors that are held against it.
template <class T>
struct LeastScales {
  T for_start{};  ///< Weighted by how little of the error at the slab's start is left.
  T for_end{};    ///< The same for the error at its end.
  T for_interpolation{};
};

/// A chunk of x nodes of one slab, [column][node][kChunk], and what the accuracy check needs of it.
/// A value's scale is max(|value|, floor * largest column there), or just the floor where it changes sign.
struct Inspection {
  const double* values = nullptr;
  Index columns = 0;
  Index nodes = 0;
  double floor = 0;
  const double* tail_weights = nullptr;   ///< [node][2]
  std::span<const Index> scale_nodes;     ///< The nodes at which scales are taken.
  const double* scale_weights = nullptr;  ///< [scale node][start, end]
  Index out_row = 0;                      ///< Distance between columns in the outputs.
  double* tail = nullptr;                 ///< The larger of the two |sum of tail_weights * values|.
  LeastScales<double*> least = {};
  double* floors = nullptr;  ///< Two rows: at the first and at the last node.
};
inline constexpr Index kMaxSlabNodes = 32;

/// What the x nodes of one piece show of one column.
struct Finding {
  /// The least scales, or the floor where the values at that end of the slab change sign.
  double scale_for_start = 0;
  double scale_for_end = 0;
  double relative_tail = 0;  ///< The largest tail over its scale.
  bool operator==(const Finding&) const = default;
};

/// The x nodes of one piece after their inspection.
struct Verdict {
  Index columns = 0;
  Index first = 0;
  Index count = 0;  ///< Of nodes; at least 2.
  Columns start;
  Columns end;
  LeastScales<Columns> least;
  Columns tail;
  Columns floors;          ///< At the start, and at the end.
  Finding* out = nullptr;  ///< By column.
};

/// out(column) = sum of values(panel, column, node, lane) * node_weights(node) * lane_weights(panel, lane).
struct Contraction {
  const double* values = nullptr;
  Index panels = 0;
  Index panel_size = 0;
  Index columns = 0;
  Index nodes = 0;
  const double* node_weights = nullptr;
  const double* lane_weights = nullptr;
  double* out = nullptr;
};

inline constexpr Index kPointColumns = 13;
inline constexpr Index kPointTile = 2 * kChunk;

/// out(column, point) = sum of values(j, i, column) * outer(j, point) * inner(i, point), for a tile of
/// points.
struct PointContraction {
  const double* values = nullptr;
  const double* outer = nullptr;
  Index outer_count = 0;
  const double* inner = nullptr;
  Index inner_count = 0;
  double* out = nullptr;
};

inline constexpr Index kPatchColumns = 2 * kChunk;

/// Sums of products of two Chebyshev polynomials. Each term has a coefficient for each of kPatchColumns.
struct PatchTerms {
  using Orders = std::array<std::uint8_t, 2>;

  int highest_order = 0;
  Index large_count = 0;  ///< Even, as is the next.
  Index small_count = 0;
  const Orders* orders = nullptr;  ///< Of the large terms, and then of the small ones.
  const double* large = nullptr;
  const float* small = nullptr;  ///< In units of `scales`.
  const double* scales = nullptr;
};

/// The kernels built for one instruction set. Lengths `n` are multiples of kChunk.
struct Simd {
  const char* name;
  /// One product for each panel p, of depth depths[p]; `right` runs on from panel to panel, `out` by a chunk.
  void (*multiply_panels)(const Product&, std::span<const Index> depths);
  void (*mix)(const Mixture&);
  void (*multiply_sparse)(const SparseProduct&);
  void (*add_layers)(const LayerSum&);
  /// Term k of the square of a series: the sum over j of terms[j] * terms[k - j], for chunks `chunk` apart.
  void (*square_series)(Columns terms, Index k, Index chunks, Index chunk, double* out);
  /// out += a * b
  void (*add_pointwise)(const double* a, const double* b, double* out, Index n);
  void (*contract_points)(const PointContraction&);
  /// The largest |values(r, i)| * weights(i); infinity if a value is not finite.
  double (*weighted_max)(const double* values, const double* weights, Index rows, Index n);
  /// Raises out[c * out_row] to the largest |a[c][i] - b[c][i]| for i below `count`, which may be any number.
  void (*raise_to_difference)(Columns a, Columns b, Index columns, Index count, double* out, Index out_row);
  void (*logarithm)(const double* in, double* out, Index n);
  /// out(j, i) = the j-th Lagrange polynomial at at[i], from the nodes' barycentric weights.
  void (*lagrange)(const double* nodes, const double* weights, Index count, const double* at, double* out,
                   Index n);
  void (*inspect)(const Inspection&);
  void (*judge)(const Verdict&);
  void (*contract)(const Contraction&);
  /// At (first, second), each between -1 and 1. Writes kPatchColumns values.
  void (*sum_patch)(const PatchTerms&, double first, double second, double* out);
};

/// All that this processor runs, best first.
std::vector<Simd> available_simd();

/// The best one, or the one that the environment variable PARTONFLOW_SIMD names.
const Simd& simd();

inline void multiply(const Product& product) { simd().multiply_panels(product, {&product.depth, 1}); }

}  // namespace partonflow::detail::inline numerics
