#pragma once

#include "partonflow/fit.hpp"

namespace partonflow::detail::inline fit {

/// The caller has validated the parameters and the options, and puts its own entries at the head of the
/// comparison.
FitResult fit_problem(const FitProblem& problem, const FitOptions& options);

}  // namespace partonflow::detail::inline fit
