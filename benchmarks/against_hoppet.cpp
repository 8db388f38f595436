#include <fmt/core.h>

#include <array>

#include "peer.hpp"
#include "reports.hpp"

namespace partonflow::bench {
namespace {

constexpr std::array kSpacings = {0.4, 0.3, 0.25, 0.2, 0.16, 0.125, 0.1, 0.08, 0.064, 0.05};
constexpr int kRounds = 5;
constexpr std::size_t kVariedInputs = 16;
/// One in each range of nf, so that no work can be put off until after the timing.
constexpr std::array kReadScales = {1.45, 3.0, 50.0, 1000.0};

double hoppet_error(const Workload& workload, double dy) {
  hoppet::set_up(workload, dy);
  hoppet::evolve(workload);
  return workload.error(hoppet::xf);
}

using Timer = std::function<double()>;

/// The codes take turns, so that a busy machine slows both alike.
Race run(const std::string& key, const Timer& ours, const Timer& theirs, int rounds = kRounds) {
  std::vector<double> our_times;
  std::vector<double> their_times;
  for (int round = 0; round < rounds; ++round) {
    our_times.push_back(ours());
    their_times.push_back(hoppet::is_available() ? theirs() : 0);
  }
  return {key, median(our_times), median(their_times)};
}

Timer warm(const std::function<void()>& job, double count = 1) {
  return [job, count] { return warm_time(job) / count; };
}

void read(const Workload& workload, const Distributions& xf) {
  for (const double q : kReadScales)
    xf(0.1,
       std::clamp(q, workload.ranges.q_min.value_or(workload.input.scale.q), workload.ranges.q_max.value()));
}

void read(const Workload& workload, const Table& table) {
  read(workload, [&](double x, double q) { return table.xf(x, q); });
}

/// The mean over the varied inputs of a smooth workload.
template <class Engine>
Timer our_evolution(const Workload& workload, const Engine& engine) {
  std::vector<Input> inputs = {workload.input};
  for (std::size_t i = 0; workload.form != nullptr && i < kVariedInputs; ++i)
    inputs.push_back(varied_input(workload, i));
  return warm(
      [&, inputs] {
        for (const Input& input : inputs) read(workload, engine.evolve(input));
      },
      static_cast<double>(inputs.size()));
}

Timer their_evolution(const Workload& workload, void (*evolve)(const Workload&)) {
  return [&workload, evolve] {
    return time_of([&] {
      evolve(workload);
      read(workload, hoppet::xf);
    });
  };
}

void race_batches_and_points(const Workload& workload, const Operator& prepared, Meeting& meeting) {
  constexpr std::size_t kBatch = 200;
  const Batch batch{kBatch, [&](std::size_t i) { return varied_input(workload, i); },
                    [&](std::size_t /*i*/, const Table& table) { read(workload, table); }, 1};
  meeting.races.push_back(run(
      "batch", [&] { return time_of([&] { prepared.evolve(batch); }) / kBatch; },
      their_evolution(workload, hoppet::evolve_cached)));
  const Table table = prepared.evolve(workload.input);
  const RandomPoints points(workload);
  std::vector<Partons> values(points.x.size());
  const auto one_by_one = [&](const auto& xf) {
    return warm(
        [&, xf] {
          for (std::size_t i = 0; i < values.size(); ++i) values[i] = xf(points.x[i], points.q[i]);
        },
        static_cast<double>(values.size()));
  };
  meeting.races.push_back(
      run("point", warm([&] { table.xf(points.x, points.q, values); }, static_cast<double>(values.size())),
          one_by_one(hoppet::xf)));
  meeting.races.push_back(run("single_point", one_by_one([&](double x, double q) { return table.xf(x, q); }),
                              one_by_one(hoppet::xf)));
}

}  // namespace

Meeting race(const Workload& workload, double goal, bool is_rough) {
  Meeting meeting;
  Options options = workload.ranges;
  // As a card does: the table covers the ranges, and the accuracy is enforced at the points that count.
  if (is_rough) options.points = workload.points;
  for (const double accuracy :
       is_rough ? std::vector{10 * goal, 5 * goal, 2 * goal, goal, goal / 3, goal / 10} : std::vector{goal}) {
    options.accuracy = meeting.accuracy = accuracy;
    meeting.our_error = workload.error(evolve(workload.theory, workload.input, options));
    if (meeting.our_error <= goal) break;
  }
  for (const double dy :
       hoppet::is_available() ? std::span<const double>(kSpacings) : std::span<const double>()) {
    meeting.dy = dy;
    meeting.their_error = hoppet_error(workload, dy);
    if (meeting.their_error <= goal) break;
  }
  // Our set-up happens within the first evolution, so it is what that takes beyond a later one.
  const auto our_set_up = [&] {
    std::optional<Evolver> fresh;
    const double first = time_of([&] { fresh.emplace(workload.theory, options).evolve(workload.input); });
    return first - warm_time([&] { fresh->evolve(workload.input); });
  };
  // At N3LO, HOPPET's takes seconds.
  meeting.races.push_back(run(
      "setup", our_set_up, [&] { return time_of([&] { hoppet::set_up(workload, meeting.dy); }); },
      workload.theory.order == Order::N3LO ? 1 : kRounds));
  const Evolver evolver(workload.theory, options);
  meeting.races.push_back(
      run("direct", our_evolution(workload, evolver), their_evolution(workload, hoppet::evolve)));
  std::optional<Operator> prepared;
  // With QED, HOPPET has no operators, and so its fastest way is the direct one.
  const bool they_prepare = hoppet::is_available() && !workload.theory.qed;
  meeting.races.push_back({"operators", time_of([&] { prepared.emplace(evolver, workload.input); }),
                           they_prepare ? time_of([&] { hoppet::prepare_operators(workload); }) : 0});
  meeting.our_error = std::max(meeting.our_error, workload.error(prepared->evolve(workload.input)));
  meeting.races.push_back(
      run("cached", our_evolution(workload, *prepared),
          their_evolution(workload, they_prepare ? hoppet::evolve_cached : hoppet::evolve)));
  if (!is_rough && !workload.theory.qed && workload.theory.order != Order::N3LO)
    race_batches_and_points(workload, *prepared, meeting);
  return meeting;
}

std::string to_text(const Workload& workload, double goal, const Meeting& meeting) {
  std::string text = fmt::format("\n{} at {:g}: partonflow's error is {:.1e} with accuracy {:g}",
                                 workload.name, goal, meeting.our_error, meeting.accuracy);
  if (hoppet::is_available())
    text += fmt::format("; HOPPET's is {:.1e} with dy = {}{}", meeting.their_error, meeting.dy,
                        meeting.their_error > goal ? ", the finest tried" : "");
  text += fmt::format("\n  {:<14}{:>16}{:>16}{:>9}\n", "", "partonflow / us", "HOPPET / us", "ratio");
  for (const Race& race : meeting.races) {
    text += fmt::format("  {:<14}{:>16.3f}", race.key, 1e6 * race.ours);
    text += race.theirs > 0 ? fmt::format("{:>16.3f}{:>9.3g}\n", 1e6 * race.theirs, race.theirs / race.ours)
                            : "\n";
  }
  return text;
}

std::string curves(const Workload& workload) {
  std::string text = "code,setting,error,direct,cached\n";
  const auto add = [&](const char* code, double setting, double error, const std::function<void()>& direct,
                       const std::function<void()>& cached) {
    const auto typical = [](const std::function<void()>& job) {
      return median({warm_time(job), warm_time(job), warm_time(job)});
    };
    text +=
        fmt::format("{},{:g},{:.2e},{:.3e},{:.3e}\n", code, setting, error, typical(direct), typical(cached));
  };
  for (const double accuracy : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
    const Evolver evolver(workload.theory, workload.options(accuracy));
    const Operator prepared(evolver, workload.input);
    add(
        "partonflow", accuracy, workload.error(evolver.evolve(workload.input)),
        [&] { evolver.evolve(workload.input); }, [&] { prepared.evolve(workload.input); });
  }
  for (const double dy :
       hoppet::is_available() ? std::span<const double>(kSpacings) : std::span<const double>()) {
    const double error = hoppet_error(workload, dy);
    hoppet::prepare_operators(workload);
    add(
        "HOPPET", dy, error, [&] { hoppet::evolve(workload); }, [&] { hoppet::evolve_cached(workload); });
  }
  return text;
}

}  // namespace partonflow::bench
