#include "sets/lhapdf/knots.hpp"

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <numeric>

#include "evolution/default_accuracy.hpp"
#include "evolution/physics.hpp"
#include "evolution/table_values.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// The errors of the two directions add, and each is sampled at two places in a cell.
constexpr double kShareOfDirection = 0.48;
/// At small x the gluon is the largest flavour, except where it sweeps through zero at low Q.
constexpr double kSmallX = 0.02;
constexpr double kFloorOfSmallXGluon = 0.2;
constexpr std::size_t kMostXCells = 900;
constexpr std::size_t kMostQCells = 300;

/// The distributions along one direction of the grid, at a fixed place in the other.
struct Track {
  /// The x and the scale at a value of ln x or ln Q.
  std::function<std::pair<double, Scale>(double)> point;
  /// For each flavour. One that passes through zero has no relative accuracy there.
  Flavours14 floors;
  double zero_reach = 1;
  /// Above this relative error, what lies within the table's own error does not count.
  double forgiven_above = std::numeric_limits<double>::infinity();
};

/// The largest size of a flavour at the ends of a cross of this reach around a point.
double size_around(const Table& table, Flavour flavour, double x, double q, double reach) {
  double size = 0;
  for (const double factor : {reach, 1 / reach}) {
    size = std::max({size, std::abs(table.xf(flavour, std::max(x * factor, table.x_min()), q)),
                     std::abs(table.xf(flavour, x, std::clamp(q * factor, table.q_min(), table.q_max())))});
  }
  return size;
}

std::vector<double> cell_errors(const Table& table, const std::vector<double>& knots,
                                const std::vector<Track>& tracks, double last_judged) {
  std::vector<double> errors(knots.size() - 1);
  std::vector<Flavours14> at_knots(knots.size());
  for (const Track& track : tracks) {
    std::ranges::transform(knots, at_knots.begin(), [&](double knot) {
      const auto [x, scale] = track.point(knot);
      return all_values(table, x, scale);
    });
    for (std::size_t cell = 0; cell < errors.size() && knots[cell] < last_judged; ++cell) {
      for (const double fraction : {0.27, 0.73}) {
        const double place = std::lerp(knots[cell], std::min(knots[cell + 1], last_judged), fraction);
        const Stencil weights = stencil(knots, place, true);
        const auto [x, scale] = track.point(place);
        const Flavours14 exact = all_values(table, x, scale);
        double largest = 1e-250;
        for (const double value : exact.values) largest = std::max(largest, std::abs(value));
        for (const Flavour f : all_flavours(table.theory().qed.has_value())) {
          double residual = exact[f];
          for (std::size_t k = 0; k < weights.count; ++k)
            residual -= weights.weights[k] * at_knots[weights.first + k][f];
          const double floor = f == Flavour::g && x < kSmallX ? kFloorOfSmallXGluon : track.floors[f];
          double error = std::abs(residual) / std::max(std::abs(exact[f]), floor * largest);
          if (error > errors[cell] && track.zero_reach > 1 && x < kSmallX &&
              track.floors[f] == kFloorForKnots)
            error = std::min(error, std::abs(residual) / size_around(table, f, x, scale.q, track.zero_reach));
          if (error > errors[cell] &&
              (error < track.forgiven_above || std::abs(residual) > table.error(f, x, scale)))
            errors[cell] = error;
        }
      }
    }
  }
  return errors;
}

/// The least nearby, then the mean nearby: a smooth curve that lies below the values.
std::vector<double> smoothed(const std::vector<double>& values) {
  const Index size = std::ssize(values);
  const auto around = [&](const std::vector<double>& all, Index i) {
    const Index first = std::max<Index>(i - size / 50, 0);
    return std::span(all).subspan(first, std::min(i + size / 50 + 1, size) - first);
  };
  std::vector<double> least(size);
  for (Index i = 0; i < size; ++i) least[i] = std::log(std::ranges::min(around(values, i)));
  std::vector<double> mean(size);
  for (Index i = 0; i < size; ++i) {
    const std::span<const double> near = around(least, i);
    mean[i] = std::exp(std::reduce(near.begin(), near.end()) / static_cast<double>(near.size()));
  }
  return mean;
}

