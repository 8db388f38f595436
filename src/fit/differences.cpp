#include "fit/differences.hpp"

#include <algorithm>
#include <cmath>

#include "observables/point_weights.hpp"
#include "qcd/thresholds.hpp"
#include "settings/fields.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// Numbers that change whenever the model does, each with the size that sets its rounding.
struct Signature {
  Signature(const FitProblem& problem, const std::vector<double>& at) {
    const FitModel model = model_at(problem, at);
    validate(model.settings);
    add_numbers(numbers_of(model.settings));
    for (std::size_t i = 0; i < model.inputs.size(); ++i) {
      validate(theory_of(model, i));
      add_numbers(numbers_of(theory_of(model, i)));
      add_input(model.inputs[i]);
      if (model.inputs[i].nucleon) add_input(*model.inputs[i].nucleon);
    }
    for (const ResidualBlock& block : problem.residuals) {
      for (const double residual : block.points.empty() ? block.residuals(at, {}) : std::vector<double>())
        add(residual, std::max(1.0, std::abs(residual)));
    }
  }

  void add(double value, double size) {
    if (!std::isfinite(value)) throw InputError("the model is not finite");
    values.push_back(value);
    sizes.push_back(size);
  }
  void add_numbers(const std::vector<double>& numbers) {
    for (const double number : numbers) std::isinf(number) ? add(0, 0) : add(number, std::abs(number));
  }
  void add_input(const Input& input) {
    add_numbers({input.scale.q});
    for (const Flavours14& xf : probe_samples(input)) {
      double largest = 0;
      for (const double value : xf.values) largest = std::max(largest, std::abs(value));
      for (const double value : xf.values) add(value, largest);
    }
  }

  std::vector<double> values;
  std::vector<double> sizes;
};

/// How the model answers to one step.
struct Response {
  Step step;
  double change = 0;  ///< The largest, relative to its size.
  double bend = 0;    ///< The same for the second difference.

  bool is_valid() const { return step.ahead + step.behind > 0; }
  bool is_linear() const { return bend <= 1e-3 * change + 1e-14; }
};

Response response_to(const FitProblem& problem, const std::vector<double>& values, const Signature& centre,
                     std::size_t place, double step) {
  const FitParameter& parameter = problem.parameters[place];
  const auto beside = [&](double distance) -> std::optional<Signature> {
    std::vector<double> moved = values;
    moved[place] += distance;
    if (moved[place] < parameter.min || moved[place] > parameter.max) return std::nullopt;
    try {
      Signature found(problem, moved);
      return found.values.size() == centre.values.size() ? std::optional(std::move(found)) : std::nullopt;
    } catch (const Error&) {
      return std::nullopt;
    }
  };
  const std::optional<Signature> ahead = beside(step);
  const std::optional<Signature> behind = beside(-step);
  Response response{{ahead ? step : 0, behind ? step : 0}};
  if (!response.is_valid()) return response;
  // With one side alone, the second difference is centred on that side.
  const std::optional<Signature> further =
      ahead && behind ? std::nullopt : beside(ahead ? 2 * step : -2 * step);
  if (!(ahead && behind) && !further) return {};
  const Signature& middle = further ? (ahead ? *ahead : *behind) : centre;
  const Signature& up = further ? *further : *ahead;
  const Signature& down = further ? centre : *behind;
  for (std::size_t i = 0; i < centre.values.size(); ++i) {
    const double size = std::max({middle.sizes[i], up.sizes[i], down.sizes[i], 1e-250});
    const double rise = (up.values[i] - middle.values[i]) / size;
    const double fall = (down.values[i] - middle.values[i]) / size;
    response.change = std::max({response.change, std::abs(rise), std::abs(fall)});
    response.bend = std::max(response.bend, std::abs(rise + fall));
  }
  return response;
}

Step step_for(const FitProblem& problem, const std::vector<double>& values, const Signature& centre,
              std::size_t place) {
  constexpr double kVisibleChange = 1e-8;
  constexpr double kFactor = 30;
  constexpr int kMostTries = 20;
  const double value = std::abs(values[place]);
  double step = kDifferenceShare * (value == 0 ? 1 : value);
  Response found = response_to(problem, values, centre, place, step);
  for (int k = 0; k < kMostTries && step > 1e-12 * value; ++k) {
    if (found.is_valid() && (found.is_linear() || found.change < kFactor * kVisibleChange)) break;
    found = response_to(problem, values, centre, place, step /= kFactor);
  }
  if (!found.is_valid())
    throw error_of(problem.parameters[place],
                   "the model is invalid on both sides of the value, so it has no "
                   "slope; give 'fixed: true', or start from another value");
  // Central differences are exact for a parabola, so the change may grow with the step or with its square.
  constexpr double kRounding = 1e-14;
  double last = found.change;
  for (int k = 0; k < kMostTries && last < kVisibleChange; ++k) {
    const Response wider = response_to(problem, values, centre, place, step *= kFactor);
    const bool has_levelled_off = last > kRounding && wider.change < kFactor / 2 * last;
    if (!wider.is_valid() || has_levelled_off ||
        wider.change > 2 * kFactor * kFactor * std::max(last, kRounding))
      break;
    last = wider.change;
    if (last > kRounding) found = wider;
  }
  return found.step;
}

}  // namespace

std::vector<Step> steps_for(const FitProblem& problem, const std::vector<double>& values,
                            std::span<const std::size_t> places) {
  const Signature centre(problem, values);
  std::vector<Step> steps;
  for (const std::size_t place : places) steps.push_back(step_for(problem, values, centre, place));
  return steps;
}

Neighbours::Neighbours(const FitProblem& problem, const SumRules& sum_rules, const Solved& centre,
                       std::size_t place, const Step& step, double times)
    : ahead(centre.values), behind(centre.values) {
  ahead[place] = std::min(ahead[place] + times * step.ahead, problem.parameters[place].max);
  behind[place] = std::max(behind[place] - times * step.behind, problem.parameters[place].min);
  distance = ahead[place] - behind[place];
  sum_rules.follow(centre, ahead, behind);
  model_ahead = model_at(problem, ahead);
  model_behind = model_at(problem, behind);
}

}  // namespace partonflow::detail::inline fit
