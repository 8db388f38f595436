#include "fit/sum_rules.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace partonflow::detail::inline fit {
namespace {

IntegrandValue integrand_of(SumRule::Integral integral, double x, const Flavours14& xf) {
  const auto valence = [&](Flavour quark, Flavour antiquark) {
    return IntegrandValue{xf[quark] - xf[antiquark], std::abs(xf[quark]) + std::abs(xf[antiquark])};
  };
  if (integral == SumRule::Integral::u_valence) return valence(Flavour::u, Flavour::ubar);
  if (integral == SumRule::Integral::d_valence) return valence(Flavour::d, Flavour::dbar);
  if (integral == SumRule::Integral::s_valence) return valence(Flavour::s, Flavour::sbar);
  IntegrandValue momentum;
  for (const double value : xf.values)
    momentum = {momentum.value + x * value, momentum.terms + x * std::abs(value)};
  return momentum;
}

/// The largest change of a flavour, over its size or a hundredth of the largest flavour there.
double relative_change(const Input& from, const Input& to) {
  const std::vector<Flavours14> before = probe_samples(from);
  const std::vector<Flavours14> after = probe_samples(to);
  double change = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    double floor = 1e-250;
    for (const double value : before[i].values) floor = std::max(floor, 0.01 * std::abs(value));
    for (std::size_t f = 0; f < before[i].values.size(); ++f) {
      change = std::max(change, std::abs(after[i].values[f] - before[i].values[f]) /
                                    std::max(floor, std::abs(before[i].values[f])));
    }
  }
  return change;
}

}  // namespace

SumRules::SumRules(const FitProblem& problem) : problem_(problem) {
  for (std::size_t p = 0; p < problem.parameters.size(); ++p) {
    const std::optional<SumRule>& rule = problem.parameters[p].sum_rule;
    if (!rule) continue;
    const auto found = std::ranges::find_if(groups_, [&](const Group& group) {
      return group.input == rule->input && group.of_nucleon == rule->of_nucleon;
    });
    (found == groups_.end() ? groups_.emplace_back(Group{rule->input, rule->of_nucleon}) : *found)
        .places.push_back(p);
  }
  for (const Group& group : groups_) places_.insert(places_.end(), group.places.begin(), group.places.end());
}

const Input& SumRules::input_of(const Group& group, const FitModel& model) const {
  if (group.input >= model.inputs.size() || (group.of_nucleon && !model.inputs[group.input].nucleon))
    throw error_of(problem_.parameters[group.places.front()],
                   "the sum rule names an input that the model lacks");
  return group.of_nucleon ? *model.inputs[group.input].nucleon : model.inputs[group.input];
}

Integrands SumRules::integrands_of(const Group& group, const FitModel& model) const {
  const Input& input = input_of(group, model);
  return {group.places.size(), input.x_min, [&](std::span<const double> x) {
            const std::vector<Flavours14> xf = all_samples(input, x);
            std::vector<IntegrandValue> values;
            values.reserve(x.size() * group.places.size());
            for (std::size_t i = 0; i < x.size(); ++i) {
              for (const std::size_t place : group.places) {
                const FitParameter& parameter = problem_.parameters[place];
                values.push_back(integrand_of(parameter.sum_rule.value().integral, x[i], xf[i]));
                if (!std::isfinite(values.back().terms))
                  throw error_of(parameter,
                                 "the sum rule's integrand is not finite; it must be, for all x below 1");
              }
            }
            return values;
          }};
}

/// Fits new rules where those of `at` no longer suit.
std::vector<XIntegral> SumRules::integrals(Solved& at) const {
  const FitModel model = model_at(problem_, at.values);
  std::vector<XRule> rules = at.rules ? *at.rules : std::vector<XRule>();
  std::vector<XIntegral> all;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const Integrands integrands = integrands_of(groups_[g], model);
    if (g == rules.size()) rules.emplace_back(integrands);
    std::vector<XIntegral> found = rules[g].integrals(integrands);
    if (!rules[g].suits(found)) found = (rules[g] = XRule(integrands)).integrals(integrands);
    all.insert(all.end(), found.begin(), found.end());
  }
  for (std::size_t r = 0; r < all.size(); ++r) {
    if (!std::isfinite(all[r].error + all[r].value))
      throw error_of(
          problem_.parameters[places_[r]],
          "the integral diverges; x f must rise more slowly than 1/x and 1/(1 - x), and q - qbar must "
          "vanish at small x, also at the parameter's starting 'value'");
  }
  at.rules = std::make_shared<const std::vector<XRule>>(std::move(rules));
  return all;
}

Eigen::VectorXd SumRules::misses_of(std::span<const XIntegral> found) const {
  Eigen::VectorXd misses(found.size());
  for (Eigen::Index r = 0; r < misses.size(); ++r)
    misses[r] = found[r].value - problem_.parameters[places_[r]].sum_rule.value().equals;
  return misses;
}

std::vector<XIntegral> SumRules::integrals_after_step(Solved& at, const std::vector<double>& before,
                                                      double largest_miss) const {
  constexpr int kMostHalvings = 40;
  if (before.empty()) return integrals(at);
  for (int k = 0; k < kMostHalvings; ++k) {
    try {
      std::vector<XIntegral> found = integrals(at);
      if (misses_of(found).norm() <= largest_miss) return found;
    } catch (const InputError&) {
      if (k + 1 == kMostHalvings) throw;
    }
    for (const std::size_t place : places_) at.values[place] = (at.values[place] + before[place]) / 2;
  }
  return {};
}

