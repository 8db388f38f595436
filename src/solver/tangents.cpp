#include "solver/tangents.hpp"

#include <algorithm>

#include "solver/integration.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// The weights, and then their slopes along each tangent that moves them.
class SlopedRunning final : public Running {
 public:
  explicit SlopedRunning(std::shared_ptr<const Running> own) : own_(std::move(own)) {}

  void add(const Tangent& tangent, double factor) {
    slopes_.emplace_back(&tangent, factor / tangent.distance);
  }

  int stage_at(double q) const override { return own_->stage_at(q); }
  std::vector<Series> weights(const Clock& clock, double time) const override {
    return with_slopes([&](const Running& running) { return running.weights(clock, time); });
  }
  std::vector<double> matching_weights(double q, int stage) const override {
    return with_slopes([&](const Running& running) { return running.matching_weights(q, stage); });
  }
  RangeError matching_failure() const override { return own_->matching_failure(); }

 private:
  template <class WeightsOf>
  std::invoke_result_t<WeightsOf, const Running&> with_slopes(const WeightsOf& weights_of) const {
    auto all = weights_of(*own_);
    for (const auto& [tangent, factor] : slopes_) {
      const auto ahead = weights_of(*tangent->ahead);
      const auto behind = weights_of(*tangent->behind);
      for (std::size_t w = 0; w < ahead.size(); ++w) all.push_back(factor * (ahead[w] - behind[w]));
    }
    return all;
  }

  std::shared_ptr<const Running> own_;
  std::vector<std::pair<const Tangent*, double>> slopes_;
};

/// The largest column at each point.
std::vector<double> sizes_at_points(const Buffer& samples, Index columns) {
  std::vector<double> sizes(samples.size() / columns);
  for (Index k = 0; k < std::ssize(samples); ++k)
    sizes[k / columns] = std::max(sizes[k / columns], std::abs(samples[k]));
  return sizes;
}

}  // namespace

std::vector<ScaledTable> solve_with_tangents(Model model, const std::shared_ptr<const Layout>& layout,
                                             const Demand& demand, double step_tolerance,
                                             const Source& source, std::span<const Tangent> tangents) {
  // The two sides of a difference are about this far apart, relative to their size.
  constexpr double kShareOfDifference = 1e-5;
  const GridPair& grids = *layout->grids;
  const std::span<const double> x = grids.sample_points(false).first(layout->grid().size() - 1);
  const Index inputs = 1 + std::ssize(tangents);
  const auto running = std::make_shared<SlopedRunning>(model.running);
  model.running = running;
  Sweep sweep(model, layout->route, grids.main());
  Buffer samples(x.size() * model.columns);
  std::vector<ScaledTable> results;
  std::vector<TableData*> tables;
  const auto start = [&](double factor) {
    double* columns = sweep.start(inputs, std::ssize(results));
    grids.unpack(samples.data(), model.columns, false, columns, sweep.column_stride());
    tables.push_back(results.emplace_back(ScaledTable{factor, std::make_shared<TableData>()}).table.get());
    tables.back()->reset(layout);
  };
  source(x, samples.data());
  const std::vector<double> sizes = sizes_at_points(samples, model.columns);
  start(1);
  // Steps are judged by the largest column, so each tangent is scaled to be nowhere larger than the solution.
  for (const Tangent& tangent : tangents) {
    tangent.source(x, samples.data());
    const std::vector<double> own = sizes_at_points(samples, model.columns);
    double factor = tangent.ahead ? kShareOfDifference / tangent.distance : 1e-100;
    for (std::size_t i = 0; i < own.size(); ++i) factor = std::max(factor, own[i] / (sizes[i] + 1e-100));
    for (double& sample : samples) sample /= factor;
    if (tangent.ahead) {
      model.moving.push_back(std::ssize(results));
      running->add(tangent, 1 / factor);
    }
    start(factor);
  }
  std::vector<WeightsAt> weights;
  for (const Slab& slab : layout->route) weights.push_back(slab_weights(model, slab, step_tolerance));
  Integration integration(model, layout->route, weights, grids.main(),
                          step_control(layout->grid(), demand, step_tolerance));
  sweep.run(integration, tables);
  return results;
}

}  // namespace partonflow::detail::inline solver
