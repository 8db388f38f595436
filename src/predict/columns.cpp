#include "predict/columns.hpp"

#include <fmt/core.h>

#include <cmath>

#include "evolution/flavour_problem.hpp"
#include "observables/observable.hpp"
#include "predict/quantities.hpp"

namespace partonflow::detail::inline predict {
namespace {

using Role = Variable::Role;

void require_within_limits(const Tabulation& plan) {
  constexpr std::size_t kMostObservableValues = 200'000;
  const std::size_t observables = std::ranges::count(plan.variables, Role::observable, &Variable::role) +
                                  std::ranges::count(plan.variables, Role::spin_asymmetry, &Variable::role);
  if (plan.points() * observables > kMostObservableValues ||
      plan.points() * (plan.variables.size() + plan.formula_count) > kMostTabulatedValues) {
    throw InputError(
        fmt::format("the limits are {} values of structure functions and {} values in all; split the run",
                    kMostObservableValues, kMostTabulatedValues),
        "output");
  }
  const bool names_nf =
      std::ranges::any_of(plan.scales, [](const Scale& scale) { return scale.nf.has_value(); });
  if (names_nf && plan.needs_coefficient_functions())
    throw InputError("structure functions take nf from the masses; give these scales without it", "output.Q");
}

/// Throws InputError unless the denominator gives F1 on the target of g1.
void require_unpolarised_partner(const Subjects& subjects, const std::string& name) {
  const Hadron& above = subjects.hadrons.front();
  const Hadron& below = subjects.hadrons[subjects.denominator.hadron];
  observable_named(name, above.theory(), subjects.settings);
  if (below.theory().kind != Kind::unpolarised) {
    throw InputError(
        fmt::format("{} takes F1 from the denominator, which is {}; give it 'theory: {{kind: unpolarised}}' "
                    "and an input of its own",
                    name, name_of(below.theory().kind)),
        "denominator");
  }
  const std::optional<Target>& target = subjects.settings.target;
  if (const auto& own = subjects.denominator.by_isospin; own && own != target.value_or(Target{})) {
    throw InputError(
        fmt::format("{} has g1 and F1 on one target; remove this key, and give structure_functions.target",
                    name),
        "denominator.target");
  }
  if (above.is_proton != below.is_proton || above.mass_number != below.mass_number ||
      (above.protons && below.protons && above.protons != below.protons)) {
    throw InputError(
        fmt::format(
            "{} has g1 and F1 on one target, but the input and the denominator are different hadrons; "
            "give two protons and structure_functions.target, or the same nucleus twice",
            name),
        "denominator");
  }
}

class ColumnValues final : public Prediction {
 public:
  ColumnValues(const Tabulation& plan, const Subjects& subjects)
      : plan_(plan), places_(plan.variables.size()) {
    require_within_limits(plan);
    std::vector<SharedPrediction> parts;
    std::size_t first = 0;
    for (const Role role : {Role::flavour, Role::observable, Role::integral, Role::spin_asymmetry}) {
      for (const bool is_ratio : {false, true}) {
        const std::vector<Variable> group = take_places(role, is_ratio, first);
        if (group.empty()) continue;
        const TargetSource subject{0, role == Role::flavour ? std::nullopt : subjects.settings.target};
        parts.push_back(values_of(group, subjects, subject));
        if (is_ratio) parts.back() = ratio_of(parts.back(), values_of(group, subjects, subjects.denominator));
      }
    }
    // The coordinates need a table too, and that checks their ranges.
    const auto is_in_x = [](const Variable& v) {
      return v.role == Role::flavour || v.role == Role::observable || v.role == Role::spin_asymmetry;
    };
    if (std::ranges::none_of(plan.variables, is_in_x) || std::ranges::max(plan.x) > 1)
      parts.push_back(distributions_at({}, {}, plan.x, plan.scales));
    variables_ = joined(std::move(parts));
  }

