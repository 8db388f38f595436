#include "fit/sum_rules.hpp"

#include <Eigen/LU>
#include <cmath>
#include <map>

#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline fit {
namespace {

/// In ln(1/x). Beyond it, q - qbar is lost in the rounding of q, so the integrand is taken to be a power of
/// x.
constexpr double kEndOfIntegral = 23;

struct IntegralNodes {
  IntegralNodes() {
    rule.add_singular(0.2);
    for (const auto& [from, to] : {std::pair{0.2, 1.0}, {1, 3}, {3, 9}, {9, kEndOfIntegral}})
      rule.add_gauss(from, to, 20);
    for (const double u : rule.nodes) x.push_back(std::min(std::exp(-u), 1 - 1e-16));
    x.insert(x.end(), {std::exp(1 - kEndOfIntegral), std::exp(-kEndOfIntegral)});
  }

  Quadrature rule;
  std::vector<double> x;  ///< Of the rule, and then two for the rest.
};

const IntegralNodes& integral_nodes() {
  static const IntegralNodes nodes;
  return nodes;
}

/// The photon counts only in the momentum, so it is added to the gluon.
std::vector<Partons> at_integral_nodes(const Input& input) {
  const std::vector<double>& x = integral_nodes().x;
  std::vector<Partons> xf(x.size());
  input.sample(x, xf);
  if (!input.photon) return xf;
  std::vector<double> photon(x.size());
  input.photon(x, photon);
  for (std::size_t i = 0; i < x.size(); ++i) xf[i][Flavour::g] += photon[i];
  return xf;
}

double integral_of(const Parameter& parameter, SumRule::Integral which, const std::vector<Partons>& xf) {
  const IntegralNodes& nodes = integral_nodes();
  const int quark = std::array{0, 2, 1, 3}[static_cast<int>(which)];
  const auto integrand = [&](std::size_t i) {
    if (quark != 0) return xf[i][static_cast<Flavour>(quark)] - xf[i][static_cast<Flavour>(-quark)];
    double sum = 0;
    for (const double value : xf[i].values) sum += nodes.x[i] * value;
    return sum;
  };
  double sum = 0;
  for (std::size_t i = 0; i < nodes.rule.weights.size(); ++i) sum += nodes.rule.weights[i] * integrand(i);
  const double last = integrand(xf.size() - 1);
  const double fall = integrand(xf.size() - 2) / last;
  if (std::abs(last) <= 1e-13 * (quark == 0 ? 1 : 1 + std::abs(xf.back()[static_cast<Flavour>(quark)])))
    return sum;
  if (fall > 1.001) return sum + last / std::log(fall);
  if (std::abs(last) < 1e-7) return sum;  // It changes its sign there.
  throw InputError(
      parameter.where +
      "the integral diverges at small x; x f must rise more slowly than 1/x, and q - qbar must vanish there");
}

}  // namespace

void SumRuleSolver::solve(std::span<const Parameter> parameters, const InputOf& input_of,
                          std::vector<double>& values) {
  constexpr int kMostRounds = 30;
  constexpr double kOneStepAway = 1e-9;
  constexpr double kFarAway = 1e-3;
  std::vector<std::pair<std::size_t, SumRule>> rules;
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    if (const std::optional<SumRule>& rule = parameters[p].sum_rule) rules.emplace_back(p, *rule);
  }
  const Index count = std::ssize(rules);
  if (count == 0) return;
  const auto misses_at = [&](const std::vector<double>& at) {
    std::map<SumRule::Of, std::vector<Partons>> samples;
    Eigen::VectorXd misses(count);
    for (Index r = 0; r < count; ++r) {
      const auto& [place, rule] = rules[r];
      const auto [xf, is_new] = samples.try_emplace(rule.of);
      if (is_new) xf->second = at_integral_nodes(input_of(rule.of, at));
      misses[r] = integral_of(parameters[place], rule.integral, xf->second) - rule.equals;
    }
    return misses;
  };
  double last = std::numeric_limits<double>::infinity();
  for (int round = 0; round < kMostRounds; ++round) {
    const Eigen::VectorXd misses = misses_at(values);
    const double size = misses.norm();
    if (inverse_slopes_.empty() || size > std::clamp(0.01 * last, kOneStepAway, kFarAway)) {
      Eigen::MatrixXd slopes(count, count);
      for (Index r = 0; r < count; ++r) {
        std::vector<double> moved = values;
        const double step = 1e-4 * (1 + std::abs(moved[rules[r].first]));
        moved[rules[r].first] += step;
        slopes.col(r) = (misses_at(moved) - misses) / step;
      }
      const Eigen::MatrixXd inverse = slopes.partialPivLu().inverse();
      if (!inverse.allFinite()) break;
      inverse_slopes_.assign(inverse.data(), inverse.data() + inverse.size());
    }
    for (Index k = 0; k < count * count; ++k)
      values[rules[k % count].first] -= inverse_slopes_[k] * misses[k / count];
    if (size < kOneStepAway) return;
    last = size;
  }
  throw InputError(parameters[rules.front().first].where +
                   "the sum rules cannot be solved; give each rule once, for a parameter that multiplies a "
                   "term of that integral");
}

}  // namespace partonflow::detail::inline fit
