#pragma once

#include "solver/sweep.hpp"

namespace partonflow::detail::inline solver {

/// One way in which the start and the weights change.
struct Tangent {
  Source source;
  /// If set, the weights change by the difference between these two over `distance`.
  std::shared_ptr<const Running> ahead = {};
  std::shared_ptr<const Running> behind = {};
  double distance = 1;
};

/// A table times a factor.
struct ScaledTable {
  double factor = 1;
  std::shared_ptr<TableData> table;
};

/// The solution and then each tangent, integrated side by side on the layout's main grid. They have no error
/// estimates. Throws BlowUpError.
std::vector<ScaledTable> solve_with_tangents(Model model, const std::shared_ptr<const Layout>& layout,
                                             const Demand& demand, double step_tolerance,
                                             const Source& source, std::span<const Tangent> tangents);

}  // namespace partonflow::detail::inline solver
