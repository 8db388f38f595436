#include "card/columns.hpp"

#include <fmt/core.h>

#include <cmath>

#include "observables/point_weights.hpp"
#include "qcd/flavours14.hpp"

namespace partonflow::detail::inline card {
namespace {

using Role = Variable::Role;

constexpr std::size_t kMostObservableValues = 200'000;
constexpr std::size_t kMostValues = 30'000'000;

}  // namespace

VariableReader::VariableReader(const OutputBlock& output, const DisSettings& dis, bool only_ratios,
                               bool with_errors)
    : output_(output), dis_(dis), only_ratios_(only_ratios), with_errors_(with_errors) {
  const std::size_t points = output.x.size() * output.scales.size();
  const std::size_t observables = std::ranges::count(output.variables, Role::observable, &Variable::role);
  if (points * observables > kMostObservableValues ||
      points * (output.variables.size() + output.formula_count) > kMostValues) {
    throw InputError(
        fmt::format("the limits are {} values of structure functions and {} values in all; split the run",
                    kMostObservableValues, kMostValues),
        "output");
  }
  for (const Scale& scale : output.scales) {
    if (scale.nf && (observables > 0 || has_integrals_of_g1()))
      throw InputError("structure functions take nf from the masses; give these scales without it",
                       "output.Q");
    for (const double x : output.x) {
      for (const Variable& variable : output.variables) {
        if (wants(variable, Role::observable)) dis_points_.push_back({variable.observable, x, scale.q});
      }
    }
  }
}

std::vector<Point> VariableReader::points(double x_end) const {
  const bool needs_partons =
      !has_observables() ||
      std::ranges::any_of(output_.variables, [&](const Variable& v) { return wants(v, Role::flavour); });
  std::vector<Point> points;
  for (const Scale& scale : output_.scales) {
    for (const double x : output_.x) {
      if (needs_partons || x > 1) points.push_back({x, scale.q});
      // Just below a mass lies its lower side.
      if (scale.nf) points.push_back({x, scale.q * (1 - 1e-12)});
      if (has_observables())
        points.push_back({nachtmann_x(x, scale.q, dis_), factorisation_scale(scale.q, dis_)});
    }
    for (const Variable& variable : output_.variables) {
      if (!wants(variable, Role::integral)) continue;
      const double q = variable.observable == "tensor_charge" ? scale.q : factorisation_scale(scale.q, dis_);
      for (const double x : {0.0, 1e-6, 1e-4, 0.01, 0.1, 0.3, 0.7}) points.push_back({std::max(x, x_end), q});
    }
  }
  return points;
}

VariableReader::Values VariableReader::read(const Table& table) {
  Values result;
  const Coupling& coupling = physics_of(*table.data().layout).coupling;
  const bool needs_partons =
      std::ranges::any_of(output_.variables, [&](const Variable& v) { return wants(v, Role::flavour); });
  for (const Scale& scale : output_.scales) {
    const int nf = coupling.thresholds().nf_of(scale, "output.Q");
    const double alpha_s = 2 * kPi * coupling.a_beside(scale.q, nf);
    for (const double x : output_.x) {
      Flavours14 values = needs_partons ? table.xf(x, scale) : Partons{};
      Flavours14 errors = needs_partons && with_errors_ ? table.error(x, scale) : Partons{};
      for (const Variable& variable : output_.variables) {
        if (variable.flavour == Flavour::photon && wants(variable, Role::flavour)) {
          values[Flavour::photon] = table.xf(Flavour::photon, x, scale);
          if (with_errors_) errors[Flavour::photon] = table.error(Flavour::photon, x, scale);
        }
        const std::array by_role = {
            x,   scale.q, scale.q * scale.q, static_cast<double>(nf), alpha_s, values[variable.flavour],
            0.0, 0.0};
        result.values.push_back(by_role[static_cast<int>(variable.role)]);
        result.errors.push_back(variable.role == Role::flavour ? errors[variable.flavour] : 0);
      }
    }
  }
  if (has_observables()) read_observables(table, result);
  read_integrals(table, result);
  if (needs_partons && !only_ratios_) result.table = table;
  return result;
}

void VariableReader::read_observables(const Table& table, Values& result) {
  if (!predictor_) predictor_.emplace(table, dis_points_, dis_);
  const std::vector<double> values = predictor_->values(table);
  const std::vector<double> errors = predictor_->errors(table);
  const std::vector<double> approximations = predictor_->approximation_errors(table);
  for (std::size_t place = 0, k = 0; place < result.values.size(); ++place) {
    if (!wants(output_.variables[place % output_.variables.size()], Role::observable)) continue;
    const DisPoint& point = dis_points_[k];
    double scale = std::abs(values[k]) + 1e-250;
    for (const double xf :
         table.xf(nachtmann_x(point.x, point.q, dis_), factorisation_scale(point.q, dis_)).values) {
      scale = std::max(scale, table.accuracy_scope().floor * std::abs(xf));
    }
    result.observable_accuracy =
        std::max(result.observable_accuracy, (errors[k] - approximations[k]) / scale);
    result.approximation_accuracy = std::max(result.approximation_accuracy, approximations[k] / scale);
    result.values[place] = values[k];
    result.errors[place] = errors[k++];
  }
}

void VariableReader::read_integrals(const Table& table, Values& result) const {
  const std::size_t count = output_.variables.size();
  for (std::size_t v = 0; v < count; ++v) {
    const std::string& name = output_.variables[v].observable;
    for (std::size_t s = 0; wants(output_.variables[v], Role::integral) && s < output_.scales.size(); ++s) {
      const Scale& scale = output_.scales[s];
      const Moment integral = name == "tensor_charge" ? table.tensor_charge(scale)
                              : name == "bjorken_sum"
                                  ? bjorken_sum(table, scale.q, dis_)
                                  : structure_function_moment(table, "xg1", 1, scale.q, dis_);
      if (!integral.warning.empty())
        result.warnings.push_back(fmt::format("{} at Q = {:.6g} GeV: {}", name, scale.q, integral.warning));
      for (std::size_t point = s * output_.x.size(); point < (s + 1) * output_.x.size(); ++point) {
        result.values[point * count + v] = integral.value;
        result.errors[point * count + v] = integral.error;
      }
    }
  }
}

void divide(const OutputBlock& output, VariableReader::Values& values,
            const VariableReader::Values& denominator) {
  for (std::size_t i = 0; i < values.values.size(); ++i) {
    if (!output.variables[i % output.variables.size()].is_ratio) continue;
    values.values[i] /= denominator.values[i];
    values.errors[i] = (values.errors[i] + std::abs(values.values[i]) * denominator.errors[i]) /
                       std::abs(denominator.values[i]);
  }
}

VariableReader::Values columns_from(const OutputBlock& output, const VariableReader::Values& variables,
                                    bool with_errors) {
  const std::size_t count = output.variables.size();
  VariableReader::Values columns;
  std::vector<double> values(count + output.formula_count);
  std::vector<double> errors(values.size());
  std::vector<double> shifted;
  std::vector<Partons> slopes(output.formula_count);  // Of each formula, in the flavours.
  const auto evaluate = [&](std::vector<double>& all) {
    output.formulas->evaluate(std::span(all).first(count), std::span(all).subspan(count));
  };
  for (std::size_t point = 0; point < output.x.size() * output.scales.size(); ++point) {
    std::ranges::copy(std::span(variables.values).subspan(point * count, count), values.begin());
    evaluate(values);
    std::ranges::fill(errors, 0);
    std::ranges::fill(slopes, Partons{});
    for (std::size_t v = 0; with_errors && v < count; ++v) {
      const Variable& variable = output.variables[v];
      errors[v] = variables.errors[point * count + v];
      if (errors[v] == 0 || slopes.empty()) continue;
      shifted = values;
      shifted[v] += std::max(errors[v], 1e-7 * std::abs(values[v]));
      evaluate(shifted);
      for (std::size_t f = 0; f < slopes.size(); ++f) {
        const double slope = (shifted[count + f] - values[count + f]) / (shifted[v] - values[v]);
        if (variable.role == Role::flavour && !variable.is_ratio && variable.flavour != Flavour::photon) {
          slopes[f][variable.flavour] += slope;
        } else {
          // These errors may be correlated in any way, so their effects add.
          errors[count + f] += std::abs(slope) * errors[v];
        }
      }
    }
    for (std::size_t f = 0; f < slopes.size(); ++f) {
      if (slopes[f] == Partons{}) continue;
      errors[count + f] += variables.table.value().error(slopes[f], output.x[point % output.x.size()],
                                                         output.scales[point / output.x.size()]);
    }
    for (const std::size_t place : output.column_places) {
      columns.values.push_back(values[place]);
      if (with_errors) columns.errors.push_back(errors[place]);
    }
  }
  return columns;
}

}  // namespace partonflow::detail::inline card
