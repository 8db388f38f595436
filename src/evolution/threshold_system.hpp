#pragma once

#include "numerics/symbols.hpp"
#include "qcd/kernels.hpp"

namespace partonflow::detail {

/// Where a state has the combinations that a threshold tells apart.
struct MatchedColumns {
  Unknown gluon;
  Unknown singlet;
  Unknown valence;
  std::vector<Unknown> plus;  ///< The differences of q + qbar.
  std::vector<Unknown> minus;
  Unknown heavy;  ///< The quark that becomes active.
  Unknown heavy_antiquark;
};

/// What is added at a threshold. Each term has a weight of its own.
System matching_system(const std::vector<Matching>& terms, const MatchedColumns& at, Index columns);

}  // namespace partonflow::detail
