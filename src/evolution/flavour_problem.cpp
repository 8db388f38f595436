#include "evolution/flavour_problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include <numeric>
#include "evolution/flavour_model.hpp"
#include "evolution/heavy_starts.hpp"
#include "evolution/input_checks.hpp"
#include "evolution/route_plan.hpp"
#include "evolution/validity.hpp"
#include "partonflow/errors.hpp"
#include "qcd/kinds.hpp"

namespace partonflow::detail::inline evolution {
namespace {

constexpr double kDefaultQMax = 1e4;
constexpr double kLargestXMax = 1 - 1e-6;
constexpr std::size_t kMostScales = 1000;

void require_within(double value, double low, double high, const char* name, const char* key) {
  if (std::isnan(value) || value < low || value > high) {
    throw RangeError(fmt::format("{} is {}; it must lie between {:g} and {:g}", name, value, low, high), key);
  }
}

void require_scale(double q, const char* key) { require_within(q, 1e-3, kLargestQ, "Q in GeV", key); }

Destination destination_of(const Options& options, double q_start) {
  std::vector<double> scales = options.scales;
  for (const Point& point : options.points) scales.push_back(point.q);
  if (scales.empty()) {
    const double q_max = options.q_max.value_or(std::max({kDefaultQMax, q_start, options.q_min.value_or(0)}));
    const double q_min = options.q_min.value_or(std::min(q_start, q_max));
    return {q_min, options.q_min || q_max >= q_start ? q_max : q_start};
  }
  const auto [low, high] = std::ranges::minmax(scales);
  if (!options.scales.empty()) return {low, high, scales};
  return {std::min(low, options.q_min.value_or(low)), std::max(high, options.q_max.value_or(high))};
}

double x_min_of(const Theory& theory, const Options& options, const Input& input) {
  const double usual =
      std::max(kSmallestX, std::min(entry_of(theory.kind).default_x_min, options.x_max / 10));
  const double lowest = std::max(input.x_min, input.nucleon ? input.nucleon->x_min : 0);
  double x_min = options.x_min.value_or(options.points.empty() ? std::max(usual, lowest) : 0.5);
  for (const Point& point : options.points) x_min = std::min(x_min, point.x);
  if (x_min < lowest * (1 - (input.origin ? kKnotSlack : 1e-12))) {
    throw RangeError(
        fmt::format("x = {} is below the input, which ends at x = {}; ask for no smaller x than that", x_min,
                    lowest),
        "output.x");
  }
  return x_min;
}

double x_max_of(const Options& options, double x_min) {
  double x_max = options.points.empty() ? options.x_max : x_min;
  for (const Point& point : options.points) {
    if (point.x < 1) x_max = std::clamp(point.x, x_max, std::max(x_max, kLargestXMax));
  }
  return x_max;
}

/// Within what the input may be asked for.
std::vector<double> clamped(std::span<const double> places, const Input& input, double x_min) {
  std::vector<double> x(places.begin(), places.end());
  const double lowest = std::max(x_min, input.x_min * (1 - (input.origin ? kKnotSlack : 0)));
  for (double& value : x) value = std::clamp(value, lowest, 1 - 1e-16);
  return x;
}

void sample_into(const Input::Sampler& sample, std::span<const double> x, double* values, Index columns) {
  std::vector<Partons> xf(x.size());
  sample(x, xf);
  for (std::size_t i = 0; i < x.size(); ++i, values += columns) {
    std::ranges::copy(xf[i].values, values);
    if (std::transform_reduce(values, values + kFlavourCount, 0.0, std::plus{},
                              [](double value) { return std::abs(value); }) < 1e100)
      continue;
    const Flavour bad =
        *std::ranges::find_if(kFlavours, [&](Flavour f) { return !(std::abs(xf[i][f]) < 1e98); });
    throw InputError(fmt::format("the input gives {} for {} at x = {:.9g}; it must be finite for x below 1",
                                 xf[i][bad], name_of(bad), x[i]),
                     "input");
  }
}

void sample_photon(const Input::PhotonSampler& sample, std::span<const double> x, double* values,
                   Index columns) {
  std::vector<double> xf(x.size());
  if (sample) sample(x, xf);
  for (std::size_t i = 0; i < x.size(); ++i, values += columns) {
    values[index_of(Flavour::photon)] = xf[i];
    if (std::abs(xf[i]) < 1e98) continue;
    throw InputError(
        fmt::format("the input gives {} for the photon at x = {:.9g}; it must be finite for x below 1", xf[i],
                    x[i]),
        "input");
  }
}

/// Sets write 1e-10 or so for nothing.
constexpr double kNothing = 1e-9;

void remove_gluon(Kind kind, std::span<const double> x, double* values, Index columns) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double gluon = std::exchange(values[i * columns + index_of(Flavour::g)], 0);
    if (std::abs(gluon) < kNothing) continue;
    throw InputError(
        fmt::format("the input has a gluon ({:.3g} at x = {:.3g}), but theory.kind is {}, which has none; "
                    "remove the gluon, or give another kind",
                    gluon, x[i], name_of(kind)),
        "input");
  }
}

