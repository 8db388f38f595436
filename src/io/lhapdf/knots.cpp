#include "io/lhapdf/knots.hpp"

#include <fmt/core.h>

#include <cmath>
#include <functional>

#include "evolution/table_data.hpp"
#include "io/lhapdf/set_data.hpp"

namespace partonflow::detail {
namespace {

constexpr double kLargestJudgedX = 0.7;
/// For each direction; the two errors add.
constexpr double kAim = 0.35 * kInterpolationGoal;

/// The distributions along one direction of the grid, at a fixed place in the other.
struct Track {
  std::function<Partons(double)> xf;
  /// For each flavour. One that passes through zero has no relative accuracy there.
  Partons floors;
};

struct Axis {
  std::vector<double> knots;  ///< ln x or ln Q
  double error = 0;
};

std::vector<double> cell_errors(const std::vector<double>& knots, const std::vector<Track>& tracks,
                                double last_judged) {
  std::vector<double> errors(knots.size() - 1);
  std::vector<Partons> at_knots(knots.size());
  for (const Track& track : tracks) {
    std::ranges::transform(knots, at_knots.begin(), track.xf);
    for (std::size_t cell = 0; cell < errors.size() && knots[cell] < last_judged; ++cell) {
      for (const double fraction : {0.25, 0.75}) {
        const double place = std::lerp(knots[cell], knots[cell + 1], fraction);
        const Stencil weights = stencil(knots, place, true);
        const Partons exact = track.xf(place);
        double largest = 1e-250;
        for (const double value : exact.values) largest = std::max(largest, std::abs(value));
        for (const Flavour f : kFlavours) {
          double residual = exact[f];
          for (std::size_t k = 0; k < weights.count; ++k)
            residual -= weights.weights[k] * at_knots[weights.first + k][f];
          errors[cell] = std::max(
              errors[cell], std::abs(residual) / std::max(std::abs(exact[f]), track.floors[f] * largest));
        }
      }
    }
  }
  return errors;
}

/// LHAPDF's slopes are poor where the spacing jumps, so the spacing is a smooth function.
std::vector<double> respaced(const std::vector<double>& knots, const std::vector<double>& errors,
                             std::size_t most) {
  constexpr double kSteepest = 0.12;
  std::vector<double> spacing(errors.size());
  const auto width = [&](std::size_t cell) { return knots[cell + 1] - knots[cell]; };
  for (std::size_t i = 0; i < errors.size(); ++i) {
    spacing[i] = width(i) * std::clamp(std::cbrt(0.75 * kAim / (errors[i] + 1e-99)), 0.3, 1.0);
  }
  const auto limit = [&](std::size_t i, std::size_t by) {
    spacing[i] = std::min(spacing[i], spacing[by] + kSteepest * (width(i) + width(by)) / 2);
  };
  for (std::size_t i = 1; i < spacing.size(); ++i) limit(i, i - 1);
  for (std::size_t i = spacing.size() - 1; i > 0; --i) limit(i - 1, i);
  std::vector<double> cells_so_far = {0};
  for (std::size_t i = 0; i < spacing.size(); ++i)
    cells_so_far.push_back(cells_so_far.back() + width(i) / spacing[i]);
  const auto cells = std::min(static_cast<std::size_t>(std::ceil(cells_so_far.back())), most);
  std::vector<double> result = {knots.front()};
  for (std::size_t k = 1; k < cells; ++k) {
    const double wanted = cells_so_far.back() * static_cast<double>(k) / static_cast<double>(cells);
    const Stencil at = stencil(cells_so_far, wanted, true);
    result.push_back(0);
    for (std::size_t j = 0; j < at.count; ++j) result.back() += at.weights[j] * knots[at.first + j];
  }
  result.push_back(knots.back());
  return result;
}

Axis fit_axis(std::vector<double> knots, const std::vector<Track>& tracks, double last_judged,
              std::size_t most) {
  constexpr int kMostRounds = 12;
  for (int round = 0;; ++round) {
    const std::vector<double> errors = cell_errors(knots, tracks, last_judged);
    const double worst = std::ranges::max(errors);
    if (worst <= kAim || round == kMostRounds) return {std::move(knots), worst};
    knots = respaced(knots, errors, most);
  }
}

std::vector<double> evenly(double from, double to, int cells) {
  std::vector<double> places;
  for (int k = 0; k <= cells; ++k) places.push_back(std::lerp(from, to, 1.0 * k / cells));
  return places;
}

/// Even in ln x + 4 x, which is dense at large x.
std::vector<double> first_x_knots(double x_min, double spacing) {
  const double lowest = std::log(x_min) + 4 * x_min;
  std::vector<double> logs = evenly(lowest, 4, 4 + static_cast<int>((4 - lowest) / spacing));
  for (double& place : logs) {
    const double wanted = place;
    place = std::min(wanted, 0.0);
    for (int i = 0; i < 12; ++i) place -= (place + 4 * std::exp(place) - wanted) / (1 + 4 * std::exp(place));
  }
  logs.front() = std::log(x_min);
  logs.back() = 0;
  return logs;
}

/// Short decimals, but with the ends exactly as given.
std::vector<double> from_logs(const std::vector<double>& logs, double first, double last) {
  std::vector<double> knots;
  for (const double place : logs)
    knots.push_back(parse_number(fmt::format("{:.11e}", std::exp(place))).value());
  knots.front() = first;
  knots.back() = last;
  return knots;
}

Partons floors_of(const Table& table, const KnotBlock& block, const std::vector<double>& log_x) {
  Partons floors;
  floors.values.fill(kFloor);
  const Partons reference = table.xf(table.x_min(), {block.q.back(), block.nf});
  for (const double place : log_x) {
    for (const double q : block.q) {
      const Partons values =
          table.xf(std::clamp(std::exp(place), table.x_min(), std::max(kLargestJudgedX, table.x_min())),
                   {q, block.nf});
      for (const Flavour f : kFlavours) {
        if (values[f] * reference[f] <= 0) floors[f] = 1e-2;
      }
    }
  }
  return floors;
}

}  // namespace

SetKnots choose_knots(const Table& table) {
  constexpr std::size_t kMostXCells = 600;
  constexpr std::size_t kMostQCells = 120;
  const Thresholds& thresholds = table.data().layout->coupling.thresholds();
  const double x_min = table.x_min();
  const std::vector<double> log_x = first_x_knots(x_min, 0.25);
  SetKnots knots;
  std::vector<Track> along_x;
  for (int nf = thresholds.fewest(); nf <= thresholds.most(); ++nf) {
    const double low = std::max(table.q_min(), thresholds.mass(nf));
    const double high = std::min(table.q_max(), thresholds.mass(nf + 1));
    if (high < low * (1 + 1e-5)) continue;
    KnotBlock block{nf, {low, high}};
    const Partons floors = floors_of(table, block, log_x);
    const auto at = [&table, nf, low, high, x_min](double place_x, double place_q) {
      return table.xf(std::max(std::exp(place_x), x_min), {std::clamp(std::exp(place_q), low, high), nf});
    };
    std::vector<Track> along_q;
    for (const double place : log_x) {
      const double judged = std::min(place, std::log(kLargestJudgedX));
      along_q.push_back({[at, judged](double log_q) { return at(judged, log_q); }, floors});
    }
    for (const double fraction : {0.0, 0.03, 0.1, 0.3, 1.0}) {
      const double log_q = std::lerp(std::log(low), std::log(high), fraction);
      along_x.push_back({[at, log_q](double place) { return at(place, log_q); }, floors});
    }
    const Axis axis =
        fit_axis(evenly(std::log(low), std::log(high), 5), along_q, std::log(high), kMostQCells);
    block.q = from_logs(axis.knots, low, high);
    knots.blocks.push_back(std::move(block));
    knots.error = std::max(knots.error, axis.error);
  }
  if (knots.blocks.empty())
    throw InputError("a set needs a range of Q, and this table has a single scale", "output.Q");
  const Axis axis = fit_axis(log_x, along_x, std::log(kLargestJudgedX), kMostXCells);
  knots.x = from_logs(axis.knots, x_min, 1);
  knots.error += axis.error;
  return knots;
}

}  // namespace partonflow::detail
