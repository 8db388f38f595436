#include "fit/model.hpp"

#include <fmt/core.h>

#include <cmath>

namespace partonflow::detail::inline fit {

FitModel model_at(const FitProblem& problem, std::span<const double> values) {
  FitModel model = problem.model ? problem.model(values) : FitModel{};
  if (!model.theories.empty() && model.theories.size() != model.inputs.size()) {
    throw InputError(fmt::format("the model has {} inputs and {} theories; give one for each, or one for all",
                                 model.inputs.size(), model.theories.size()));
  }
  return model;
}

const Theory& theory_of(const FitModel& model, std::size_t input) {
  return model.theories.empty() ? model.theory : model.theories[input];
}

Hadrons hadrons_of(const FitModel& model) {
  Hadrons hadrons;
  for (std::size_t i = 0; i < model.inputs.size(); ++i)
    hadrons.emplace_back(HadronMember{model.inputs[i], theory_of(model, i)});
  return hadrons;
}

std::vector<double> starting_values(const FitProblem& problem) {
  std::vector<double> values;
  for (const FitParameter& parameter : problem.parameters) values.push_back(parameter.value);
  return values;
}

std::vector<std::size_t> free_places(const FitProblem& problem) {
  std::vector<std::size_t> places;
  for (std::size_t p = 0; p < problem.parameters.size(); ++p) {
    if (problem.parameters[p].is_free()) places.push_back(p);
  }
  return places;
}

InputError error_of(const FitParameter& parameter, const std::string& message) {
  return InputError(fmt::format("for {}, {}", parameter.name, message), "parameters." + parameter.name);
}

std::vector<Flavours14> all_samples(const Input& input, std::span<const double> x) {
  std::vector<Partons> partons(x.size());
  std::vector<double> photon(x.size());
  input.sample(x, partons);
  if (input.photon) input.photon(x, photon);
  std::vector<Flavours14> all;
  all.reserve(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) all.emplace_back(partons[i], photon[i]);
  return all;
}

std::vector<Flavours14> probe_samples(const Input& input) {
  static const std::vector<double> probes = [] {
    std::vector<double> x;
    for (int k = 0; k < 40; ++k) x.push_back(0.9 * std::exp(-0.06 * k - 0.0058 * k * k));
    return x;
  }();
  std::vector<double> x = probes;
  for (double& value : x) value = std::max(value, input.x_min);
  return all_samples(input, x);
}

}  // namespace partonflow::detail::inline fit
