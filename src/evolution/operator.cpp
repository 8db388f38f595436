#include "partonflow/operator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "evolution/batch.hpp"
#include "evolution/flavour_problem.hpp"
#include "evolution/operator_data.hpp"
#include "partonflow/errors.hpp"
#include "solver/input_errors.hpp"

namespace partonflow {
namespace detail {
namespace {

/// The example is solved this much better than asked, so that inputs like it fit too.
constexpr double kMargin = 1.3;

constexpr double kMostOperatorBytes = 4e9;

}  // namespace

/// Applies an operator to groups of inputs, and keeps its memory between them.
class Application {
 public:
  explicit Application(const OperatorData& data)
      : data_(data),
        layout_(*data.layout),
        main_(data.model, layout_.route, layout_.grids->main()),
        check_(data.model, layout_.route, layout_.grids->check()),
        errors_(data.model, layout_.route, layout_.grids->main()),
        main_product_(data.main, layout_.grid(), layout_.columns),
        check_product_(data.check, layout_.grids->check().grid(), layout_.columns),
        demand_(data.demand),
        assessor_(demand_) {}

  /// An empty entry for each input that the operator does not fit.
  std::vector<std::shared_ptr<TableData>> apply(std::span<const Input> inputs) {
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
      note_missing_matching(*tables_[i]);
      describe_input(inputs[i], *tables_[i]);
      results[i] = tables_[i];
    }
    return results;
  }

  std::vector<Table> evolve(std::span<const Input> inputs) {
    std::vector<Table> tables;
    for (auto& result : apply(inputs)) {
      tables.push_back(result ? Table(std::move(result)) : data_.direct.evolve(inputs[tables.size()]));
    }
    return tables;
  }

 private:
  void evolve_errors(std::span<const Input> inputs) {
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

  /// Judges result i as a direct run would, and warns as that would.
  bool is_accepted(const Input& input, Index i) {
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
    table.warnings.push_back(spoilage_warning(table, input.origin->advice(*spoilage)));
    return true;
  }

  /// False if the input starts on the other side of a threshold, or ends before the grid does.
  bool load(const Input& input, Index count, Index i) {
    const Slab& start = layout_.route.front();
    if (std::abs(input.scale.q / start.q_to - 1) > 1e-13 || std::isnan(input.scale.q)) {
      throw InputError(
          fmt::format(
              "the input starts at Q = {} GeV, but the operator at {} GeV; prepare one for that scale",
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
           starting_flavours(physics_of(layout_).coupling.thresholds(), input) == start.stage;
  }

  /// Reuses the memory of an earlier result that nobody kept.
  TableData& fresh_table(Index i) {
    tables_.resize(std::max(std::ssize(tables_), i + 1));
    if (tables_[i].use_count() != 1) tables_[i] = std::make_shared<TableData>();
    // Taking and dropping a reference orders this after the last reader's release.
    std::shared_ptr<TableData>(tables_[i])->reset(data_.layout);
    return *tables_[i];
  }

  const OperatorData& data_;
  const Layout& layout_;
  Sweep main_;
  Sweep check_;
  Sweep errors_;
  Multiplication main_product_;
  Multiplication check_product_;
  Demand demand_;  ///< For the input in hand.
  Assessor assessor_;
  Buffer samples_;
  std::vector<std::shared_ptr<TableData>> tables_;
};

namespace {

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
}  // namespace detail

using detail::Index;

Operator::Operator(std::shared_ptr<const detail::OperatorData> data) : data_(std::move(data)) {}

Operator::Operator(const Evolver& evolver, const Input& example) {
  if (evolver.theory().recombination) {
    throw InputError("nonlinear evolution has no operator; use the evolver's own batches",
                     "theory.recombination");
  }
  detail::Problem problem =
      detail::flavour_problem(evolver.theory(), evolver.options(), example, evolver.gain_);

  problem.goal = detail::accuracy_goal(evolver.options(), example, true);
  // The example is held to more than the others will be.
  problem.goal.noise_allowance /= 2;
  detail::Demand demand = problem.demand(problem.goal.accepted);
  problem.margin *= detail::kMargin;
  const auto solved =
      solve(problem, detail::flavour_source(evolver.theory(), example, problem.x_min), *evolver.grids_);
  if (!problem.goal.is_asked) demand.accuracy = std::max(demand.accuracy, 3 * solved->solver_accuracy);
  const detail::Layout& layout = *solved->layout;
  detail::refuse_if_huge(layout);
  // The knots of a set hold too few digits to need the finest entries.
  const bool is_for_set = example.origin && example.origin->is_set;
  const double tolerance = is_for_set
                               ? std::clamp(1e-7 * problem.goal.tolerated, detail::kFinestEntries, 5e-9)
                               : detail::kFinestEntries;
  auto main =
      build_operator(problem.model, layout.route, layout.grids->main(), false, problem.checkpoint, tolerance);
  auto check =
      build_operator(problem.model, layout.route, layout.grids->check(), true, problem.checkpoint, tolerance);
  data_ = std::make_shared<const detail::OperatorData>(
      detail::OperatorData{evolver, std::move(problem.model), std::move(demand), solved->layout,
                           std::move(main), std::move(check), evolver.gain_});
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

void Operator::evolve(const Batch& batch) const {
  detail::run_batch(batch, detail::kGroupSize, [this] {
    return [application = std::make_shared<detail::Application>(*data_)](std::span<const Input> inputs) {
      return application->evolve(inputs);
    };
  });
}

std::vector<Table> Operator::evolve(std::span<const Input> inputs, int threads) const {
  std::vector<Table> results;
  evolve(detail::collecting_batch(inputs, threads, results));
  return results;
}

const Theory& Operator::theory() const { return physics_of(*data_->layout).theory; }

std::vector<double> Operator::x_nodes() const {
  const std::span<const double> x =
      data_->layout->grids->sample_points(false).first(data_->layout->grid().size() - 1);
  std::vector<double> nodes(x.begin(), x.end());
  nodes.back() = data_->layout->x_min;
  return nodes;
}

std::vector<double> Operator::matrix(Scale scale) const {
  const detail::Layout& layout = *data_->layout;
  const detail::Position position = position_of(layout, scale);
  const Index stride = layout.grid().stride();
  const Index nodes = layout.grid().size() - 1;
  const Index side = kFlavourCount * nodes;
  detail::Sweep sweep(data_->model, layout.route, layout.grids->main());
  detail::Multiplication product(data_->main, layout.grid(), layout.columns);
  std::vector<detail::TableData> tables(kFlavourCount);
  std::vector<detail::TableData*> targets;
  for (detail::TableData& table : tables) {
    table.reset(data_->layout);
    targets.push_back(&table);
  }
  std::vector<double> result(side * side);
  for (Index node = 0; node < nodes; ++node) {
    double* units = sweep.start(kFlavourCount, 0);
    std::fill_n(units, kFlavourCount * sweep.column_stride(), 0.0);
    for (Index f = 0; f < kFlavourCount; ++f) units[f * (sweep.column_stride() + stride) + node + 1] = 1;
    sweep.run(product, targets);
    for (Index f = 0; f < kFlavourCount; ++f) {
      const detail::Buffer values = tables[f].columns_at(position);
      for (Index row = 0; row < side; ++row) {
        result[row * side + f * nodes + node] = values[row / nodes * stride + row % nodes + 1];
      }
    }
  }
  return result;
}

}  // namespace partonflow