Medium medium_of(const Theory& theory, const Input& input) {
  return {input.mass_number, theory.recombination && input.nucleon};
}

std::optional<KnotInput> knots_of(const Theory& theory, const Input& input, double x_min) {
  const Input* twin = theory.recombination ? input.nucleon.get() : nullptr;
  std::optional<KnotInput> knots;
  for (const Input* part : {&input, twin}) {
    if (part == nullptr || !part->origin) continue;
    if (!knots)
      knots = {flavour_errors(theory, input, x_min), {}, part->origin->advice, part->origin->is_noisy};
    knots->breaks.insert(knots->breaks.end(), part->origin->breaks.begin(), part->origin->breaks.end());
  }
  for (const HeavyStart& start : heavy_starts_of(theory, input))
    knots.value().breaks.insert(knots.value().breaks.end(), start.breaks.begin(), start.breaks.end());
  return knots;
}

/// Those that an evolution of the input has yet to reach.
std::vector<const HeavyStart*> starts_ahead(const Theory& theory, const Input& input) {
  std::vector<const HeavyStart*> ahead;
  for (const HeavyStart& start : heavy_starts_of(theory, input)) {
    const Thresholds thresholds(theory);
    if (start.quark > starting_flavours(thresholds, input) && start.quark <= thresholds.most())
      ahead.push_back(&start);
  }
  return ahead;
}

void note_missing_matching(TableData& table) {
  const Theory& theory = physics_of(*table.layout).theory;
  const std::optional<Order> highest = entry_of(theory.kind).highest_matched;
  if (!highest || theory.order <= *highest) return;
  if (const auto [fewest, most] = stage_span(table.layout->route); fewest == most) return;
  table.notices.add(
      Code::matching_missing, Severity::doubt,
      fmt::format(
          "for {} the matching at heavy-quark thresholds is that of {}, though the evolution is at {}; "
          "with a fixed number of flavours none is needed",
          name_of(theory.kind), order_name(*highest), order_name(theory.order)));
}

}  // namespace

void validate(const Options& options) {
  if (options.accuracy) require_within(*options.accuracy, kBestAccuracy, 1e-2, "the accuracy", "accuracy");
  require_within(options.x_max, kSmallestX, kLargestXMax, "x_max", "output.x");
  if (options.x_min) require_within(*options.x_min, kSmallestX, options.x_max, "x_min", "output.x");
  if (options.q_max) require_scale(*options.q_max, "output.Q");
  if (options.q_min)
    require_within(*options.q_min, 1e-3, options.q_max.value_or(kLargestQ), "q_min", "output.Q");
  if (options.scales.size() > kMostScales) {
    throw InputError(fmt::format("there are {} single scales; the limit is {}, so ask for a range",
                                 options.scales.size(), kMostScales));
  }
  for (const double q : options.scales) require_scale(q, "output.Q");
  for (const Point& point : options.points) {
    require_within(point.x, kSmallestX * (1 - 1e-12), 1, "x", "output.x");
    require_scale(point.q, "output.Q");
  }
}

int starting_flavours(const Thresholds& thresholds, const Input& input) {
  require_scale(input.scale.q, "input.Q");
  int nf = thresholds.nf_of(input.scale, "input.nf");
  const double slack = input.origin && input.origin->is_set ? kKnotSlack : 0;
  const auto is_on_mass = [&](int quark) {
    return std::abs(thresholds.scale(quark) / input.scale.q - 1) <= slack;
  };
  if (input.scale.nf || !is_on_mass(nf)) return nf;
  // On a mass, an input without that flavour is the lower side.

  std::vector<double> x = {1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7};
  for (double& value : x) value = std::max(value, input.x_min);
  std::vector<Partons> xf(x.size());
  input.sample(x, xf);
  const auto is_absent = [&](int quark) {
    return std::ranges::all_of(xf, [&](const Partons& at) {
      return std::abs(at[static_cast<Flavour>(quark)]) + std::abs(at[static_cast<Flavour>(-quark)]) <
             kNothing;
    });
  };
  while (is_on_mass(nf) && is_absent(nf)) --nf;
  return nf;
}

