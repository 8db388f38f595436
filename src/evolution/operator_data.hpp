#pragma once

#include <memory>

#include "evolution/slab_operator.hpp"
#include "evolution/solver.hpp"
#include "partonflow/evolver.hpp"

namespace partonflow::detail {

struct OperatorData {
  Evolver direct;  ///< For the inputs that the grid does not fit.
  Model model;
  Demand demand;  ///< What a result must meet to be accepted.
  std::shared_ptr<const Layout> layout;
  RouteOperator main;
  RouteOperator check;
};

}  // namespace partonflow::detail
