#include "numerics/reconstruction.hpp"

#include <algorithm>
#include <cmath>

#include <limits>
#include <optional>
#include <utility>

#include "numerics/rounding.hpp"

namespace partonflow::detail::inline numerics {
namespace {

// The factors were tuned on tables of known functions, as in the test SlowTableErrors.
/// Polynomials through more knots than a patch takes show how well it has converged.
constexpr int kLongestTrial = Patch::kMostKnots + 2;
/// The error of a patch over the change that more knots make.
constexpr double kTruncationSafety = 3;
/// Towards a power of 1 - x, plain polynomials converge too slowly for their changes to show the error.
constexpr double kEndSafety = 3;
/// A power of 1 - x is carried beyond the knots that show it, so it is never credited with more digits.
constexpr double kLeastErrorOfEndPower = 1e-5;
/// Noise in the values over the change that it makes to a trial, by the number of knots between the cell and
/// the nearer end. A lopsided trial magnifies noise, and a centred one hardly sees it.
constexpr std::array kNoiseOverChange = {2.5, 4.0, 5.0, 7.0};
/// With noise, any choice may look best by chance. So fewer knots, or the logarithmic form, must look this
/// much better. Near an end, fewer knots are the safer choice.
constexpr double kMarginForFewer = 4;
constexpr double kMarginForFewerNearEnd = 1.5;
constexpr double kMarginForLogarithm = 3;
/// Differences across a kink are this much larger than those beside it.
constexpr double kBreakContrast = 30;

constexpr double kUnknown = std::numeric_limits<double>::infinity();

/// The knots from `first` to `last`.
struct KnotRange {
  int first = 0;
  int last = 0;

  int size() const { return last - first + 1; }
};

class DividedDifferences {
 public:
  DividedDifferences(const std::vector<Place>& knots, Form form, std::vector<double> values)
      : count_(std::ssize(knots)), table_(std::move(values)) {
    std::vector<double> t;
    for (const Place& knot : knots) t.push_back(knot.variable(form));
    table_.resize(count_ * kLongestTrial);
    for (std::ptrdiff_t order = 1; order < kLongestTrial; ++order) {
      const double* lower = &table_[(order - 1) * count_];
      double* row = &table_[order * count_];
      for (std::ptrdiff_t i = 0; i + order < count_; ++i)
        row[i] = (lower[i + 1] - lower[i]) / (t[i + order] - t[i]);
    }
  }

  double of(KnotRange range) const { return table_[(range.size() - 1) * count_ + range.first]; }

 private:
  std::ptrdiff_t count_;
  std::vector<double> table_;  ///< [order][first knot]
};

template <class Range, class Function>
std::vector<double> mapped(const Range& range, Function function) {
  std::vector<double> result(range.size());
  std::ranges::transform(range, result.begin(), function);
  return result;
}

Estimate evaluate(const Patch& patch, const std::vector<Place>& knots, const Place& place) {
  const double t = place.variable(patch.form);
  double sum = 0;
  for (int k = patch.size - 1; k >= 0; --k)
    sum = patch.newton[k] + sum * (t - knots[patch.first + k].variable(patch.form));
  if (patch.form != Form::logarithmic) return {sum, patch.gap_error, patch.digit_error};
  const double size = std::exp(sum + patch.power * place.log_rest);
  // Beyond its knots, the doubt about the power of 1 - x grows with ln(1 - x).
  const double beyond = knots[patch.first + patch.size - 1].log_rest - place.log_rest;
  const double growth = std::max(1.0, 1.5 * beyond);
  return {patch.sign * size, size * growth * patch.gap_error, size * growth * patch.digit_error};
}

/// Finds the best patch for any stretch of one column.
class PatchFinder {
 public:
  PatchFinder(const Knots& knots, std::span<const double> values, std::span<const double> rounding)
      : axis_(knots),
        knots_(knots.places),
        values_(values),
        rounding_(rounding.begin(), rounding.end()),
        differences_{{{knots.places, Form::plain, {values.begin(), values.end()}},
                      {knots.places, Form::logarithmic,
                       mapped(values, [](double value) { return std::log(std::abs(value) + 1e-300); })}}},
        of_log_rest_(knots.places, Form::logarithmic, mapped(knots.places, &Place::log_rest)) {
    if (is_exact()) std::ranges::fill(rounding_, 0);
  }