std::vector<Index> given_columns(const Theory& theory, const Input& input) {
  std::vector<Index> columns;
  for (const HeavyStart* start : starts_ahead(theory, input))
    std::ranges::copy(columns_of_quark(start->quark), std::back_inserter(columns));
  return columns;
}

void require_no_given_columns(std::span<const Index> given) {
  if (given.empty()) return;
  throw InputError(
      "heavy quarks of the example start from functions of their own at their masses, which no matrix can "
      "make from the starting scale; start the example above the last of those masses",
      "input.Q");
}

Problem flavour_problem(const Theory& theory, const Options& options, const Input& input, double gain,
                        StageCache& stages) {
  const auto physics = std::make_shared<const Physics>(theory, medium_of(theory, input));
  const int nf = starting_flavours(physics->coupling.thresholds(), input);
  if (input.nucleon && (input.nucleon->scale.q != input.scale.q)) {
    throw InputError(
        fmt::format("the nucleon starts at Q = {} GeV and the nucleus at {} GeV; give both at one scale",
                    input.nucleon->scale.q, input.scale.q),
        "nucleus.nucleon");
  }
  const AccuracyGoal goal = accuracy_goal(options, input);

  const double x_min = x_min_of(theory, options, input);
  const auto route_for = [physics, q = input.scale.q, nf, to = destination_of(options, input.scale.q),
                          gain](double aim) { return plan_route(*physics, q, nf, to, aim / gain); };
  Route route = route_for(goal.aim);
  Problem problem{flavour_model(physics, route, &stages),
                  std::move(route),
                  goal,
                  x_min,
                  x_max_of(options, x_min),
                  options.points,
                  options.checkpoint,
                  knots_of(theory, input, x_min),
                  gain};
  problem.model.given = given_columns(theory, input);
  problem.route_for = route_for;
  problem.extra_digits_at_small_x = entry_of(theory.kind).extra_digits_at_small_x;
  problem.review = [input](const Model& model, const TableData& table, const Sweep& sweep,
                           const Demand& demand) {
    Notices notices = function_notices(input, *table.layout, sweep.end(0, 0));
    if (!model.is_linear) notices.add(validity_notices(index_of(Flavour::g), model, table, sweep, demand));
    return notices;
  };
  return problem;
}

Problem problem_in_place(Theory theory, const Options& options, const Input& input) {
  theory.recombination.reset();
  theory.solution = Solution::exact;
  const double x_min = x_min_of(theory, options, input);
  const Index columns = FlavourColumns(theory, {}).count;
  return {{std::make_shared<const Physics>(theory), columns, columns},
          {},
          accuracy_goal(options, input),
          x_min,
          x_max_of(options, x_min),
          options.points,
          options.checkpoint,
          knots_of(theory, input, x_min)};
}

Source flavour_source(const Theory& theory, const Input& input, double x_min) {
  const FlavourColumns columns(theory, medium_of(theory, input));
  return [&theory, &input, x_min, columns, ahead = starts_ahead(theory, input)](
             std::span<const double> places, double* values) {
    const std::vector<double> x = clamped(places, input, x_min);
    if (levels_of(theory) > 1) std::fill_n(values, columns.count * std::ssize(x), 0.0);
    sample_into(input.sample, x, values, columns.count);
    for (const HeavyStart* start : ahead) put_heavy_start(*start, start->sample, x, values, columns.count);
    if (theory.qed) sample_photon(input.photon, x, values, columns.count);
    if (!entry_of(theory.kind).has_gluon) remove_gluon(theory.kind, x, values, columns.count);
    if (columns.driver > 0) sample_into(input.nucleon->sample, x, values + columns.driver, columns.count);
    for (std::size_t i = 0; has_higher_twist(theory) && i < x.size(); ++i, values += columns.count) {
      const double gluon = values[columns.driving_gluon()];
      values[columns.higher_twist()] =
          *theory.recombination->k_ht * gluon * gluon;  // Miyama and Kumano (2.20)
    }
  };
}

