#include "fit/held_model.hpp"

#include <algorithm>

#include "evolution/default_accuracy.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow::detail::inline fit {
namespace {

void subtract(Partons& from, const Partons& other, double distance) {
  for (const Flavour f : kFlavours) from[f] = (from[f] - other[f]) / distance;
}
void subtract(double& from, double other, double distance) { from = (from - other) / distance; }

template <class Value>
using SamplerOf = std::function<void(std::span<const double>, std::span<Value>)>;

/// Keeps references to both.
template <class Value>
SamplerOf<Value> difference_of(const SamplerOf<Value>& ahead, const SamplerOf<Value>& behind,
                               double distance) {
  if (!ahead || !behind) return {};
  return [&ahead, &behind, distance](std::span<const double> x, std::span<Value> xf) {
    std::vector<Value> before(x.size());
    ahead(x, xf);
    behind(x, before);
    for (std::size_t i = 0; i < x.size(); ++i) subtract(xf[i], before[i], distance);
  };
}

Variation variation_of(const Neighbours& pair, std::size_t hadron) {
  const Input& ahead = pair.model_ahead.inputs[hadron];
  const Input& behind = pair.model_behind.inputs[hadron];
  return {difference_of(ahead.sample, behind.sample, pair.distance),
          ahead.nucleon && behind.nucleon
              ? difference_of(ahead.nucleon->sample, behind.nucleon->sample, pair.distance)
              : nullptr,
          theory_of(pair.model_ahead, hadron),
          theory_of(pair.model_behind, hadron),
          pair.distance,
          difference_of(ahead.photon, behind.photon, pair.distance)};
}

}  // namespace

bool has_tangent(const Neighbours& pair) {
  const auto fixed_parts = [](const FitModel& model) {
    std::vector<std::tuple<FlavourScheme, FlavourScheme, double, Scale>> parts;
    for (std::size_t i = 0; i < model.inputs.size(); ++i) {
      const Theory& theory = theory_of(model, i);
      parts.emplace_back(theory.flavours, running_flavours(theory), theory.mu_r2_over_mu_f2,
                         model.inputs[i].scale);
    }
    return parts;
  };
  return pair.model_ahead.settings == pair.model_behind.settings &&
         fixed_parts(pair.model_ahead) == fixed_parts(pair.model_behind);
}

HeldModel::HeldModel(const FitProblem& problem, const FitModel& start, std::function<void()> checkpoint)
    : problem_(&problem),
      checkpoint_(std::move(checkpoint)),
      plan_(std::make_shared<const DataPlan>(problem.data, hadrons_of(start), start.settings)),
      settings_(start.settings),
      prediction_(plan_->prediction(settings_)),
      grids_(start.inputs.size()) {
  for (const Input& input : start.inputs) mass_numbers_.push_back(input.mass_number);
  for (const ResidualBlock& block : problem.residuals)
    own_points_.insert(own_points_.end(), block.points.begin(), block.points.end());
}

SharedPrediction HeldModel::prediction_for(const DisSettings& settings) const {
  return settings == settings_ ? prediction_ : plan_->prediction(settings);
}

std::vector<Needs> HeldModel::needs_of(const Prediction* prediction) const {
  std::vector<Needs> needs(grids_.size(), {own_points_});
  if (prediction != nullptr) prediction->add_needs(needs);
  return needs;
}

std::vector<Table> HeldModel::for_residuals(const Tables& tables) const {
  std::vector<Table> all;
  for (std::size_t h = 0; h < tables.values.size() && !own_points_.empty(); ++h)
    all.push_back(tables.values[h].value());
  return all;
}

void HeldModel::require_same_hadrons(const FitModel& model) const {
  if (!std::ranges::equal(model.inputs, mass_numbers_, {}, &Input::mass_number))
    throw InputError(
        "the model must give the same hadrons, in the same order, at all values of the parameters");
}

void HeldModel::hold(const FitModel& model, bool is_loose) {
  constexpr double kLooseAccuracy = 1e-5;
  prediction_ = prediction_for(model.settings);
  settings_ = model.settings;
  const Hadrons hadrons = hadrons_of(model);
  const std::vector<Needs> needs = needs_of(prediction_.get());
  for (std::size_t h = 0; h < needs.size(); ++h) {
    if (needs[h].points.empty()) continue;
    const Input& input = model.inputs[h];
    Options options{.accuracy = problem_->accuracy, .points = needs[h].points, .checkpoint = checkpoint_};
    if (is_loose && !input.origin) options.accuracy = std::max(options.accuracy.value_or(0), kLooseAccuracy);
    // A fitted nucleon mass moves Nachtmann's variable a little.
    if (settings_.target_mass)
      options.x_min =
          std::max(0.8 * std::ranges::min(options.points, {}, &Point::x).x, std::max(input.x_min, 1e-9));
    const Evolver evolver =
        EvolverAccess::with_gain(Evolver(theory_of(model, h), options),
                                 is_loose ? 1 : gain_for(hadrons[h], needs[h], options.accuracy));
    grids_[h].emplace(evolver, evolver.evolve(input));
  }
}

HeldModel::Outcome HeldModel::held(const FitModel& model, std::span<const Neighbours> along) const {
  require_same_hadrons(model);
  const SharedPrediction prediction = prediction_for(model.settings);
  const std::vector<Needs> needs =
      prediction == prediction_ ? std::vector<Needs>(grids_.size()) : needs_of(prediction.get());
  Tables tables{std::vector<std::optional<Table>>(grids_.size())};
  if (!along.empty()) tables.slopes.resize(grids_.size());
  for (std::size_t h = 0; h < grids_.size(); ++h) {
    const std::optional<HeldGrid>& grid = grids_[h];
    if (!grid) continue;
    std::vector<Variation> variations;
    for (const Neighbours& pair : along) variations.push_back(variation_of(pair, h));
    const Derivatives evolved(std::make_shared<const DerivativeData>(
        grid->derivatives(theory_of(model, h), model.inputs[h], variations, needs[h].points)));
    tables.values[h] = evolved.table();
    if (!along.empty()) tables.slopes[h] = evolved;
  }
  return {prediction->evaluate(tables, nullptr), for_residuals(tables)};
}

HeldModel::Outcome HeldModel::checked(const FitModel& model, bool with_errors) const {
  require_same_hadrons(model);
  Outcome outcome;
  if (model.inputs.empty()) return outcome;
  const Request request{problem_->accuracy,
                        {.errors = with_errors, .threads = 1, .checkpoint = checkpoint_},
                        needs_of(nullptr)};
  outcome.quality = predict_members(hadrons_of(model), *prediction_for(model.settings), request,
                                    [&](std::size_t /*place*/, const Predicted& found, const Tables& tables) {
                                      outcome.predicted = found;
                                      outcome.tables = for_residuals(tables);
                                    });
  return outcome;
}

}  // namespace partonflow::detail::inline fit
