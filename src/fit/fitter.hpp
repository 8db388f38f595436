#pragma once

#include "partonflow/fit.hpp"

namespace partonflow::detail::inline fit {

/// The caller has validated the parameters and the options, and puts its own entries at the head of the
/// comparison.
FitResult fit_problem(const FitProblem& problem, const FitOptions& options);
/// Where the members make a band, it replaces the linear one in the comparison's points.
void put_band_of_members(FitResult& result);

}  // namespace partonflow::detail::inline fit