/// LHAPDF's slopes are poor where the spacing jumps, so the spacing is a smooth function.
std::vector<double> respaced(const std::vector<double>& knots, const std::vector<double>& errors, double aim,
                             std::size_t most, double widest) {
  constexpr double kSteepest = 0.18;
  std::vector<double> spacing(errors.size());
  const auto width = [&](std::size_t cell) { return knots[cell + 1] - knots[cell]; };
  for (std::size_t i = 0; i < errors.size(); ++i) {
    spacing[i] = width(i) * std::clamp(std::cbrt(0.85 * aim / (errors[i] + 1e-99)), 0.5, widest);
  }
  const auto limit = [&](std::size_t i, std::size_t by) {
    spacing[i] = std::min(spacing[i], spacing[by] + kSteepest * (width(i) + width(by)) / 2);
  };
  for (std::size_t i = 1; i < spacing.size(); ++i) limit(i, i - 1);
  for (std::size_t i = spacing.size() - 1; i > 0; --i) limit(i - 1, i);
  spacing = smoothed(spacing);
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

/// A flavour may pass through zero between the usual tracks. These are the spare ones that miss the aim most.
std::vector<Track> worst_tracks(const Table& table, const std::vector<double>& knots,
                                std::vector<Track> spares, double last_judged, double aim) {
  constexpr std::size_t kMostAdded = 12;
  std::multimap<double, const Track*, std::greater<>> by_error;
  for (Track& track : spares) {
    track.forgiven_above = aim;
    by_error.emplace(std::ranges::max(cell_errors(table, knots, {track}, last_judged)), &track);
  }
  std::vector<Track> worst;
  for (const auto& [error, track] : by_error) {
    if (error > aim && worst.size() < kMostAdded) worst.push_back(*track);
  }
  return worst;
}

std::vector<double> fit_axis(const Table& table, std::vector<double> knots, std::vector<Track> tracks,
                             double last_judged, double aim, std::size_t most,
                             const std::vector<Track>& spares = {}) {
  constexpr int kMostRounds = 30;
  // Early rounds may also widen cells that were narrowed for a neighbour's fault. Later ones must converge.
  constexpr int kRoundsThatWiden = 15;
  bool has_looked = false;
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<double> errors = cell_errors(table, knots, tracks, last_judged);
    if (std::ranges::max(errors) <= aim && !has_looked) {
      has_looked = true;
      for (const Track& track : worst_tracks(table, knots, spares, last_judged, aim)) tracks.push_back(track);
      errors = cell_errors(table, knots, tracks, last_judged);
    }
    if (std::ranges::max(errors) <= aim) break;
    knots = respaced(knots, errors, aim, most, round < kRoundsThatWiden && !has_looked ? 1.15 : 1);
  }
  return knots;
}

std::vector<double> evenly(double from, double to, int cells) {
  std::vector<double> places;
  for (int k = 0; k <= cells; ++k) places.push_back(std::lerp(from, to, 1.0 * k / cells));
  return places;
}

/// Values of ln x that are even in ln(x / (1.003 - x)), which is dense towards x = 1.
std::vector<double> first_x_knots(double x_min, double spacing) {
  constexpr double kBeyond = 1.003;
  const double lowest = std::log(x_min / (kBeyond - x_min));
  const double highest = -std::log(kBeyond - 1);
  std::vector<double> logs = evenly(lowest, highest, 4 + static_cast<int>((highest - lowest) / spacing));
  for (double& place : logs) place = std::log(kBeyond / (1 + std::exp(-place)));
  logs.front() = std::log(x_min);
  logs.back() = 0;
  return logs;
}

