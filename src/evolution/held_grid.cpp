#include "evolution/held_grid.hpp"

#include "evolution/flavour_problem.hpp"
#include "solver/tangents.hpp"
#include "solver/tuning.hpp"

namespace partonflow::detail::inline evolution {
namespace {

double k_ht_of(const Theory& theory) {
  return theory.recombination ? theory.recombination->k_ht.value_or(0) : 0;
}

/// Keeps references to its arguments.
Source tangent_source(const Theory& theory, const Input& input, const Variation& variation, double x_min) {
  return [&, x_min](std::span<const double> x, double* values) {
    const auto changed = [](Input of, const Input::Sampler& change) {
      of.sample = change ? change : [](std::span<const double>, std::span<Partons>) {};
      of.origin = nullptr;  // The functions of its heavy quarks are no part of the change.
      return of;
    };
    Input change = changed(input, variation.input);
    change.photon = variation.photon;
    if (input.nucleon)
      change.nucleon = std::make_shared<const Input>(changed(*input.nucleon, variation.nucleon));
    flavour_source(theory, change, x_min)(x, values);
    if (!has_higher_twist(theory)) return;
    const FlavourColumns columns(theory, {input.mass_number, input.nucleon != nullptr});
    Buffer start(x.size() * columns.count);
    flavour_source(theory, input, x_min)(x, start.data());
    const double of_k_ht = (k_ht_of(variation.ahead) - k_ht_of(variation.behind)) / variation.distance;
    for (Index point = 0; point < std::ssize(start); point += columns.count) {
      const double gluon = start[point + columns.driving_gluon()];
      values[point + columns.higher_twist()] =
          gluon * (of_k_ht * gluon + 2 * k_ht_of(theory) * values[point + columns.driving_gluon()]);
    }
  };
}

}  // namespace

Route HeldGrid::route_for(const Problem& problem) const {
  constexpr int kSpareDegrees = 2;
  const Theory& held = physics_of(*layout_).theory;
  const Theory& theory = physics_of(problem.model).theory;
  const Slab& start = layout_->route.front();
  const bool is_same = theory.flavours == held.flavours &&
                       running_flavours(theory) == running_flavours(held) &&
                       theory.mu_r2_over_mu_f2 == held.mu_r2_over_mu_f2 &&
                       std::ranges::all_of(problem.points,
                                           [range = layout_->q_range()](const Point& at) {
                                             return at.q >= range.first && at.q <= range.second;
                                           }) &&
                       problem.route.front().q_to == start.q_to && problem.route.front().stage == start.stage;
  return is_same ? layout_->route : raised_route(problem.route, kSpareDegrees);
}

DerivativeData HeldGrid::derivatives(const Theory& theory, const Input& input,
                                     std::span<const Variation> variations,
                                     std::span<const Point> more) const {
  Options options = evolver_.options();
  for (const Point& point : more) options.points.push_back({layout_->x_min, point.q});
  const Problem problem = flavour_problem(theory, options, input, EvolverAccess::gain(evolver_),
                                          EvolverAccess::cache(evolver_).stages);
  const auto layout_for = [&, route = route_for(problem)](std::shared_ptr<const Running> running) {
    Layout layout = *layout_;
    layout.running = std::move(running);
    layout.route = route;
    return std::make_shared<const Layout>(std::move(layout));
  };
  std::vector<Tangent> tangents;
  for (const Variation& variation : variations) {
    Tangent& tangent =
        tangents.emplace_back(Tangent{tangent_source(theory, input, variation, problem.x_min)});
    if (variation.ahead == variation.behind) continue;
    tangent.ahead = std::make_shared<const Physics>(variation.ahead, physics_of(problem.model).medium);
    tangent.behind = std::make_shared<const Physics>(variation.behind, physics_of(problem.model).medium);
    tangent.distance = variation.distance;
  }
  if (problem.checkpoint) problem.checkpoint();
  const double aim = std::max(problem.goal.aim / problem.margin, kTuning.least_aim);
  const std::vector<ScaledTable> solved =
      solve_with_tangents(problem.model, layout_for(problem.model.running), problem.demand(aim),
                          step_tolerance(kTuning.step_care.front(), problem.goal.floor, aim),
                          flavour_source(theory, input, problem.x_min), tangents);
  solved.front().table->input = provenance_of(input);
  solved.front().table->tolerated = problem.goal.tolerated;
  DerivativeData result{Table(solved.front().table)};
  for (std::size_t k = 0; k < tangents.size(); ++k) {
    DerivativeData::Along along{{solved[k + 1].factor, Table(solved[k + 1].table)}};
    if (tangents[k].ahead) {
      along.ahead = layout_for(tangents[k].ahead);
      along.behind = layout_for(tangents[k].behind);
      along.distance = tangents[k].distance;
    }
    result.directions.push_back(std::move(along));
  }
  return result;
}

}  // namespace partonflow::detail::inline evolution
