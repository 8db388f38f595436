#include "predict/quantities.hpp"

#include <fmt/core.h>

#include <cmath>
#include <mutex>

#include "observables/point_weights.hpp"

namespace partonflow::detail::inline predict {
namespace {

class Observables final : public Prediction {
 public:
  Observables(std::size_t hadron, std::vector<DisPoint> points, const DisSettings& settings)
      : hadron_(hadron), points_(std::move(points)), settings_(settings) {}

  void add_needs(std::span<Needs> by_hadron) const override {
    for (const DisPoint& point : points_) by_hadron[hadron_].points.push_back(place_of(point));
    by_hadron[hadron_].has_observables = true;
  }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    const Table& table = tables.values[hadron_].value();
    const Predictor predictor = prepared(table);
    Predicted found{predictor.values(table)};
    if (!tables.slopes.empty()) found.slopes = tables.slopes[hadron_].value().predictions(predictor);
    if (findings == nullptr) return found;
    std::vector<double> errors = predictor.errors(table);
    const std::vector<double> approximations = predictor.approximation_errors(table);
    double& accuracy = findings->observable_accuracy[hadron_];
    for (std::size_t k = 0; k < points_.size(); ++k) {
      const double scale = std::max(std::abs(found.values[k]) + 1e-250,
                                    table.accuracy_scope().floor * natural_size(points_[k], table));
      accuracy = std::max(accuracy, (errors[k] - approximations[k]) / scale);
      findings->approximation = std::max(findings->approximation, approximations[k] / scale);
    }
    if (findings->with_errors) found.errors = std::move(errors);
    return found;
  }

 private:
  Point place_of(const DisPoint& point) const {
    return {nachtmann_x(point.x, point.q, settings_), factorisation_scale(point.q, settings_)};
  }

  /// What the observable would be if nothing cancelled in it: the largest flavour, in its units.
  double natural_size(const DisPoint& point, const Table& table) const {
    const Observable observable = Observable::parse(point.observable).value_or(Observable{});
    if (observable.quantity == Quantity::r) return 1;
    const Point place = place_of(point);
    double largest = 0;
    for (const double xf : table.xf(place.x, place.q).values) largest = std::max(largest, std::abs(xf));
    return observable.times_x() ? largest / point.x : largest;
  }

  Predictor prepared(const Table& example) const {
    const std::lock_guard lock(mutex_);
    if (!predictor_) predictor_.emplace(example, points_, settings_);
    return *predictor_;
  }

  std::size_t hadron_;
  std::vector<DisPoint> points_;
  DisSettings settings_;
  mutable std::mutex mutex_;
  mutable std::optional<Predictor> predictor_;
};

class FlavourValues final : public Prediction {
 public:
  FlavourValues(const TargetSource& source, std::vector<Flavour> flavours, std::vector<double> x,
                std::vector<Scale> scales)
      : source_(source), flavours_(std::move(flavours)), x_(std::move(x)), scales_(std::move(scales)) {}

  void add_needs(std::span<Needs> by_hadron) const override {
    for (const Scale& scale : scales_) {
      for (const double x : x_) {
        by_hadron[source_.hadron].points.push_back({x, scale.q});
        // Just below a mass lies its lower side.
        if (scale.nf) by_hadron[source_.hadron].points.push_back({x, scale.q * (1 - 1e-12)});
      }
    }
  }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    const Table& table = tables.values[source_.hadron].value();
    require_proton(table.data(), {.target = source_.by_isospin});
    const bool with_errors = findings != nullptr && findings->with_errors;
    Predicted found;
    for (const Scale& scale : scales_) {
      for (const double x : x_) {
        const Partons values = in_target(table.xf(x, scale));
        const Partons errors = with_errors ? in_target(table.error(x, scale)) : Partons{};
        for (const Flavour f : flavours_) {
          found.values.push_back(f == Flavour::photon ? photon(table, x, scale) : values[f]);
          if (with_errors)
            found.errors.push_back(f == Flavour::photon ? table.error(f, x, scale) : errors[f]);
        }
      }
    }
    return found;
  }

