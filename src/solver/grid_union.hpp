#pragma once

#include <map>
#include <utility>
#include <vector>

#include "numerics/grid.hpp"

namespace partonflow::detail::inline solver {

/// Collects grids over one stretch of x, for one that is as fine as each of them everywhere.
class GridUnion {
 public:
  void add(const std::vector<Piece>& pieces);
  /// It has all the edges. A piece has the highest degree of the narrowest piece added that covers it.
  std::vector<Piece> pieces() const;

 private:
  std::map<std::pair<double, double>, int> degrees_;
};

}  // namespace partonflow::detail::inline solver