Eigen::VectorXd SumRules::quick_integrals(const Solved& near, const std::vector<double>& values) const {
  const FitModel model = model_at(problem_, values);
  Eigen::VectorXd all(places_.size());
  double* next = all.data();
  for (std::size_t g = 0; g < groups_.size(); ++g)
    next = std::ranges::copy((*near.rules)[g].quick_values(integrands_of(groups_[g], model)), next).out;
  return all;
}

/// It is not finite if the rules do not determine their parameters.
Eigen::MatrixXd SumRules::inverse_slopes(const Solved& at, std::span<const XIntegral> found) const {
  constexpr int kMostWidenings = 12;
  const Eigen::Index count = std::ssize(places_);
  const Eigen::VectorXd centre = quick_integrals(at, at.values);
  Eigen::MatrixXd slopes(count, count);
  for (Eigen::Index r = 0; r < count; ++r) {
    const double value = at.values[places_[r]];
    double step = 1e-6 * (value == 0 ? 1 : std::abs(value));
    // A term may be so small that its change is lost in the rounding of the others.
    for (int k = 0; k < kMostWidenings; ++k, step *= 1e3) {
      std::vector<double> moved = at.values;
      moved[places_[r]] += step;
      slopes.col(r) = (quick_integrals(at, moved) - centre) / step;
      if (std::abs(slopes(r, r)) * step > 1e-8 * found[r].scale) break;
      if (k > 0 && slopes(r, r) == 0 && slopes.col(r).norm() * step > 1e-8) break;
    }
  }
  return slopes.partialPivLu().inverse();
}

Solved SumRules::solve(std::vector<double> values, const Solved* near) const {
  constexpr int kMostRounds = 40;
  constexpr double kOneStepAway = 1e-9;
  constexpr double kFarAway = 1e-3;
  Solved at{std::move(values)};
  if (places_.empty()) return at;
  if (near != nullptr) at.rules = near->rules;
  const Eigen::Index count = std::ssize(places_);
  bool is_scanned = near != nullptr;
  double last = std::numeric_limits<double>::infinity();
  at.errors.resize(count);
  std::vector<double> before;
  Eigen::VectorXd misses;
  for (int round = 0; round < kMostRounds; ++round) {
    // Near the solution, the misses may grow by their own errors.
    const std::vector<XIntegral> found =
        integrals_after_step(at, before, last > kFarAway ? misses.norm() : 1 + misses.norm());
    if (found.empty()) break;
    misses = misses_of(found);
    double size = 0;
    for (Eigen::Index r = 0; r < count; ++r) {
      at.errors[r] = found[r].error;
      size = std::max(size, std::abs(misses[r]) / (found[r].scale + 1e9 * found[r].error + 1e-300));
    }
    // Linear rules are solved in one step, and keep their slopes.
    if (round == 0 || size > std::max(1e-4 * std::min(last, 1.0), kOneStepAway))
      at.inverse_slopes = inverse_slopes(at, found);
    const Eigen::VectorXd step = at.inverse_slopes * misses;
    if (!step.allFinite()) break;
    before = at.values;
    for (Eigen::Index r = 0; r < count; ++r) at.values[places_[r]] -= step[r];
    last = size;
    if (size >= kOneStepAway) continue;
    if (is_scanned || round == 0) return at;
    // A term that was small at the starting values may have a shape that matters at the solution.
    at.rules = nullptr;
    is_scanned = true;
  }
  throw error_of(
      problem_.parameters[places_.front()],
      "the sum rules cannot be solved; give each rule once, for a parameter that multiplies a term of "
      "that integral, or start it from a 'value' near the solution");
}

void SumRules::follow(const Solved& centre, std::vector<double>& ahead, std::vector<double>& behind) const {
  if (places_.empty()) return;
  const Eigen::VectorXd step =
      centre.inverse_slopes * (quick_integrals(centre, ahead) - quick_integrals(centre, behind)) / 2;
  for (Eigen::Index r = 0; r < step.size(); ++r) {
    ahead[places_[r]] -= step[r];
    behind[places_[r]] += step[r];
  }
}

FitModel SumRules::model_with_errors(const Solved& solved) const {
  FitModel model = model_at(problem_, solved.values);
  if (places_.empty()) return model;
  const Eigen::VectorXd errors = solved.inverse_slopes.cwiseAbs() * solved.errors;
  for (Eigen::Index r = 0; r < errors.size(); ++r) {
    std::vector<double> moved = solved.values;
    moved[places_[r]] += errors[r];
    const FitModel other = model_at(problem_, moved);
    for (std::size_t i = 0; i < model.inputs.size(); ++i) {
      Input& input = model.inputs[i];
      input.relative_error += relative_change(input, other.inputs[i]);
      if (input.nucleon) input.relative_error += relative_change(*input.nucleon, *other.inputs[i].nucleon);
    }
  }
  return model;
}

}  // namespace partonflow::detail::inline fit