 private:
  Partons in_target(const Partons& proton) const {
    if (!source_.by_isospin) return proton;
    const double share = static_cast<double>(source_.by_isospin->protons) / source_.by_isospin->nucleons;
    Partons mixed = proton;
    for (const auto& [up, down] : {std::pair{Flavour::u, Flavour::d}, {Flavour::ubar, Flavour::dbar}}) {
      mixed[up] = std::lerp(proton[down], proton[up], share);
      mixed[down] = std::lerp(proton[up], proton[down], share);
    }
    return mixed;
  }

  double photon(const Table& table, double x, const Scale& scale) const {
    if (source_.by_isospin.value_or(Target{}) == Target{}) return table.xf(Flavour::photon, x, scale);
    throw InputError("isospin does not give a neutron's photon; give the denominator an input of its own",
                     "denominator.target");
  }

  TargetSource source_;
  std::vector<Flavour> flavours_;
  std::vector<double> x_;
  std::vector<Scale> scales_;
};

class IntegralValues final : public Prediction {
 public:
  IntegralValues(std::size_t hadron, std::vector<std::string> names, std::vector<Scale> scales,
                 const DisSettings& settings, double x_end)
      : hadron_(hadron),
        names_(std::move(names)),
        scales_(std::move(scales)),
        settings_(settings),
        x_end_(x_end) {}

  void add_needs(std::span<Needs> by_hadron) const override {
    for (const Scale& scale : scales_) {
      for (const std::string& name : names_) {
        const double q = name == "tensor_charge" ? scale.q : factorisation_scale(scale.q, settings_);
        for (const double x : {0.0, 1e-6, 1e-4, 0.01, 0.1, 0.3, 0.7})
          by_hadron[hadron_].points.push_back({std::max(x, x_end_), q});
      }
    }
  }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    const Table& table = tables.values[hadron_].value();
    Predicted found;
    for (const Scale& scale : scales_) {
      for (const std::string& name : names_) {
        const Moment integral = name == "tensor_charge" ? table.tensor_charge(scale)
                                : name == "bjorken_sum"
                                    ? bjorken_sum(table, scale.q, settings_)
                                    : structure_function_moment(table, "xg1", 1, scale.q, settings_);
        found.values.push_back(integral.value);
        if (findings == nullptr) continue;
        if (findings->with_errors) found.errors.push_back(integral.error);
        if (!integral.warning.empty())
          findings->notices.add(Code::integral, Severity::doubt,
                                fmt::format("{} at Q = {:.6g} GeV: {}", name, scale.q, integral.warning));
      }
    }
    return found;
  }

 private:
  std::size_t hadron_;
  std::vector<std::string> names_;
  std::vector<Scale> scales_;
  DisSettings settings_;
  double x_end_;
};

}  // namespace

SharedPrediction observables_at(std::size_t hadron, std::vector<DisPoint> points,
                                const DisSettings& settings) {
  return std::make_shared<const Observables>(hadron, std::move(points), settings);
}

std::array<std::vector<DisPoint>, 2> sides_of_asymmetries(const std::vector<DisPoint>& points) {
  std::array sides = {points, points};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Quotient quotient = quotient_of(points[i].observable).value_or(Quotient{});
    sides[0][i].observable = quotient.above;
    sides[1][i].observable = quotient.below;
  }
  return sides;
}

SharedPrediction distributions_at(const TargetSource& source, std::vector<Flavour> flavours,
                                  std::vector<double> x, std::vector<Scale> scales) {
  return std::make_shared<const FlavourValues>(source, std::move(flavours), std::move(x), std::move(scales));
}

SharedPrediction integrals_at(std::size_t hadron, std::vector<std::string> names, std::vector<Scale> scales,
                              const DisSettings& settings, double x_end) {
  return std::make_shared<const IntegralValues>(hadron, std::move(names), std::move(scales), settings, x_end);
}

}  // namespace partonflow::detail::inline predict
