#pragma once

#include <span>
#include <vector>

#include "numerics/chebyshev.hpp"

namespace partonflow::detail::inline numerics {

/// A stretch of u = ln(1/x) with one polynomial.
struct Piece {
  double from = 0;
  double to = 0;
  int degree = 0;

  double width() const { return to - from; }
  double fraction(double u) const { return (u - from) / width(); }
  const Chebyshev& rule() const { return Chebyshev::of_degree(degree); }
  bool operator==(const Piece&) const = default;
};

/// Pieces that follow each other from u = 0 and share their end nodes. Functions vanish at node 0, x = 1.
/// A function is stored as `stride()` doubles, with zeros after the last node.
class Grid {
 public:
  explicit Grid(std::vector<Piece> pieces);

  const std::vector<Piece>& pieces() const { return pieces_; }
  Index piece_count() const { return std::ssize(pieces_); }
  Index first_node(Index piece) const { return first_node_[piece]; }
  Index size() const { return std::ssize(u_); }
  Index stride() const { return padded(size()); }
  Index panels() const { return chunks_for(size()); }
  const std::vector<double>& u() const { return u_; }

  /// On an edge, the piece at smaller x. Beyond the end, the last one.
  Index piece_at(double u) const {
    Index piece = 0;
    for (Index p = 1; p < piece_count(); ++p) piece += static_cast<Index>(u >= pieces_[p].from);
    return piece;
  }
  /// For each panel of kChunk nodes: how many nodes a convolution at them can depend on.
  std::span<const Index> panel_depths() const { return panel_depths_; }

 private:
  std::vector<Piece> pieces_;
  std::vector<Index> first_node_;
  std::vector<double> u_;
  std::vector<Index> panel_depths_;
};

}  // namespace partonflow::detail::inline numerics
