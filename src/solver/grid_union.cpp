#include "solver/grid_union.hpp"

#include <algorithm>
#include <limits>
#include <set>

namespace partonflow::detail::inline solver {

void GridUnion::add(const std::vector<Piece>& pieces) {
  for (const Piece& piece : pieces) {
    int& degree = degrees_[{piece.from, piece.to}];
    degree = std::max(degree, piece.degree);
  }
}

std::vector<Piece> GridUnion::pieces() const {
  std::set<double> ends;
  for (const auto& [stretch, degree] : degrees_) ends.insert(stretch.second);
  std::vector<Piece> result;
  for (const double end : ends) {
    Piece piece{result.empty() ? 0 : result.back().to, end, 0};
    double narrowest = std::numeric_limits<double>::infinity();
    for (const auto& [stretch, degree] : degrees_) {
      const auto [from, to] = stretch;
      if (from > piece.from || to < piece.to || to - from >= narrowest) continue;
      narrowest = to - from;
      piece.degree = degree;
    }
    result.push_back(piece);
  }
  return result;
}

}  // namespace partonflow::detail::inline solver
