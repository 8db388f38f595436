#pragma once

#include <functional>

#include "fit/parameters.hpp"
#include "partonflow/input.hpp"

namespace partonflow::detail::inline fit {

/// Solves for the parameters that have a sum rule. It keeps the integrals' slopes, so that a copy is quick
/// for values nearby.
class SumRuleSolver {
 public:
  using InputOf = std::function<Input(SumRule::Of, const std::vector<double>& values)>;

  /// `values` are those of all parameters. Throws InputError if an integral diverges or there is no solution.
  void solve(std::span<const Parameter> parameters, const InputOf& input_of, std::vector<double>& values);

 private:
  std::vector<double> inverse_slopes_;
};

}  // namespace partonflow::detail::inline fit
