#include <fmt/core.h>

#include <cmath>

#include "data/measurements.hpp"
#include "evolution/flavour_problem.hpp"
#include "reports.hpp"
#include "solver/slab_operator.hpp"

namespace partonflow::bench {
namespace {

using detail::Index;

Batch batch_of(const Workload& workload, std::size_t size, int threads) {
  return {size, [&workload](std::size_t i) { return varied_input(workload, i); },
          [](std::size_t, const Table&) {}, threads};
}

/// The operator's products for one group of inputs, against the same kernel on data in the first cache.
std::string kernel_rate(const Workload& workload) {
  const detail::Problem problem =
      detail::flavour_problem(workload.theory, workload.options(1e-6), workload.input);
  detail::GridCache cache;
  const auto layout =
      solve(problem, detail::flavour_source(workload.theory, workload.input, problem.x_min), cache)->layout;
  const detail::Grid& grid = layout->grid();
  const detail::RouteOperator blocks =
      build_operator(problem.model, layout->route, layout->grids->main(), false, {});
  const auto inputs = static_cast<Index>(detail::kGroupSize);
  const detail::Buffer state(kFlavourCount * inputs * grid.stride(), 1.0);
  detail::Multiplication product(blocks, grid, kFlavourCount);
  double operations = 0;
  for (const auto& of_slab : blocks) {
    for (const auto& block : of_slab)
      operations += 2.0 * static_cast<double>(block.count * inputs * std::ssize(block.matrices.values()));
  }
  const auto products = [&] {
    for (Index s = 0; s < std::ssize(blocks); ++s) {
      product.start(s, state.data(), inputs, layout->route[s].new_nodes());
      for (Index panel = 0; panel < grid.panels(); ++panel) product.panel(panel);
    }
  };
  constexpr Index kDepth = 2048;
  detail::Buffer out(24 * 24);
  const auto peak = [&] {
    detail::multiply({.rows = 24,
                      .depth = kDepth,
                      .chunks = 3,
                      .left = state.data(),
                      .right = state.data(),
                      .out = out.data(),
                      .out_row = 24});
  };
  const auto [ratio, time] = ratio_and_time(peak, products);
  const double share = ratio * operations / (2.0 * 24 * 24 * kDepth);
  return fmt::format(
      "  batch kernel: {:.1f} GFLOP/s, {:.0f}% of the peak of {:.1f}; it takes {:.0f} us for each input\n",
      operations / time / 1e9, 100 * share, operations / time / 1e9 / share,
      1e6 * time / static_cast<double>(inputs));
}

std::string recombination(const Workload& workload, const Evolver& linear) {
  Theory theory = workload.theory;
  theory.recombination = {1, 1};
  const Evolver evolver = linear.with_theory(theory);
  std::string text;
  for (const auto& [name, input] :
       {std::pair{"proton", workload.input},
        {"A = 208", workload.input.in_nucleus(208)},
        {"A = 40 beside its nucleon", workload.input.in_nucleus(40, workload.input)}}) {
    const Input& chosen = input;
    const auto [ratio, time] =
        ratio_and_time([&] { linear.evolve(workload.input); }, [&] { evolver.evolve(chosen); });
    text += fmt::format("  recombination, {}: {:.2f} ms, {:.1f} times the linear evolution\n", name,
                        1e3 * time, 1 / ratio);
  }
  const auto on = [&](int threads) {
    return [&, threads] { evolver.evolve(batch_of(workload, 40, threads)); };
  };
  return text + fmt::format("  nonlinear batch on 2 threads: {:.2f} times as fast as on 1\n",
                            ratio_and_time(on(1), on(2)).first);
}

std::string structure_functions(const Workload& workload, const std::string& file) {
  std::vector<DisPoint> points;
  for (const detail::Datum& datum :
       detail::parse_measurements(detail::read_text(file, detail::kLargestTable), file, {}).data) {
    points.push_back({"sigma_NC_eplus", datum.x, std::sqrt(datum.q2), datum.y});
  }
  // A coupling that is finite at HERA's lowest Q^2 of 0.15 GeV^2, so that every point counts.
  Theory theory = workload.theory;
  theory.alpha_s = AlphaS{0.2, workload.input.scale};
  Options options{.accuracy = 1e-4};
  for (const DisPoint& point : points) options.points.push_back({point.x, point.q});
  const Operator prepared(Evolver(theory, options), workload.input);
  std::vector<Input> inputs;
  for (std::size_t i = 0; i < 20; ++i) inputs.push_back(varied_input(workload, i));
  const std::vector<Table> tables = prepared.evolve(inputs);
  std::optional<Predictor> predictor;
  const double preparation = time_of([&] { predictor.emplace(tables.front(), points); });
  std::size_t next = 0;
  const double time =
      ratio_and_time([] {}, [&] { predictor->values(tables[++next % tables.size()]); }).second;
  return fmt::format(
      "  {} HERA points at NNLO: {:.3f} ms for each new input, after {:.0f} ms once; {} of {} inputs fit\n",
      points.size(), 1e3 * time, 1e3 * preparation,
      std::ranges::count_if(inputs, [&](const Input& input) { return prepared.fits(input); }), inputs.size());
}

}  // namespace

std::string own_figures(const Workload& workload, const std::string& hera_file) {
  const Evolver evolver(workload.theory, workload.options(1e-6));
  const Operator prepared(evolver, workload.input);
  const auto on = [&](int threads) {
    return [&, threads] { prepared.evolve(batch_of(workload, 1000, threads)); };
  };
  std::string text =
      fmt::format("\npartonflow alone, at 1e-6\n  batch on 2 threads: {:.2f} times as fast as on 1\n",
                  ratio_and_time(on(1), on(2)).first);
  text += kernel_rate(workload);
  Theory other = workload.theory;
  const auto with_new_theory = [&] {
    std::get<AlphaS>(other.alpha_s).value *= 0.99999;
    std::get<VariableFlavours>(other.flavours).bottom *= 1.00001;
    evolver.with_theory(other).evolve(workload.input);
  };
  text += fmt::format("  with a new alpha_s and a new mass: {:.2f} times the direct evolution\n",
                      ratio_and_time(with_new_theory, [&] { evolver.evolve(workload.input); }).first);
  text += recombination(workload, evolver);
  return text + (hera_file.empty() ? "  HERA points: give the data with --hera FILE\n"
                                   : structure_functions(workload, hera_file));
}

std::string scaling(const Workload& workload) {
  const Evolver evolver(workload.theory, workload.options(1e-6));
  const Operator prepared(evolver, workload.input);
  std::string text;
  const auto add = [&](const char* kind, std::size_t size, const std::function<void()>& job) {
    const double time = time_of(job);
    text += fmt::format("{:>7} {}: {:7.3f} s, peak memory so far {:.0f} MB\n", size, kind, time,
                        peak_megabytes());
  };
  for (const std::size_t size : {1000, 10'000, 100'000})
    add("streamed in a batch", size, [&] { prepared.evolve(batch_of(workload, size, 1)); });
  add("single cached evolutions", 100'000, [&] {
    for (std::size_t i = 0; i < 100'000; ++i) prepared.evolve(varied_input(workload, i));
  });
  add("direct evolutions", 10'000, [&] { evolver.evolve(batch_of(workload, 10'000, 1)); });
  for (const std::size_t size : {1000, 10'000}) {
    std::vector<Table> kept;
    Batch batch = batch_of(workload, size, 1);
    batch.result = [&](std::size_t /*i*/, const Table& table) { kept.push_back(table); };
    add("kept from a batch", size, [&] { prepared.evolve(batch); });
  }
  return text;
}

}  // namespace partonflow::bench