  /// The cells, each named by its first knot, that hold a kink or a step.
  std::vector<int> broken_cells() const {
    std::vector<int> cells;
    for (const int span : {7, 4}) {
      const std::vector<double> contrast = contrasts(span);
      for (int cell = 0; cell < std::ssize(contrast); ++cell) {
        const bool is_peak = contrast[cell] > kBreakContrast && contrast[cell] > contrast[cell - 1] &&
                             contrast[cell] >= contrast[cell + 1];
        if (is_peak && std::ranges::none_of(cells, [&](int other) { return std::abs(other - cell) <= span; }))
          cells.push_back(cell);
      }
    }
    std::ranges::sort(cells);
    return cells;
  }

  /// For x from `from` to `to`, grown from the knots `core` within `allowed`.
  Patch best(double from, double to, KnotRange core, KnotRange allowed) const {
    const Place middle = axis_.place_of(to > 2 * from && to < 0.5 ? std::sqrt(from * to) : (from + to) / 2);
    Choice choice = choice_in(Form::plain, middle, core, allowed);
    KnotRange log_core = core;
    if (knots_[log_core.last].x == 1 && core.first > allowed.first)
      log_core = {core.first - 1, core.last - 1};
    const bool is_at_rounding = choice.change < 0.2 * rounding_[core.first] && to < 1;
    if (const auto run = is_at_rounding ? std::nullopt : run_of_one_sign(log_core, allowed)) {
      Choice other = choice_in(Form::logarithmic, middle, log_core, *run);
      // Beside a zero of f this form can seem to converge to a wrong value, so there the plain one checks it.
      if (has_zero_beside(other.knots))
        other.change = std::max(other.change, std::abs(other.value - choice.value) - 2 * choice.change);
      if (kMarginForLogarithm * other.change < choice.change) choice = other;
    }

    if (choice.form == Form::plain && to == 1) choice.change *= kEndSafety;
    Patch patch = patch_of(choice);
    patch.x_to = to;
    const double unit = choice.form == Form::logarithmic ? std::abs(choice.value) : 1;

    patch.noise = kNoiseOverChange[room_around(core, allowed)] * choice.least_change / unit;
    patch.gap_error = kTruncationSafety * choice.change / unit + patch.noise;
    if (choice.form == Form::logarithmic && to == 1)
      patch.gap_error = std::max(patch.gap_error, kLeastErrorOfEndPower);
    const double slope =
        (values_[core.last] - values_[core.first]) / (knots_[core.last].x - knots_[core.first].x);
    const double size = choice.form == Form::logarithmic
                            ? (std::abs(values_[core.first]) + std::abs(values_[core.last])) / 2
                            : 1;
    patch.noise_from_x = std::abs(slope) * axis_.rounding[core.first] / size;
    for (int i = std::max(core.first, choice.knots.first); i <= std::min(core.last, choice.knots.last); ++i) {
      const double rounding =
          choice.form == Form::logarithmic ? rounding_[i] / std::abs(values_[i]) : rounding_[i];
      patch.digit_error = std::max(patch.digit_error, rounding);
    }
    return patch;
  }

 private:
  struct Choice {
    Form form = Form::plain;
    KnotRange knots;
    double value = 0;
    double change = kUnknown;        ///< That more knots would make.
    double least_change = kUnknown;  ///< That of the best trial, which is at the level of any noise.
  };

  /// A polynomial at one place, as knots are added to it.
  struct Trial {
    KnotRange knots;
    double product = 0;  ///< Of the distances to its knots.
    double sum = 0;
    double sum_for_log_rest = 0;
    double value = 0;
  };

  const DividedDifferences& differences(Form form) const { return differences_[static_cast<int>(form)]; }
  double power_of(KnotRange range) const {
    return differences(Form::logarithmic).of(range) / of_log_rest_.of(range);
  }

