#pragma once

#include "numerics/symbols.hpp"
#include "qcd/kernels.hpp"
#include "solver/model.hpp"

namespace partonflow::detail::inline evolution {

/// Where a state has the combinations that a threshold tells apart.
struct MatchedColumns {
  Unknown gluon;
  Unknown singlet;
  Unknown valence;
  std::vector<Unknown> plus;  ///< The differences of q + qbar.
  std::vector<Unknown> minus;
  Unknown heavy_plus;  ///< q + qbar of the quark that becomes active.
  Unknown heavy_minus;
};

/// Gives a quark that is not active its two columns of the state, as q + qbar and q - qbar.
void link_inactive(Stage& stage, BasisChange& basis, Index plus, Index minus, Index quark, Index antiquark);

/// What is added at a threshold. Each term has a weight of its own.
System matching_system(const std::vector<Matching>& terms, const MatchedColumns& at, Index columns);

}  // namespace partonflow::detail::inline evolution
