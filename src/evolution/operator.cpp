#include "partonflow/operator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "evolution/application.hpp"
#include "evolution/batch.hpp"
#include "evolution/flavour_problem.hpp"
#include "evolution/operator_batch.hpp"
#include "partonflow/errors.hpp"
#include "solver/tuning.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

/// The example is solved this much better than asked, so that inputs like it fit too.
constexpr double kMargin = 1.3;
/// The grid is laid out for this much more again, as inputs of another shape need it.
constexpr double kReserve = 3;
/// With no accuracy or points given, it is for any smooth input, even one with a flavour that changes sign.
constexpr double kSpareDigits = 2;

std::shared_ptr<Application> take_application(const OperatorData& data) {
  const std::lock_guard lock(data.idle->mutex);
  if (data.idle->list.empty()) return std::make_shared<Application>(data);
  std::shared_ptr<Application> application = std::move(data.idle->list.back());
  data.idle->list.pop_back();
  return application;
}

void refuse_if_huge(const Layout& layout) {
  const double bytes = operator_bytes(layout);
  if (bytes > kMostOperatorBytes) {
    throw InputError(
        fmt::format("the operator would take {:.1f} GB, and the limit is {:.0f} GB; ask for fewer scales "
                    "or less accuracy",
                    bytes / 1e9, kMostOperatorBytes / 1e9));
  }
}

}  // namespace

OperatorData operator_on(std::shared_ptr<const Layout> layout, Evolver direct, Model model, Demand demand,
                         double gain) {
  // A stored operator keeps only the accuracy of its demand.
  Demand for_steps = demand;
  for_steps.goal.floor = demand.goal.floor > 0 ? demand.goal.floor : kFloor;
  for_steps.goal.aim = (demand.goal.aim > 0 ? demand.goal.aim : demand.accuracy) / gain;
  if (demand.goal.is_on_ladder) {
    for_steps.goal.aim = std::min(for_steps.goal.aim, kTuning.loosest_aim_for_steps / gain);
    for_steps.accuracy = std::min(for_steps.accuracy, kTuning.loosest_aim_for_steps);
  }
  OperatorPair matrices = build_operators(model, *layout, for_steps, direct.options().checkpoint);
  return {std::move(direct), std::move(model),    std::move(demand),
          std::move(layout), std::move(matrices), gain};
}

}  // namespace detail::inline evolution

Operator::Operator(std::shared_ptr<const detail::OperatorData> data) : data_(std::move(data)) {}

Operator::Operator(const Evolver& evolver, const Input& example) {
  if (evolver.theory().recombination) {
    throw InputError("nonlinear evolution has no operator; use the evolver's own batches",
                     "theory.recombination");
  }
  detail::Problem problem = detail::flavour_problem(evolver.theory(), evolver.options(), example,
                                                    evolver.gain_, evolver.cache_->stages);

  problem.goal = detail::accuracy_goal(evolver.options(), example, true);
  // The example is held to more than the others will be.
  problem.goal.noise_allowance /= 2;
  detail::Demand demand = problem.demand(problem.goal.accepted);
  problem.margin *= detail::kMargin;
  problem.reserve = detail::kReserve;

  if (!evolver.options().accuracy && problem.points.empty() && problem.goal.is_asked && !problem.knots)
    problem.spare_digits = detail::kSpareDigits;
  const auto solved =
      solve(problem, detail::flavour_source(evolver.theory(), example, problem.x_min), evolver.cache_->grids);
  if (!problem.goal.is_asked) demand.accuracy = std::max(demand.accuracy, 3 * solved->solver_accuracy);
  detail::refuse_if_huge(*solved->layout);
  data_ = std::make_shared<const detail::OperatorData>(
      operator_on(solved->layout, evolver, std::move(problem.model), std::move(demand), evolver.gain_));
}

Table Operator::evolve(const Input& input) const {
  auto application = detail::take_application(*data_);
  Table table = application->evolve({&input, 1}).front();
  const std::lock_guard lock(data_->idle->mutex);
  data_->idle->list.push_back(std::move(application));
  return table;
}

bool Operator::fits(const Input& input) const {
  return detail::Application(*data_).apply({&input, 1}).front() != nullptr;
}

void Operator::evolve(const Batch& batch) const { detail::run_operator_batch(*data_, batch); }

std::vector<Table> Operator::evolve(std::span<const Input> inputs, int threads) const {
  std::vector<Table> results;
  evolve(detail::collecting_batch(inputs, threads, results));
  return results;
}

const Theory& Operator::theory() const { return physics_of(*data_->layout).theory; }

Scale Operator::start() const {
  const detail::Slab& first = data_->layout->route.front();
  return {first.q_to, first.stage};
}

}  // namespace partonflow