  Trial with_knot(const Trial& trial, int knot, Form form, const Place& place) const {
    Trial next{{std::min(trial.knots.first, knot), std::max(trial.knots.last, knot)},
               trial.product * (place.variable(form) - knots_[knot].variable(form))};
    next.value = next.sum = trial.sum + trial.product * differences(form).of(next.knots);
    if (form == Form::logarithmic) {
      next.sum_for_log_rest = trial.sum_for_log_rest + trial.product * of_log_rest_.of(next.knots);
      next.value += power_of(next.knots) * (place.log_rest - next.sum_for_log_rest);
    }
    return next;
  }

  /// The knots between a cell and the nearer end, up to the number beyond which it makes no difference.
  static std::size_t room_around(KnotRange core, KnotRange allowed) {
    return std::min<std::size_t>(std::min(core.first - allowed.first, allowed.last - core.last),
                                 kNoiseOverChange.size() - 1);
  }

  Choice choice_in(Form form, const Place& place, KnotRange core, KnotRange allowed) const {
    // By the number of knots: the trial, and its value with the last knot on the other side.
    std::array<Trial, kLongestTrial + 1> trials;
    std::array<double, kLongestTrial + 1> others{};
    trials[1] = with_knot({{core.first, core.first}, 1}, core.first, form, place);
    trials[2] = with_knot(trials[1], core.last, form, place);
    const int longest = std::min(kLongestTrial, allowed.size());
    for (int size = 3; size <= longest; ++size) {
      const Trial& before = trials[size - 1];
      const int left = before.knots.first > allowed.first ? before.knots.first - 1 : before.knots.last + 1;
      const int right = before.knots.last < allowed.last ? before.knots.last + 1 : left;
      trials[size] = with_knot(before, size % 2 == 1 ? left : right, form, place);
      others[size] = with_knot(before, size % 2 == 1 ? right : left, form, place).value;
    }
    const auto change_after = [&](int size) {
      const double value = trials[size].value;
      const double change = std::abs(trials[size + 1].value - value) + std::abs(others[size + 1] - value) +
                            std::abs(trials[std::min(size + 2, longest)].value - value);
      return change / 2;
    };
    const bool is_logarithmic = form == Form::logarithmic;
    const double margin =
        room_around(core, allowed) + 1 < kNoiseOverChange.size() ? kMarginForFewerNearEnd : kMarginForFewer;
    Choice own{form};
    for (int size = std::min(longest - 1, Patch::kMostKnots); size >= 2; --size) {
      if (size + 2 > longest && size > 3) continue;
      const double change = change_after(size);
      own.least_change = std::min(own.least_change, change);
      const bool diverges =
          is_logarithmic && place.x > knots_[allowed.last].x && power_of(trials[size].knots) < -0.02;
      if (!diverges && margin * change < own.change)
        own = {form, trials[size].knots, trials[size].value, change, own.least_change};
    }
    if (!is_logarithmic) return own;
    const double size = std::exp(own.value);
    // A value far below the knots beside it has a small error for no good reason.
    if (!(size > 0 && own.change < 0.7)) return {};
    return {form, own.knots, std::copysign(size, values_[core.first]), size * std::expm1(own.change),
            size * std::expm1(own.least_change)};
  }

  /// True if f changes sign within a few knots of these, or nearly does.
  bool has_zero_beside(KnotRange range) const {
    constexpr int kReach = 4;
    const int last = std::min(range.last + kReach, static_cast<int>(knots_.size()) - 1);
    for (int i = std::max(range.first - kReach, 0); i < last && knots_[i + 1].x < 1; ++i) {
      const bool dips =
          i > 0 && std::abs(values_[i]) < std::min(std::abs(values_[i - 1]), std::abs(values_[i + 1]));
      if (values_[i] * values_[i + 1] <= 0 || dips) return true;
    }
    return false;
  }

