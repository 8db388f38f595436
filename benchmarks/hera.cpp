#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <random>

#include "reports.hpp"

namespace partonflow::bench {
namespace {

std::vector<DataSet> read_hera(const std::filesystem::path& path) {
  const Cuts cuts{.q2_min = 3.5};
  if (!std::filesystem::is_directory(path)) return {read_data(path).cut(cuts)};
  std::vector<DataSet> data;
  for (const std::filesystem::directory_entry& file : std::filesystem::directory_iterator(path)) {
    if (file.path().extension() == ".dat") data.push_back(read_data(file.path()).cut(cuts));
  }
  if (data.empty()) throw InputError(path.string() + " has no files that end in .dat");
  return data;
}

double median_time(const std::function<void()>& job) {
  std::vector<double> times(9);
  for (double& time : times) time = warm_time(job);
  return 1e3 * median(times);
}

std::string set_figures(const std::filesystem::path& card) {
  namespace fs = std::filesystem;
  const fs::path folder =
      fs::temp_directory_path() / fmt::format("partonflow-bench-{}", std::random_device()());
  std::size_t members = 0;
  std::size_t warnings = 0;
  fs::create_directory(folder);
  const double time = time_of([&] {
    const FitResult result = fit(Card::load(card), {.hessian_tolerance = 1, .threads = 1});
    members = result.members.size();
    warnings = result.warnings.size() + result.write_set(folder, "Fit", {.threads = 1}).size();
  });
  double bytes = 0;
  for (const fs::directory_entry& file : fs::recursive_directory_iterator(folder))
    bytes += file.is_regular_file() ? static_cast<double>(file.file_size()) : 0;
  fs::remove_all(folder);
  return fmt::format(
      "  with {} Hessian members, written as a set: {:.1f} s, {:.0f} MB on disk, {} warnings\n", members,
      time, bytes / 1e6, warnings);
}

}  // namespace

std::string fit_figures(const std::filesystem::path& card) {
  std::string outcome;
  std::vector<double> times(5);
  for (double& time : times)
    time = time_of([&] { outcome = fit(Card::load(card), {.threads = 1}).summary(); });
  const std::string text =
      fmt::format("{}\n  {:.2f} s on one thread, as the median of {}; peak memory {:.0f} MB\n",
                  outcome.substr(0, outcome.find('\n')), median(times), times.size(), peak_megabytes());
  return text + set_figures(card);
}

std::string hera_figures(const Workload& workload, const std::filesystem::path& path) {
  const std::vector<DataSet> data = read_hera(path);
  std::vector<DisPoint> points;
  Options options;
  for (const DataSet& set : data) {
    for (const Measurement& m : set.points) {
      points.push_back(m.point);
      options.points.push_back({m.point.x, m.point.q});
    }
  }
  Theory theory = workload.theory;
  theory.flavours =
      VariableFlavours{1.43, 4.5, std::numeric_limits<double>::infinity(), MassScheme::pole, {2, 1.5}};
  std::vector<Input> inputs;
  for (std::size_t i = 0; i < 20; ++i) inputs.push_back(varied_input(workload, i));
  const Evolver evolver(theory, options);
  const Operator prepared(evolver, workload.input);
  const std::vector<Table> tables = prepared.evolve(inputs);
  std::get<AlphaS>(theory.alpha_s).value *= 1.001;
  const Table other_coupling = Operator(evolver.with_theory(theory), workload.input).evolve(inputs.front());

  std::string text =
      fmt::format("\n{} HERA points at NNLO, on {} nodes\n", points.size(), prepared.x_nodes().size());
  for (const HeavyScheme scheme : {HeavyScheme::fonll_c, HeavyScheme::massless}) {
    std::optional<Predictor> predictor;
    const double preparation =
        time_of([&] { predictor.emplace(tables.front(), points, DisSettings{.scheme = scheme}); });
    std::size_t next = 0;
    text += fmt::format(
        "  {}: {:.0f} ms to prepare, {:.2f} ms for each new table, {:.2f} ms with another alpha_s\n",
        name_of(scheme), 1e3 * preparation,
        median_time([&] { predictor->values(tables[++next % tables.size()]); }),
        median_time([&] { predictor->values(other_coupling); }));
  }
  std::vector<std::vector<double>> predictions;
  for (const DataSet& set : data)
    predictions.push_back(DataPredictor(set, tables.front()).values(tables.front()));
  return text + fmt::format("  chi-square with {} sources: {:.2f} ms\n  peak memory so far: {:.0f} MB\n",
                            chi_square(data, predictions).shifts.size(),
                            median_time([&] { chi_square(data, predictions, Chi2Form::hera); }),
                            peak_megabytes());
}

}  // namespace partonflow::bench
