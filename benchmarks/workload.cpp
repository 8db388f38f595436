#include "workload.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <random>
#include <sstream>

namespace partonflow::bench {
Options Workload::options(double accuracy) const {
  Options result = ranges;
  result.accuracy = accuracy;
  return result;
}

double Workload::error(const Distributions& xf) const {
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Partons got = xf(points[i].x, points[i].q);
    double least = 0;
    for (const double value : reference[i].values) least = std::max(least, floor * std::abs(value));
    for (const Flavour f : kFlavours) {
      worst =
          std::max(worst, std::abs(got[f] - reference[i][f]) / std::max(std::abs(reference[i][f]), least));
    }
  }
  return worst;
}

double Workload::error(const Table& table) const {
  return error([&](double x, double q) { return table.xf(x, q); });
}

Workload smooth_workload(const Form& form, const std::function<void(Theory&)>& change) {
  const std::string folder = CASES_FOLDER "/linear-nnlo/";
  Workload workload{std::string(form.name),
                    Card::load(folder + "card.yaml").theory(),
                    Input(form.q, [&form](double x) { return form.xf(x, form.parameters.data()); }),
                    {.x_min = 1e-5, .q_max = 1e4}};
  workload.form = &form;
  if (change) change(workload.theory);
  std::ifstream expected(folder + "expected.csv");
  for (std::string line; std::getline(expected, line);) {
    std::ranges::replace(line, ',', ' ');
    std::istringstream row(line);
    Point point;
    // The other lines are comments and the header.
    if (row >> point.x >> point.q && point.q > form.q) workload.points.push_back(point);
  }
  const Table fine = evolve(workload.theory, workload.input, {.accuracy = 1e-8, .points = workload.points});
  for (const Point& point : workload.points) workload.reference.push_back(fine.xf(point.x, point.q));
  return workload;
}

Workload rough_workload(const std::string& set) {
  const PdfSet pdf(set);
  Workload workload{set, pdf.theory(), pdf.input(), {.x_min = 1e-5, .x_max = 0.7, .q_min = 2, .q_max = 100}};
  workload.floor = 1e-2;
  for (const double q : {2, 10, 100}) {
    for (const double x : {1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.06, 0.1, 0.17, 0.3, 0.41, 0.5, 0.58, 0.7})
      workload.points.push_back({x, q});
  }
  const Table fine = evolve(workload.theory, workload.input, {.accuracy = 1e-6, .points = workload.points});
  for (const Point& point : workload.points) workload.reference.push_back(fine.xf(point.x, point.q));
  return workload;
}

Input varied_input(const Workload& workload, std::size_t i) {
  std::vector<double> parameters = workload.form->parameters;
  std::minstd_rand engine(static_cast<std::uint32_t>((i + 1) * 2654435761U));
  for (double& value : parameters)
    value *= 0.9 + 0.2 * static_cast<double>(engine()) / std::minstd_rand::modulus;
  return {workload.input.scale,
          [xf = workload.form->xf, parameters](double x) { return xf(x, parameters.data()); }};
}

RandomPoints::RandomPoints(const Workload& workload) {
  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> share(0, 1);
  const double q_start = workload.input.scale.q;
  for (int i = 0; i < 20000; ++i) {
    x.push_back(std::pow(workload.ranges.x_min.value(), share(engine)));
    q.push_back(q_start * std::pow(workload.ranges.q_max.value() / q_start, share(engine)));
  }
}

double time_of(const std::function<void()>& job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double warm_time(const std::function<void()>& job) {
  job();
  double total = 0;
  int calls = 0;
  for (; total < 0.02; ++calls) total += time_of(job);
  return total / calls;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

std::pair<double, double> ratio_and_time(const std::function<void()>& first,
                                         const std::function<void()>& second) {
  std::vector<double> ratios;
  std::vector<double> times;
  for (int round = 0; round < 7; ++round) {
    const double reference = warm_time(first);
    times.push_back(warm_time(second));
    ratios.push_back(reference / times.back());
  }
  return {median(ratios), median(times)};
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace partonflow::bench