  std::optional<KnotRange> run_of_one_sign(KnotRange core, KnotRange allowed) const {
    const auto belongs = [&](int i) {
      return knots_[i].x < 1 && values_[i] != 0 && (values_[i] > 0) == (values_[core.first] > 0);
    };
    if (!belongs(core.first) || !belongs(core.last)) return std::nullopt;
    KnotRange run = core;
    while (run.first > std::max(allowed.first, core.first - kLongestTrial) && belongs(run.first - 1))
      --run.first;
    while (run.last < std::min(allowed.last, core.last + kLongestTrial) && belongs(run.last + 1)) ++run.last;
    return run.size() > 3 ? std::optional(run) : std::nullopt;
  }

  Patch patch_of(const Choice& choice) const {
    Patch patch{choice.form, choice.knots.first, choice.knots.size()};
    if (choice.form == Form::logarithmic) {
      patch.power = power_of(choice.knots);
      patch.sign = std::copysign(1, values_[patch.first]);
    }
    for (int k = 0; k < patch.size; ++k) {
      const KnotRange range{patch.first, patch.first + k};
      patch.newton[k] = differences(choice.form).of(range);
      if (choice.form == Form::logarithmic) patch.newton[k] -= patch.power * of_log_rest_.of(range);
    }
    return patch;
  }

  /// For each run of `span` knots: about the noise that would explain its highest difference.
  std::vector<double> misfits(int span) const {
    std::vector<double> result;
    for (int first = 0; first + span <= std::ssize(knots_); ++first) {
      const double middle = knots_[first + span / 2].variable(Form::plain);
      double misfit = differences(Form::plain).of({first, first + span - 1});
      for (int i = first; i < first + span; ++i)
        misfit *= i == first + span / 2 ? 0.5 : middle - knots_[i].variable(Form::plain);
      result.push_back(std::abs(misfit));
    }
    return result;
  }

  /// For each cell, the misfit across it over that on its two sides; 0 near the ends.
  std::vector<double> contrasts(int span) const {
    const std::vector<double> misfit = misfits(span);
    std::vector<double> result(knots_.size());
    for (int cell = span; cell + 2 < std::ssize(misfit); ++cell) {
      const double across = *std::max_element(&misfit[cell - span + 2], &misfit[cell + 1]);
      const double beside =
          std::max({misfit[cell - span], misfit[cell - span + 1], misfit[cell + 1], misfit[cell + 2],
                    rounding_[cell], rounding_[cell + 1], 1e-9 * std::abs(values_[cell]), 1e-300});
      result[cell] = across / beside;
    }
    return result;
  }

  /// True for short decimals that show none of the noise of rounding, as those of x (1 - x) may.
  bool is_exact() const {
    constexpr int kSpan = 7;
    const std::vector<double> misfit = misfits(kSpan);
    std::size_t judged = 0;
    std::size_t quiet = 0;
    for (std::size_t i = 0; i < misfit.size(); ++i) {
      if (values_[i] == values_[i + kSpan - 1]) continue;
      ++judged;
      quiet += misfit[i] < 0.01 * rounding_[i + kSpan / 2] ? 1 : 0;
    }
    return judged > 10 && 10 * quiet > 9 * judged;
  }

