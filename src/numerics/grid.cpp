#include "numerics/grid.hpp"

#include <algorithm>
#include <utility>

namespace partonflow::detail::inline numerics {

Grid::Grid(std::vector<Piece> pieces) : pieces_(std::move(pieces)), u_{0.0} {
  for (const Piece& piece : pieces_) {
    first_node_.push_back(size() - 1);
    for (int j = 1; j < piece.degree; ++j) u_.push_back(piece.from + piece.width() * piece.rule().nodes[j]);
    u_.push_back(piece.to);
  }
  first_node_.push_back(size() - 1);
  for (Index panel = 0; panel < panels(); ++panel) {
    const Index last_row = std::min((panel + 1) * kChunk, size()) - 1;
    panel_depths_.push_back(*std::ranges::lower_bound(first_node_, last_row) + 1);
  }
}

}  // namespace partonflow::detail::inline numerics
