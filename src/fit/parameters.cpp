#include "fit/parameters.hpp"

#include <fmt/core.h>

#include "text/formula.hpp"

namespace partonflow::detail::inline fit {
namespace {

constexpr std::size_t kMostParameters = 500;

SumRule::Of read_of(const Setting& of) {
  if (!of) return {};
  if (is_digit(of.text()[0])) return {SumRule::Block::nuclei, of.integer()};
  return {static_cast<SumRule::Block>(of.choice({"input", "nucleon", "denominator"}))};
}

SumRule read_sum_rule(const Setting& entry) {
  entry.allow({"sum_rule", "equals", "of"});
  return {static_cast<SumRule::Integral>(
              entry["sum_rule"].choice({"momentum", "u_valence", "d_valence", "s_valence"})),
          read_of(entry["of"]), entry["equals"].number()};
}

Parameter read_parameter(const Setting& entry) {
  Parameter parameter{entry.key(), entry.where()};
  const std::string word = lower(entry.key());
  if (names_in(entry.key()) != std::vector{entry.key()} || word == "x" || word == "pi" || word == "inf")
    throw entry.error("a name is a letter followed by letters, digits and _, and not x, pi or inf");
  if (entry["sum_rule"]) {
    parameter.sum_rule = read_sum_rule(entry);
    return parameter;
  }
  if (entry.is_map()) entry.allow({"value", "min", "max", "fixed", "prior", "prior_mean"});
  parameter.value = (entry.is_map() ? entry["value"] : entry).number();
  Bounds& bounds = parameter.bounds;
  bounds = {entry["min"].number_or(bounds.min), entry["max"].number_or(bounds.max)};
  if (bounds.min >= bounds.max || parameter.value < bounds.min || parameter.value > bounds.max) {
    throw entry.error(fmt::format(
        "the value is {}, and the bounds are {} and {}; give min below max, and a value between them",
        parameter.value, bounds.min, bounds.max));
  }
  parameter.is_fixed = entry["fixed"] && entry["fixed"].flag();
  parameter.prior = entry["prior"].optional_number();
  parameter.prior_mean = entry["prior_mean"].number_or(parameter.value);
  if (parameter.prior.value_or(1) <= 0) throw entry["prior"].error("give a positive width");
  if (entry["prior_mean"] && !parameter.prior)
    throw entry["prior_mean"].error("give its width too, as 'prior'");
  return parameter;
}

}  // namespace

std::vector<Parameter> read_parameters(const Setting& block) {
  std::vector<Parameter> parameters;
  for (const Setting& entry : block.entries()) {
    if (parameters.size() == kMostParameters)
      throw entry.error(fmt::format("the limit is {} parameters", kMostParameters));
    parameters.push_back(read_parameter(entry));
  }
  return parameters;
}

}  // namespace partonflow::detail::inline fit