  void add_needs(std::span<Needs> by_hadron) const override { variables_->add_needs(by_hadron); }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    const Table& table = tables.values.front().value();
    const Coupling& coupling = physics_of(*table.data().layout).coupling;
    const Predicted found = variables_->evaluate(tables, findings);
    const bool with_errors = findings != nullptr && findings->with_errors;
    Predicted columns;
    std::vector<double> values(plan_.variables.size() + plan_.formula_count);
    std::vector<double> errors(values.size());
    for (std::size_t s = 0, point = 0; s < plan_.scales.size(); ++s) {
      const Scale& scale = plan_.scales[s];
      const int nf = coupling.thresholds().nf_of(scale, "output.Q");
      const double alpha_s = 2 * kPi * coupling.a_beside(scale.q, nf);
      for (const double x : plan_.x) {
        const std::array coordinates = {x, scale.q, scale.q * scale.q, static_cast<double>(nf), alpha_s};
        for (std::size_t v = 0; v < places_.size(); ++v) {
          const Role role = plan_.variables[v].role;
          const std::size_t place =
              places_[v].first + places_[v].stride * (role == Role::integral ? s : point);
          values[v] = role < Role::flavour ? coordinates[static_cast<int>(role)] : found.values[place];
          errors[v] = role < Role::flavour || !with_errors ? 0 : found.errors[place];
        }
        apply_formulas(values);
        if (with_errors) propagate_errors(table, x, scale, values, errors);
        for (const std::size_t place : plan_.column_places) {
          columns.values.push_back(values[place]);
          if (with_errors) columns.errors.push_back(errors[place]);
        }
        ++point;
      }
    }
    return columns;
  }

 private:
  /// Where a variable's values lie among all.
  struct Place {
    std::size_t first = 0;
    std::size_t stride = 0;
  };

  /// Gives the variables of one kind their places from `first` on, and moves that beyond them.
  std::vector<Variable> take_places(Role role, bool is_ratio, std::size_t& first) {
    const auto belongs = [&](const Variable& v) { return v.role == role && v.is_ratio == is_ratio; };
    const std::size_t count = std::ranges::count_if(plan_.variables, belongs);
    std::vector<Variable> group;
    for (std::size_t v = 0; v < places_.size(); ++v) {
      if (!belongs(plan_.variables[v])) continue;
      places_[v] = {first + group.size(), count};
      group.push_back(plan_.variables[v]);
    }
    first += count * (role == Role::integral ? plan_.scales.size() : plan_.points());
    return group;
  }

  SharedPrediction values_of(const std::vector<Variable>& group, const Subjects& subjects,
                             const TargetSource& source) const {
    std::vector<Flavour> flavours;
    std::vector<std::string> names;
    for (const Variable& variable : group) {
      flavours.push_back(variable.flavour);
      names.push_back(variable.observable);
    }
    if (group.front().role == Role::flavour) return distributions_at(source, flavours, plan_.x, plan_.scales);
    DisSettings settings = subjects.settings;
    settings.target = source.by_isospin;
    if (group.front().role == Role::integral)
      return integrals_at(source.hadron, names, plan_.scales, settings,
                          std::max(kSmallestX, subjects.hadrons[source.hadron].x_min));
    std::vector<DisPoint> points;
    for (const Scale& scale : plan_.scales) {
      for (const double x : plan_.x) {
        for (const std::string& name : names) points.push_back({name, x, scale.q});
      }
    }
    if (group.front().role == Role::observable)
      return observables_at(source.hadron, std::move(points), settings);
    require_unpolarised_partner(subjects, group.front().name);
    auto [above, below] = sides_of_asymmetries(points);
    return ratio_of(observables_at(source.hadron, std::move(above), settings),
                    observables_at(subjects.denominator.hadron, std::move(below), settings));
  }

  /// `all` has the variables, and then room for the formulas.
  void apply_formulas(std::vector<double>& all) const {
    plan_.formulas->evaluate(std::span(all).first(places_.size()), std::span(all).subspan(places_.size()));
  }

  void propagate_errors(const Table& table, double x, const Scale& scale, const std::vector<double>& values,
                        std::vector<double>& errors) const {
    const std::size_t count = places_.size();
    std::fill(errors.begin() + std::ssize(places_), errors.end(), 0);
    std::vector<Partons> slopes(plan_.formula_count);  // Of each formula, in the flavours.
    for (std::size_t v = 0; v < count && !slopes.empty(); ++v) {
      if (errors[v] == 0) continue;
      const Variable& variable = plan_.variables[v];
      std::vector<double> shifted = values;
      shifted[v] += std::max(errors[v], 1e-7 * std::abs(values[v]));
      apply_formulas(shifted);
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
      if (slopes[f] != Partons{}) errors[count + f] += table.error(slopes[f], x, scale);
    }
  }

  const Tabulation& plan_;
  std::vector<Place> places_;  ///< For each variable.
  SharedPrediction variables_;
};

}  // namespace

SharedPrediction columns_of(const Tabulation& tabulation, const Subjects& subjects) {
  return std::make_shared<const ColumnValues>(tabulation, subjects);
}

}  // namespace partonflow::detail::inline predict