std::vector<double> logs_of(std::vector<double> values) {
  for (double& value : values) value = std::log(value);
  return values;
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

double judged_x(const Table& table, double log_x) {
  return std::max(std::min(std::exp(log_x), kLargestWrittenX), table.x_min());
}

Flavours14 floors_of(const Table& table, const KnotBlock& block) {
  Flavours14 floors;
  floors.values.fill(table.data().has_input_errors() ? kFloorForKnots : kFloor);
  const Flavours14 reference = all_values(table, table.x_min(), {block.q.back(), block.nf});
  for (const double place : first_x_knots(table.x_min(), 0.25)) {
    for (const double q : {block.q.front(), block.q.back()}) {
      const Flavours14 values = all_values(table, judged_x(table, place), {q, block.nf});
      for (const Flavour f : all_flavours(table.theory().qed.has_value())) {
        if (values[f] * reference[f] <= 0) floors[f] = kFloorForKnots;
      }
    }
  }
  return floors;
}

std::vector<Track> tracks_along_q(const Table& table, const KnotBlock& block, double zero_reach,
                                  double spacing = 0.5) {
  const Flavours14 floors = floors_of(table, block);
  std::vector<Track> tracks;
  for (const double place : first_x_knots(table.x_min(), spacing)) {
    tracks.push_back({[x = judged_x(table, place), low = block.q.front(), high = block.q.back(),
                       nf = block.nf](double log_q) {
                        return std::pair{x, Scale(std::clamp(std::exp(log_q), low, high), nf)};
                      },
                      floors, zero_reach});
  }
  return tracks;
}

std::vector<Track> tracks_along_x(const Table& table, const std::vector<KnotBlock>& blocks, double zero_reach,
                                  bool at_every_knot = false) {
  std::vector<Track> tracks;
  for (const KnotBlock& block : blocks) {
    const Flavours14 floors = floors_of(table, block);
    std::vector<double> scales = {0.0, 0.03, 0.1, 0.3, 1.0};
    for (double& scale : scales) scale = block.q.front() * std::pow(block.q.back() / block.q.front(), scale);
    for (const double q : at_every_knot ? block.q : scales) {
      tracks.push_back(
          {[x_min = table.x_min(), scale = Scale(std::min(q, block.q.back()), block.nf)](double log_x) {
             return std::pair{std::max(std::exp(log_x), x_min), scale};
           },
           floors, zero_reach});
    }
  }
  return tracks;
}

/// The given knots between the ends, with the ends.
std::vector<double> given_between(std::vector<double> given, double low, double high) {
  std::erase_if(given, [&](double knot) { return knot < low * (1 + 1e-9) || knot > high * (1 - 1e-9); });
  given.insert(given.end(), {low, high});
  std::ranges::sort(given);
  std::vector<double> distinct;
  std::ranges::unique_copy(given, std::back_inserter(distinct),
                           [](double a, double b) { return std::abs(b / a - 1) < 1e-9; });
  return distinct;
}

void require_covered(const std::vector<double>& knots, double low, double high, const char* name,
                     std::size_t most) {
  const std::string key = fmt::format("output.lhapdf.{}", name);
  if (knots.size() > most)
    throw InputError(fmt::format("there are {} knots in {}; the limit is {}", knots.size(), name, most), key);
  for (const double knot : knots) {
    if (knot >= low && knot <= high) continue;
    throw RangeError(fmt::format("the knot {} = {} is outside the table, which covers {} to {}; leave it "
                                 "out, or evolve a wider range",
                                 name, knot, low, high),
                     key);
  }
}

}  // namespace

SetKnots choose_knots(const Table& table, double accuracy, const std::vector<double>& x,
                      const std::vector<double>& q, double zero_reach) {
  require_covered(x, table.x_min(), 1, "x", 2000);
  require_covered(q, table.q_min(), table.q_max(), "Q", 1000);
  const double aim = kShareOfDirection * accuracy;
  const Thresholds& thresholds = physics_of(*table.data().layout).coupling.thresholds();
  SetKnots knots;
  for (int nf = thresholds.fewest(); nf <= thresholds.most(); ++nf) {
    const double low = std::max(q.empty() ? table.q_min() : std::ranges::min(q), thresholds.scale(nf));
    const double high = std::min(q.empty() ? table.q_max() : std::ranges::max(q), thresholds.scale(nf + 1));
    if (high < low * (1 + 1e-5)) continue;
    KnotBlock block{nf, given_between(q, low, high)};
    if (q.empty()) {
      const std::vector<double> first = evenly(std::log(low), std::log(high), 3);
      block.q = from_logs(fit_axis(table, first, tracks_along_q(table, block, zero_reach), first.back(), aim,
                                   kMostQCells, tracks_along_q(table, block, zero_reach, 0.11)),
                          low, high);
    }
    // With two knots LHAPDF would be linear in x as well.
    if (block.q.size() == 2) block.q = {low, std::sqrt(low * high), high};
    knots.blocks.push_back(std::move(block));
  }
  if (knots.blocks.empty())
    throw InputError("a set needs a range of Q, and there is a single scale", "output.Q");
  knots.x =
      !x.empty()
          ? given_between(x, std::ranges::min(x), 1)
          : from_logs(fit_axis(table, first_x_knots(table.x_min(), 0.4),
                               tracks_along_x(table, knots.blocks, zero_reach), std::log(kLargestWrittenX),
                               aim, kMostXCells, tracks_along_x(table, knots.blocks, zero_reach, true)),
                      table.x_min(), 1);
  if (knots.x.size() < 4)
    throw InputError("LHAPDF needs at least 4 knots in x; give more", "output.lhapdf.x");
  return knots;
}

double interpolation_error(const Table& table, const SetKnots& knots, double zero_reach) {
  double in_q = 0;
  for (const KnotBlock& block : knots.blocks)
    in_q = std::max(
        in_q, std::ranges::max(cell_errors(table, logs_of(block.q), tracks_along_q(table, block, zero_reach),
                                           std::log(block.q.back()))));
  return in_q + std::ranges::max(cell_errors(table, logs_of(knots.x),
                                             tracks_along_x(table, knots.blocks, zero_reach),
                                             std::log(kLargestWrittenX)));
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
