#pragma once

#include "partonflow/errors.hpp"
#include "partonflow/fit_problem.hpp"
#include "predict/hadrons.hpp"
#include "qcd/flavours14.hpp"

// A problem at some values of its parameters.
namespace partonflow::detail::inline fit {

/// A problem of its own residuals alone has a model without inputs.
FitModel model_at(const FitProblem& problem, std::span<const double> values);
const Theory& theory_of(const FitModel& model, std::size_t input);
Hadrons hadrons_of(const FitModel& model);

std::vector<double> starting_values(const FitProblem& problem);
std::vector<std::size_t> free_places(const FitProblem& problem);
/// Its key names the parameter, so that a card can add the line.
InputError error_of(const FitParameter& parameter, const std::string& message);

/// Gives [x][flavour], with the photon last.
std::vector<Flavours14> all_samples(const Input& input, std::span<const double> x);
/// At some forty x over the input's range, which tell how it changes with a parameter.
std::vector<Flavours14> probe_samples(const Input& input);

}  // namespace partonflow::detail::inline fit
