#pragma once

#include <vector>

#include "solver/slab_operator.hpp"

namespace partonflow::detail::inline solver {

/// Evolves any number of inputs by matrix products.
class Multiplication final : public Propagator {
 public:
  Multiplication(const RouteOperator& blocks, const Grid& grid) : blocks_(blocks), grid_(grid) {}

  void start(Index slab, const double* state, Index inputs, Index new_nodes) override;
  PanelView panel(Index panel) override;

 private:
  const RouteOperator& blocks_;
  const Grid& grid_;
  Index slab_ = 0;
  const double* state_ = nullptr;
  Index inputs_ = 0;
  Index new_nodes_ = 0;
  Index rows_ = 0;                       ///< The evolving columns of all inputs.
  std::vector<SparseProduct> products_;  ///< By block. They move on from run to run.
  Buffer modes_;                         ///< [column][input][mode]
  Buffer terms_;                         ///< [the start, then each term][column][input][node in the panel]
  Buffer values_;                        ///< [column][input][new node][node in the panel]
};

}  // namespace partonflow::detail::inline solver
