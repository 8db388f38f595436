#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "partonflow/evolver.hpp"
#include "solver/slab_operator.hpp"
#include "solver/solver.hpp"

namespace partonflow::detail::inline evolution {

class Application;

inline constexpr double kMostOperatorBytes = 4e9;

/// Work spaces that no call is using. Making one costs a tenth of an evolution.
struct IdleApplications {
  std::mutex mutex;
  std::vector<std::shared_ptr<Application>> list;
};

struct OperatorData {
  Evolver direct;  ///< For the inputs that the grid does not fit.
  Model model;
  Demand demand;  ///< What results like the example must meet to be accepted.
  std::shared_ptr<const Layout> layout;
  OperatorPair matrices;
  double gain = 1;  ///< As in EvolverAccess. Not stored.
  std::unique_ptr<IdleApplications> idle = std::make_unique<IdleApplications>();
};

/// Builds the matrices.
OperatorData operator_on(std::shared_ptr<const Layout> layout, Evolver direct, Model model, Demand demand,
                         double gain);

}  // namespace partonflow::detail::inline evolution
