#include "sets/knot_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <mutex>

#include "evolution/default_accuracy.hpp"
#include "numerics/lazy.hpp"
#include "numerics/rounding.hpp"

namespace partonflow::detail::inline sets {
namespace {

/// Errors at larger x say little of a table, as everything falls to zero there.
constexpr double kLargestTypicalX = 0.8;

using Estimates = std::array<Estimate, kFlavourCount>;

double largest_value(std::span<const Estimate> estimates) {
  double largest = 1e-250;
  for (const Estimate& estimate : estimates) largest = std::max(largest, std::abs(estimate.value));
  return largest;
}

/// How far the middle one of five values lies from the cubic through the other four.
double miss_of_middle(std::span<const Place> places, std::span<const double> values) {
  constexpr std::array<std::size_t, 4> kOthers = {0, 1, 3, 4};
  double miss = values[2];
  for (const std::size_t j : kOthers) {
    double term = values[j];
    for (const std::size_t k : kOthers) {
      if (k != j)
        term *= (places[2].stretched - places[k].stretched) / (places[j].stretched - places[k].stretched);
    }
    miss -= term;
  }
  return miss;
}

/// Turns the larger of two columns into its difference from the smaller, and returns their places.
std::pair<int, int> take_difference(std::span<const double> x, std::vector<KnotValues>& columns,
                                    std::pair<int, int> pair) {
  const auto weight = [&](int column) {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += x[i] * std::abs(columns[column].values[i]);
    return sum;
  };
  if (weight(pair.first) < weight(pair.second)) std::swap(pair.first, pair.second);
  KnotValues& larger = columns[pair.first];
  const KnotValues& smaller = columns[pair.second];
  const bool are_equal = larger.values == smaller.values;
  for (std::size_t i = 0; i < x.size(); ++i) {
    larger.values[i] -= smaller.values[i];
    larger.rounding[i] = are_equal ? 0 : larger.rounding[i] + smaller.rounding[i];
    if (!larger.doubts.empty()) larger.doubts[i] -= smaller.doubts[i];
  }
  return pair;
}

}  // namespace

KnotColumns::KnotColumns(std::span<const double> x, std::vector<KnotValues> columns,
                         std::span<const std::pair<int, int>> pairs)
    : knots_(std::make_shared<const Knots>(x)) {
  for (KnotValues& column : columns) {
    column.values.resize(x.size());
    if (column.rounding.empty()) column.rounding = rounding_of(column.values);
  }
  std::vector<int> bases(columns.size(), -1);
  for (const std::pair<int, int>& pair : pairs) {
    const auto [larger, smaller] = take_difference(x, columns, pair);
    bases[larger] = smaller;
  }
  for (std::size_t c = 0; c < columns.size(); ++c)
    columns_.push_back(
        {{knots_, columns[c].values, columns[c].rounding}, std::move(columns[c].doubts), bases[c]});
  find_breaks();

  constexpr std::size_t kMostJudged = 60;
  std::vector<double> errors;
  for (std::size_t cell = 0; cell < cell_count(); cell += 1 + cell_count() / kMostJudged) {
    if (cell == 0 || middle_of(cell) < kLargestTypicalX)
      errors.push_back(relative_error(cell, kFloorForKnots, 1).error());
  }
  std::ranges::sort(errors);
  typical_error_ = errors[errors.size() / 2];
  least_error_ = errors[errors.size() / 10];
}

void KnotColumns::find_breaks() {
  constexpr double kNegligibleShare = 1e-5;
  std::vector<Estimate> estimates(size());
  for (std::size_t c = 0; c < size(); ++c) {
    for (const double x : columns_[c].own.breaks()) {
      double share = 0;
      for (const double beside : {std::max(x * 0.8, x_min()), std::min(x * 1.2, (1 + x) / 2)}) {
        at(beside, estimates);
        share = std::max(share, std::abs(estimates[c].value) / largest_value(estimates));
      }
      const auto is_near = [&](double other) { return std::abs(other / x - 1) < 0.02 * (1 - x); };
      if (share > kNegligibleShare && std::ranges::none_of(breaks_, is_near)) breaks_.push_back(x);
    }
  }
  std::ranges::sort(breaks_, std::greater{});
}

void KnotColumns::at(double x, std::span<Estimate> out) const {
  const Place place = knots_->place_of(x);
  const std::size_t cell = knots_->cell_of(x);
  const std::size_t next = std::min(cell + 1, knots_->places.size() - 1);
  for (std::size_t c = 0; c < size(); ++c) {
    const std::vector<double>& doubts = columns_[c].doubts;
    out[c] = columns_[c].own.at(place, cell);
    if (!doubts.empty()) out[c].gap_error += std::max(std::abs(doubts[cell]), std::abs(doubts[next]));
  }
  for (std::size_t c = 0; c < size(); ++c) {
    if (columns_[c].base < 0) continue;
    const Estimate& base = out[columns_[c].base];
    out[c] = {out[c].value + base.value, out[c].gap_error + base.gap_error,
              out[c].digit_error + base.digit_error};
  }
}

std::size_t KnotColumns::cell_count() const {
  return knots_->places.size() - (knots_->places.back().x == 1 ? 1 : 0);
}

double KnotColumns::middle_of(std::size_t cell) const {
  const std::vector<Place>& places = knots_->places;
  return std::sqrt(places[cell].x * (cell + 1 < places.size() ? places[cell + 1].x : 1));
}

Estimate KnotColumns::relative_error(std::size_t cell, double floor, double x_judged) const {
  std::vector<Estimate> here(size());
  at(middle_of(cell), here);
  std::vector<Estimate> judged = here;
  if (middle_of(cell) > x_judged) at(x_judged, judged);
  const double least_scale = floor * largest_value(judged);
  Estimate worst;
  for (std::size_t c = 0; c < size(); ++c) {
    const double scale = std::max({std::abs(here[c].value), std::abs(judged[c].value), least_scale});
    if (here[c].error() / scale > worst.error())
      worst = {0, here[c].gap_error / scale, here[c].digit_error / scale};
  }
  return worst;
}

std::pair<double, double> KnotColumns::continued_part() const {
  constexpr int kSamples = 8;
  const double x_last = knots_->places[cell_count() - 1].x;
  const double step = (1 - x_last) / kSamples;
  double momentum = 0;
  for (const Column& column : columns_) {
    for (int k = 0; k < kSamples && column.own.ends_in_power(); ++k)
      momentum +=
          step * std::abs(column.own.at(knots_->place_of(x_last + (k + 0.5) * step), cell_count() - 1).value);
  }
  return {x_last, momentum};
}

KnotColumns::Weakness KnotColumns::weakness(const Spoilage& spoilage) const {
  // Errors travel only towards smaller x.
  const std::size_t first = std::min(knots_->cell_of(spoilage.x_from), cell_count() - 1);
  std::vector<Estimate> errors;
  for (std::size_t cell = first; cell < cell_count(); ++cell)
    errors.push_back(relative_error(cell, kFloorForKnots, spoilage.x_to));
  const Estimate worst = std::ranges::max(errors, {}, &Estimate::error);
  // Where no cell is bad enough by itself, all that come near the worst are at fault together.
  const double limit = spoilage.accuracy > worst.error() ? worst.error() / 3
                                                         : std::max(spoilage.accuracy, worst.error() / 100);
  const std::vector<Place>& places = knots_->places;
  // Noise also shows in the other part, as a few times itself.
  Weakness found{1, 0, 4 * worst.digit_error > worst.gap_error, limit};
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (errors[k].error() < limit) continue;
    found.x_from = std::min(found.x_from, places[first + k].x);
    found.x_to = first + k + 1 < places.size() ? places[first + k + 1].x : 1;
  }
  return found;
}