  const Knots& axis_;
  const std::vector<Place>& knots_;
  std::span<const double> values_;
  std::vector<double> rounding_;
  std::array<DividedDifferences, 2> differences_;
  DividedDifferences of_log_rest_;
};

/// Where the patches from the two sides of a cell meet, and the gap that remains if they never do.
std::pair<double, double> meeting_of(const Patch& left, const Patch& right, const Knots& axis, int cell) {
  const std::vector<Place>& knots = axis.places;
  const auto gap = [&](double x) {
    return evaluate(left, knots, axis.place_of(x)).value - evaluate(right, knots, axis.place_of(x)).value;
  };
  double low = knots[cell].x;
  double high = knots[cell + 1].x;
  if (gap(low) * gap(high) <= 0) {
    const bool starts_above = gap(low) > gap(high);
    for (int i = 0; i < 50; ++i)
      ((gap((low + high) / 2) > 0) == starts_above ? low : high) = (low + high) / 2;
    return {low, 0};
  }
  constexpr int kSamples = 16;
  double nearest = low;
  for (int k = 1; k <= kSamples; ++k) {
    const double x = std::lerp(low, high, 1.0 * k / kSamples);
    if (std::abs(gap(x)) < std::abs(gap(nearest))) nearest = x;
  }
  const double least = std::abs(gap(nearest));
  const double most = std::max(std::abs(gap(low)), std::abs(gap(high)));
  // A step can lie anywhere in its cell.
  return least > most / 4 ? std::pair{(low + high) / 2, most} : std::pair{nearest, 2 * least};
}

/// Knots such as 0.1 and 0.2 are exact, and others are rounded. The scatter of the values tells which.
void add_errors_from_x(std::vector<Patch>& patches) {
  std::vector<double> shares;
  for (const Patch& patch : patches) {
    if (patch.noise_from_x > 0) shares.push_back(patch.noise / patch.noise_from_x);
  }
  if (shares.empty()) return;
  const auto typical = shares.begin() + std::ssize(shares) / 2;
  std::ranges::nth_element(shares, typical);
  constexpr double kSafety = 7;
  const double share = std::min(1.0, kSafety * *typical);
  for (Patch& patch : patches) patch.digit_error += share * patch.noise_from_x;
}

}  // namespace

Knots::Knots(std::span<const double> x)
    : stretch(x.size() < kLongestTrial ? 0 : 3),  // A few knots are better joined in plain ln x.
      rounding(are_round_numbers(x) ? std::vector<double>(x.size()) : rounding_of(x)) {
  for (const double knot : x) places.push_back(place_of(knot));
}

std::size_t Knots::cell_of(double x) const {
  return std::ranges::upper_bound(places.begin() + 1, places.end(), x, {}, &Place::x) - places.begin() - 1;
}

Place Knots::place_of(double x) const {
  const double log_x = std::log(x);
  return {x, log_x, log_x + stretch * x, std::log1p(-std::min(x, 1 - 1e-15))};
}

Reconstruction::Reconstruction(std::shared_ptr<const Knots> knots, std::span<const double> values,
                               std::span<const double> rounding)
    : knots_(std::move(knots)) {
  if (std::ranges::all_of(values, [](double value) { return value == 0; })) return;
  const std::vector<Place>& places = knots_->places;
  const int last = static_cast<int>(places.size()) - 1;
  const PatchFinder finder(*knots_, values, rounding);
  std::vector<int> ends = finder.broken_cells();
  ends.push_back(last);
  patches_.reserve(places.size() + ends.size());
  int first = 0;
  for (std::size_t k = 0; k < ends.size(); first = ends[k++] + 1) {
    const KnotRange stretch{first, ends[k]};
    for (int cell = first; cell < stretch.last; ++cell)
      patches_.push_back(finder.best(places[cell].x, places[cell + 1].x, {cell, cell + 1}, stretch));
    const int cell = stretch.last;
    const double x_to = cell == last ? 1 : places[cell + 1].x;
    if (places[cell].x == 1) break;
    Patch left = finder.best(places[cell].x, x_to, {cell - 1, cell}, stretch);
    if (cell == last) {
      patches_.push_back(left);
      break;
    }
    Patch right = finder.best(places[cell].x, x_to, {cell + 1, cell + 2}, {cell + 1, ends[k + 1]});
    const auto [x_break, gap] = meeting_of(left, right, *knots_, cell);
    left.x_to = breaks_.emplace_back(x_break);
    for (Patch* patch : {&left, &right}) {
      const double unit =
          patch->form == Form::logarithmic ? evaluate(*patch, places, knots_->place_of(x_break)).value : 1;
      patch->gap_error += gap / std::abs(unit);
      patches_.push_back(*patch);
    }
  }
  add_errors_from_x(patches_);
}

Estimate Reconstruction::at(const Place& place, std::size_t cell) const {
  if (patches_.empty()) return {};
  // A break gives its cell two patches.
  auto patch = patches_.begin() + std::min(cell, patches_.size() - 1);
  while (patch + 1 != patches_.end() && patch->x_to < place.x) ++patch;
  return evaluate(*patch, knots_->places, place);
}

}  // namespace partonflow::detail::inline numerics
