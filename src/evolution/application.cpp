#include "evolution/application.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evolution/flavour_problem.hpp"
#include "evolution/input_checks.hpp"
#include "partonflow/errors.hpp"
#include "solver/input_errors.hpp"

namespace partonflow::detail::inline evolution {

Application::Application(const OperatorData& data)
    : data_(data),
      layout_(*data.layout),
      main_(data.model, layout_.route, layout_.grids->main()),
      check_(data.model, layout_.route, layout_.grids->check()),
      errors_(data.model, layout_.route, layout_.grids->main()),
      main_product_(data.matrices.main, layout_.grid()),
      check_product_(data.matrices.check, layout_.grids->check().grid()),
      demand_(data.demand),
      assessor_(demand_) {}

std::vector<std::shared_ptr<TableData>> Application::apply(std::span<const Input> inputs) {
  const Index count = std::ssize(inputs);
  std::vector<TableData*> targets;
  std::vector<bool> fits;
  for (Index i = 0; i < count; ++i) {
    targets.push_back(&fresh_table(i));
    fits.push_back(load(inputs[i], count, i));
  }
  main_.run(main_product_, targets);
  check_.run(check_product_);
  if (std::ranges::any_of(inputs, [](const Input& input) { return input.origin != nullptr; }))
    evolve_errors(inputs);
  std::vector<std::shared_ptr<TableData>> results(count);
  for (Index i = 0; i < count; ++i) {
    if (!fits[i] || !is_accepted(inputs[i], i)) continue;
    tables_[i]->notices.add(function_notices(inputs[i], layout_, main_.end(0, i)));
    finish_evolution(inputs[i], *tables_[i]);
    results[i] = tables_[i];
  }
  return results;
}

std::vector<Table> Application::evolve(std::span<const Input> inputs) {
  std::vector<Table> tables;
  for (auto& result : apply(inputs)) {
    tables.push_back(result ? Table(std::move(result)) : data_.direct.evolve(inputs[tables.size()]));
  }
  return tables;
}

void Application::evolve_errors(std::span<const Input> inputs) {
  const Index count = std::ssize(inputs);
  const std::span<const double> x = layout_.grids->sample_points(true);
  for (Index i = 0; i < count; ++i) {
    flavour_errors(physics_of(layout_).theory, inputs[i], layout_.x_min)(x, samples_.data());
    for (Index pattern = 0; pattern < kErrorPatterns; ++pattern) {
      double* start = errors_.start(kErrorPatterns * count, kErrorPatterns * i + pattern);
      lay_out_errors(layout_, samples_.data(), pattern, start, errors_.column_stride());
    }
  }
  errors_.run(main_product_);
  for (Index k = 0; k < kErrorPatterns * count; ++k) {
    if (inputs[k / kErrorPatterns].origin)
      store_errors(*tables_[k / kErrorPatterns], k % kErrorPatterns, errors_, k);
  }
}

bool Application::is_accepted(const Input& input, Index i) {
  TableData& table = *tables_[i];
  const AccuracyGoal goal = accuracy_goal(data_.direct.options(), input, true);
  // With no accuracy asked for, inputs like the example need only do about as well as it did.
  const double accuracy = std::max(goal.accepted / data_.gain, goal.is_asked ? 0 : data_.demand.accuracy);
  demand_.accuracy = accuracy;
  demand_.goal = goal;
  table.tolerated = goal.tolerated;
  table.is_asked = goal.is_asked;
  if (!assessor_.assess(table, main_, check_, i).empty()) return false;
  if (table.accuracy <= table.tolerated) return true;
  // The warning stands only if another grid would do no better.
  const std::optional<Spoilage>& spoilage = assessor_.spoilage();
  if (!spoilage || !input.origin ||
      (goal.is_asked && table.accuracy < goal.noise_allowance * table.tolerated))
    return false;
  table.notices.add(spoilage_notice(table, input.origin->advice(*spoilage)));
  return true;
}

bool Application::load(const Input& input, Index count, Index i) {
  const Slab& start = layout_.route.front();
  if (std::abs(input.scale.q / start.q_to - 1) > 1e-13 || std::isnan(input.scale.q)) {
    throw InputError(
        fmt::format("the input starts at Q = {} GeV, but the operator at {} GeV; prepare one for that scale",
                    input.scale.q, start.q_to),
        "input.Q");
  }
  const GridPair& grids = *layout_.grids;
  samples_.resize(grids.sample_points(true).size() * layout_.columns);
  flavour_source(physics_of(layout_).theory, input, layout_.x_min)(grids.sample_points(true),
                                                                   samples_.data());
  double* main_start = main_.start(count, i);
  double* check_start = check_.start(count, i);
  grids.unpack(samples_.data(), layout_.columns, false, main_start, main_.column_stride());
  grids.unpack(samples_.data(), layout_.columns, true, check_start, check_.column_stride());
  grids.compare_probes(main_.end(0, i), samples_.data(), layout_.columns, layout_.checked,
                       tables_[i]->slabs[0].x_error.data());
  return input.x_min <= layout_.x_min * (1 + (input.origin ? kKnotSlack : 1e-12)) &&
         starting_flavours(physics_of(layout_).coupling.thresholds(), input) == start.stage &&
         given_columns(physics_of(layout_).theory, input) == data_.model.given;
}

TableData& Application::fresh_table(Index i) {
  tables_.resize(std::max(std::ssize(tables_), i + 1));
  if (tables_[i].use_count() != 1) tables_[i] = std::make_shared<TableData>();
  // Taking and dropping a reference orders this after the last reader's release.
  std::shared_ptr<TableData>(tables_[i])->reset(data_.layout);
  return *tables_[i];
}

}  // namespace partonflow::detail::inline evolution
