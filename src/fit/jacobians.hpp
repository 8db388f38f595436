#pragma once

#include "fit/sum_rules.hpp"

namespace partonflow::detail::inline fit {

/// Says where a Jacobian that the user gives differs from the slopes of its residuals. It is empty if none
/// does.
std::string jacobian_fault(const FitProblem& problem, const Solved& at);

}  // namespace partonflow::detail::inline fit
