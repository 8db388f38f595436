#pragma once

#include "partonflow/fit.hpp"
#include "predict/set_writing.hpp"

// The members of a fit as tables and as sets.
namespace partonflow::detail::inline fit {

SetRequest set_request_for(const FitProblem& problem);

Table member_table(const FitProblem& problem, const FitResult& result, std::size_t member, Options options,
                   std::size_t input);

/// Writes the first input as `name`, and each other that the fit has changed beside it.
Notices write_fitted_sets(const FitProblem& problem, const FitResult& result, SetRequest request,
                          const std::filesystem::path& folder, const std::string& name,
                          const RunOptions& options);

/// As check_outputs.
void check_fit_outputs(const FitProblem& problem, const FitOptions& options, SetRequest request,
                       const FitOutputs& outputs);

}  // namespace partonflow::detail::inline fit