// The misses of a smooth curve keep their sign over many knots, while those of noise mostly alternate.
double KnotColumns::scatter(const Weakness& stretch) const {
  constexpr std::size_t kFewestKnots = 12;
  constexpr double kLeastAlternation = 0.6;
  constexpr double kMissOverScatter = 0.94;  // The median, for Gaussian noise at equal steps.
  const std::vector<Place>& places = knots_->places;
  const std::size_t first = std::max(knots_->cell_of(stretch.x_from), kFewestKnots / 2) - kFewestKnots / 2;
  const std::size_t end = std::min(knots_->cell_of(stretch.x_to) + kFewestKnots / 2, cell_count());
  if (stretch.lacks_digits || end < first + kFewestKnots + 4) return 0;
  std::vector<std::vector<Estimate>> rows(end - first, std::vector<Estimate>(size()));
  for (std::size_t i = first; i < end; ++i) at(places[i].x, rows[i - first]);
  double largest = 0;
  for (std::size_t c = 0; c < size(); ++c) {
    std::vector<double> misses;
    for (std::size_t i = 2; i + 2 < rows.size(); ++i) {
      std::array<double, 5> values{};
      for (std::size_t k = 0; k < values.size(); ++k) values[k] = rows[i - 2 + k][c].value;
      const double scale = std::max(std::abs(values[2]), kFloorForKnots * largest_value(rows[i]));
      misses.push_back(miss_of_middle(std::span(places).subspan(first + i - 2, 5), values) / scale);
    }
    double changes = 0;
    for (std::size_t i = 1; i < misses.size(); ++i) changes += misses[i - 1] * misses[i] < 0 ? 1 : 0;
    if (changes < kLeastAlternation * static_cast<double>(misses.size() - 1)) continue;
    for (double& miss : misses) miss = std::abs(miss);
    std::ranges::sort(misses);
    largest = std::max(largest, misses[misses.size() / 2] / kMissOverScatter);
  }
  // Rounding alternates too, but may be far too small to be what spoils the stretch.
  return largest > stretch.least_error / 30 ? largest : 0;
}