Source flavour_errors(const Theory& theory, const Input& input, double x_min) {
  const FlavourColumns columns(theory, medium_of(theory, input));
  return [theory, input, x_min, columns, ahead = starts_ahead(theory, input)](std::span<const double> places,
                                                                              double* values) {
    const std::vector<double> x = clamped(places, input, x_min);
    const Input& driver = columns.driver > 0 ? *input.nucleon : input;
    std::fill_n(values, columns.count * std::ssize(x), 0.0);
    if (input.origin) sample_into(input.origin->errors, x, values, columns.count);
    for (const HeavyStart* start : ahead) put_heavy_start(*start, start->errors, x, values, columns.count);
    if (input.origin && theory.qed) sample_photon(input.origin->photon_errors, x, values, columns.count);
    if (columns.driver > 0 && driver.origin)
      sample_into(driver.origin->errors, x, values + columns.driver, columns.count);
    if (!has_higher_twist(theory)) return;
    std::vector<Partons> xf(x.size());
    driver.sample(x, xf);
    for (std::size_t i = 0; i < x.size(); ++i, values += columns.count) {
      values[columns.higher_twist()] =
          std::abs(2 * *theory.recombination->k_ht * xf[i][Flavour::g] * values[columns.driving_gluon()]);
    }
  };
}

Provenance provenance_of(const Input& input) {
  Provenance provenance{input.is_proton, input.mass_number};
  if (input.protons >= 0 && input.protons <= input.mass_number) provenance.protons = input.protons;
  for (const Input* part : {&input, input.nucleon.get()}) {
    if (part == nullptr) continue;
    if (!std::isfinite(part->relative_error) || part->relative_error < 0) {
      throw InputError(fmt::format("the input's relative_error is {}; it must be finite and not negative",
                                   part->relative_error),
                       "input");
    }
    provenance.relative_error = std::max(provenance.relative_error, part->relative_error);
    if (part->origin) std::ranges::copy(part->origin->files, std::back_inserter(provenance.files));
  }
  return provenance;
}

void describe_input(const Input& input, TableData& table) {
  const Theory& theory = physics_of(*table.layout).theory;
  table.input = provenance_of(input);
  // What is wrong with the input comes first, because it may explain what the solver found.
  Notices notices;
  const Notices of_input = notices_in(input, theory);
  for (const Notice& notice : of_input.all()) {
    // Those on the theory are for a set's own, and theory_notices gives them for the run's.
    if (notice.code != Code::theory) notices.add(notice);
  }
  if (input.nucleon) notices.add(notices_in(*input.nucleon, theory));
  if (input.origin && input.origin->theory_notices) notices.add(input.origin->theory_notices(theory));
  notices.add(table.notices);
  if (input.origin && table.is_asked && table.accuracy <= table.tolerated &&
      input.origin->assumed_error > table.tolerated)
    notices.add(Code::input, Severity::doubt, input.origin->assumption);
  if (input.kind && input.kind != theory.kind) {
    notices.add(
        Code::theory, Severity::doubt,
        fmt::format("the input's kind is {0}, but theory.kind is {1}; set it to {0}, unless you mean this",
                    name_of(*input.kind), name_of(theory.kind)));
  }
  const double error = table.input.relative_error;
  table.accuracy += error;
  if (error > table.tolerated) {
    notices.add(Code::sum_rule, Severity::doubt,
                fmt::format("the sum rules' integrals are good only to {:.1e}, not {:.1e}; ask for less, or "
                            "see the error estimates",
                            error, table.tolerated),
                error);
  }
  table.notices = std::move(notices);
}

void finish_evolution(const Input& input, TableData& table) {
  finish_heavy_starts(input, table);
  note_missing_matching(table);
  if (input.origin && input.origin->departure_notices)
    table.notices.add(input.origin->departure_notices(input, table));
  describe_input(input, table);
}

}  // namespace partonflow::detail::inline evolution

namespace partonflow {

std::optional<double> Input::last_heavy_start(const Theory& theory) const {
  const std::vector<const detail::HeavyStart*> ahead = detail::starts_ahead(theory, *this);
  return ahead.empty() ? std::nullopt : std::optional(ahead.back()->q);
}

}  // namespace partonflow
