#include "fit/validation.hpp"

#include <fmt/core.h>

#include <cmath>

#include "fit/model.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline fit {
namespace {

void validate_parameters(std::span<const FitParameter> parameters) {
  if (parameters.size() > kMostParameters)
    throw InputError(
        fmt::format("there are {} parameters, and the limit is {}", parameters.size(), kMostParameters));
  for (const FitParameter& parameter : parameters) {
    if (const std::string fault = fault_of(parameter); !fault.empty()) throw error_of(parameter, fault);
    if (parameter.name.empty() || std::ranges::count(parameters, parameter.name, &FitParameter::name) > 1)
      throw InputError(
          fmt::format("give each parameter a name of its own; {} is none", shown(parameter.name)));
  }
  if (std::ranges::none_of(parameters, &FitParameter::is_free))
    throw InputError("there is nothing to fit; give at least one free parameter", "parameters");
}

void validate_profile(std::span<const FitParameter> parameters, const FitOptions& options) {
  if (options.profile.empty() && options.profile_values.empty()) return;
  const auto parameter = std::ranges::find(parameters, options.profile, &FitParameter::name);
  if (parameter == parameters.end() || !parameter->is_free() || options.profile_values.empty())
    throw InputError(
        fmt::format("a profile needs a free parameter and its values, but {} is none, or has none",
                    shown(options.profile)));
  for (const double value : options.profile_values) {
    if (!(value >= parameter->min && value <= parameter->max) || std::isinf(value))
      throw error_of(*parameter,
                     fmt::format("the profile's value {} is beyond the bounds; keep within them", value));
  }
}

}  // namespace

std::string fault_of(const FitParameter& parameter) {
  const auto& [name, value, min, max, is_fixed, prior, prior_mean, sum_rule] = parameter;
  if (!(min < max && value >= min && value <= max) || std::isinf(value))
    return fmt::format(
        "the value is {}, and the bounds are {} and {}; give min below max, and a value between them", value,
        min, max);
  if (prior && !(*prior > 0 && std::isfinite(*prior + prior_mean.value_or(0))))
    return "give the prior a positive width";
  if (prior_mean && !prior) return "prior_mean needs its width too; give that as 'prior'";
  if (sum_rule &&
      (is_fixed || prior || std::isfinite(min) || std::isfinite(max) || !std::isfinite(sum_rule->equals)))
    return "a sum rule sets this parameter, so give it a finite 'equals', and no bounds, prior or 'fixed'";
  return {};
}

void validate_fit(std::span<const FitParameter> parameters, const FitOptions& options) {
  constexpr int kMostFits = 10'000;
  validate_parameters(parameters);
  if (options.max_steps < 0) throw InputError("the most steps must not be negative");
  if (options.replicas < 0 || options.replicas > kMostFits || options.first_replica < 0 ||
      options.threads < 0)
    throw InputError(fmt::format("give from 0 to {} replicas, and no negative number of threads", kMostFits));
  if (options.starts < 0 || options.starts > kMostFits / 10)
    throw InputError(fmt::format("give from 0 to {} other starts", kMostFits / 10));
  if (options.hessian_tolerance &&
      !(*options.hessian_tolerance > 0 && std::isfinite(*options.hessian_tolerance)))
    throw InputError(fmt::format("the Hessian tolerance is {}; give a positive tolerance, such as 1",
                                 *options.hessian_tolerance));
  if (options.hessian_tolerance && options.replicas > 0)
    throw InputError("give either replicas, or a tolerance for Hessian sets");
  if (!(options.confidence_level >= 1 && options.confidence_level < 100))
    throw InputError(fmt::format("the confidence level is {}; give it in per cent, such as 68 or 90",
                                 options.confidence_level));
  if (!options.hessian_tolerance && std::abs(options.confidence_level - kOneSigma) > 1e-6)
    throw InputError(
        "a confidence level says what a Hessian tolerance stands for; give that too, or leave it out");
  validate_profile(parameters, options);
}

}  // namespace partonflow::detail::inline fit