std::string KnotColumns::advice(const std::string& source, const Spoilage& spoilage) const {
  const Weakness found = weakness(spoilage);
  if (const double noise = scatter(found); noise > 0) {
    return fmt::format(
        "the values of {} scatter by about {:.2g}% between x = {:.3g} and {:.3g}, so more rows will not "
        "help; smooth "
        "them or fit a formula to them, or see the error estimates",
        source, 100 * noise, found.x_from, found.x_to);
  }
  return fmt::format("{} {} between x = {:.3g} and {:.3g}; {}, or see the error estimates", source,
                     found.lacks_digits ? "has too few digits in its rows" : "needs more rows", found.x_from,
                     found.x_to, found.lacks_digits ? "write more digits" : "add rows there");
}

std::shared_ptr<const KnotColumns> flavour_columns(std::span<const double> x, std::vector<KnotValues> columns,
                                                   std::span<const Flavour> flavours) {
  std::vector<std::pair<int, int>> pairs;
  for (int quark = 1; quark <= 6; ++quark) {
    const auto q = std::ranges::find(flavours, static_cast<Flavour>(quark));
    const auto qbar = std::ranges::find(flavours, static_cast<Flavour>(-quark));
    if (q != flavours.end() && qbar != flavours.end())
      pairs.emplace_back(q - flavours.begin(), qbar - flavours.begin());
  }
  return std::make_shared<const KnotColumns>(x, std::move(columns), pairs);
}

void set_photon(Input& input, InputOrigin& origin, std::function<std::shared_ptr<const KnotColumns>()> column,
                std::function<double(double x)> followed) {
  const auto made = std::make_shared<Lazy<std::shared_ptr<const KnotColumns>>>();
  const auto sample = [made, column = std::move(column), followed = std::move(followed)](
                          bool of_errors, std::span<const double> x, std::span<double> out) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      Estimate smooth;
      made->get(std::cref(column))->at(x[i], {&smooth, 1});
      const double value = followed ? followed(x[i]) : smooth.value;
      out[i] = of_errors ? smooth.error() + std::abs(value - smooth.value) : value;
    }
  };
  input.photon = std::bind_front(sample, false);
  origin.photon_errors = std::bind_front(sample, true);
}

namespace {

/// The solver asks for the errors where it has just asked for the values, and one pass gives both.
class KnotSampler {
 public:
  explicit KnotSampler(std::shared_ptr<const KnotColumns> columns) : columns_(std::move(columns)) {}

  void values(std::span<const double> x, std::span<Partons> out) {
    constexpr std::size_t kMostKept = 2000;
    if (x.size() > kMostKept) return sample(x, out, {});
    std::vector<Partons> errors(x.size());
    sample(x, out, errors);
    const std::lock_guard lock(mutex_);
    last_x_.assign(x.begin(), x.end());
    last_errors_ = std::move(errors);
  }

  void errors(std::span<const double> x, std::span<Partons> out) {
    std::unique_lock lock(mutex_);
    if (std::ranges::equal(x, last_x_)) {
      std::ranges::copy(last_errors_, out.begin());
      // They are seldom asked for twice, and many inputs may be in hand.
      last_x_ = std::vector<double>();
      last_errors_ = std::vector<Partons>();
      return;
    }
    lock.unlock();
    sample(x, {}, out);
  }

 private:
  /// Either output may be empty.
  void sample(std::span<const double> x, std::span<Partons> values, std::span<Partons> errors) const {
    Estimates estimates;
    for (std::size_t i = 0; i < x.size(); ++i) {
      columns_->at(x[i], estimates);
      for (int f = 0; f < kFlavourCount && !values.empty(); ++f) values[i].values[f] = estimates[f].value;
      for (int f = 0; f < kFlavourCount && !errors.empty(); ++f) errors[i].values[f] = estimates[f].error();
    }
  }

  std::shared_ptr<const KnotColumns> columns_;
  std::mutex mutex_;
  std::vector<double> last_x_;
  std::vector<Partons> last_errors_;
};

}  // namespace

std::pair<Input, InputOrigin> input_from_knots(Scale scale,
                                               const std::shared_ptr<const KnotColumns>& columns) {
  const auto shared = std::make_shared<KnotSampler>(columns);
  const auto sampler = [&](auto method) -> Input::Sampler { return std::bind_front(method, shared); };
  constexpr double kLoosestAim = 1e-4;
  Input input(scale, sampler(&KnotSampler::values));
  input.x_min = columns->x_min();
  input.bearable_accuracy = std::clamp(columns->typical_error(), kDefaultAccuracy, kLoosestAim);
  return {std::move(input),
          InputOrigin{sampler(&KnotSampler::errors), columns->breaks(),
                      std::min(columns->least_error() / 10, kLoosestAim), columns->knot_count()}};
}

}  // namespace partonflow::detail::inline sets
