#include "numerics/taylor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace partonflow::detail::inline numerics {
namespace {

constexpr int kMaxSteps = 3000;
constexpr double kShortestStep = 1e-7;
/// The term before the last may be this much above the tolerance.
constexpr double kFallOfTerms = 10;
/// A panel ends before the others only with this share of the tolerance, as its error is held against the
/// smallest values of its piece.
constexpr double kShareToEndEarly = 0.1;
/// A sum shows the solution's size once its last term is this small a share of it.
constexpr double kShareForSize = 1e-2;

Index largest_node(const Buffer& columns, Index stride) {
  return (std::ranges::max_element(columns, {}, [](double value) { return std::abs(value); }) -
          columns.begin()) %
         stride;
}

int term_count(const Step& step) { return static_cast<int>(step.end_panels.size()) + 1; }

}  // namespace

void TaylorIntegrator::sum_at(const SeriesSystem& system, double length, int count) {
  values_.resize(system.columns * system.grid->stride());
  terms_.sum({&length, 1}, count, values_.data(), 0);
}

void TaylorIntegrator::tighten_scales(const SeriesSystem& system, double length, int count,
                                      const StepControl& control) {
  const Grid& grid = *system.grid;
  sum_at(system, length, count);
  sizes_.assign(grid.stride(), 0.0);
  for (Index column = 0; column < std::ssize(values_); column += grid.stride()) {
    for (Index i = 0; i < grid.stride(); ++i) sizes_[i] = std::max(sizes_[i], std::abs(values_[column + i]));
  }
  const auto size_at = [&](Index i) {
    const Index judged = std::max(i, control.first_judged);
    return std::max({sizes_[i], sizes_[judged - 1], sizes_[judged]});
  };
  for (Index p = 0; p < grid.piece_count(); ++p) {
    double least = std::numeric_limits<double>::max();
    double most = 0;
    for (Index i = grid.first_node(p) + 1; i <= grid.first_node(p + 1); ++i) {
      least = std::min(least, size_at(i));
      most = std::max(most, size_at(i));
    }
    // Errors are estimated piece by piece, so its small values must not drown in those of its large ones.
    const double noise = 1e-7 * most + 1e-200;
    for (Index i = grid.first_node(p) + 1; i <= grid.first_node(p + 1); ++i) {
      inverse_scale_[i] = std::max(inverse_scale_[i], 1 / std::max(std::min(size_at(i), 10 * least), noise));
    }
  }
}

void TaylorIntegrator::expand(const SeriesSystem& system, double wanted, const StepControl& control) {
  const Index panels = system.grid->panels();
  std::array<double, kSeriesTerms> powers = {1};
  for (int k = 1; k < kSeriesTerms; ++k) powers[k] = powers[k - 1] * std::abs(wanted);
  const auto size_in = [&](int k, Index panel) {
    return terms_.size_in(k, panel, &inverse_scale_[panel * kChunk]);
  };
  const auto has_converged = [&](int k, Index panel, double share) {
    return size_in(k, panel) * powers[k] < share * control.tolerance &&
           size_in(k - 1, panel) * powers[k - 1] < kFallOfTerms * share * control.tolerance;
  };
  inverse_scale_.assign(system.grid->stride(), 0.0);
  step_.length = wanted;
  step_.end_panels = {panels};
  // A little way into the step, nodes that start from zero have a size too.
  terms_.add_term(0, panels);
  tighten_scales(system, 0.02 * wanted, 2, control);
  Index end = panels;
  Index first_seen = panels;  // From here on, the scales are those of the step's end too.
  // The number of panels up to the last one that has not converged.
  const auto unfinished = [&](int k, double share) {
    Index count = end;
    while (count > 0 && has_converged(k, count - 1, share)) {
      if (count > first_seen) {
        --count;
        continue;
      }
      // The solution may fall by decades within a step, so its end has the last word.
      tighten_scales(system, wanted, k + 1, control);
      first_seen = count - 1;
      while (first_seen > 0 && size_in(k, first_seen - 1) * powers[k] < kShareForSize) --first_seen;
    }
    return count;
  };
  for (int k = 2; k < kSeriesTerms; ++k) {
    terms_.add_term(k - 1, end);
    step_.end_panels.push_back(end);
    const Index left = unfinished(k, 1);
    if (left == 0) return;
    if (left < end) end = std::max(unfinished(k, kShareToEndEarly), left);
  }
  const auto reach = [&] {
    const auto by = [&](int k, double allowance) {
      double size = 1e-300;
      for (Index panel = 0; panel < panels; ++panel) size = std::max(size, size_in(k, panel));
      return std::pow(allowance * control.tolerance / size, 1.0 / k);
    };
    return std::copysign(
        std::min({by(kSeriesTerms - 1, 1), by(kSeriesTerms - 2, kFallOfTerms), std::abs(wanted)}), wanted);
  };
  step_.length = reach();
  if (step_.length == 0) return;
  tighten_scales(system, step_.length, kSeriesTerms, control);
  step_.length = reach();
}

std::size_t TaylorIntegrator::write(double length, int count, double now, bool is_last,
                                    const Outputs& outputs, std::size_t next) {
  double* out = outputs.out + static_cast<Index>(next - 1) * outputs.time_stride;
  offsets_.clear();
  for (; next < outputs.times.size() && (is_last || std::abs(outputs.times[next] - now) <= std::abs(length));
       ++next)
    offsets_.push_back(outputs.times[next] - now);
  terms_.sum(offsets_, count, out, outputs.time_stride);
  return next;
}

std::optional<Divergence> TaylorIntegrator::solve(const SeriesSystem& system, const StepControl& control,
                                                  const double* start, const Outputs& outputs,
                                                  std::vector<Step>* taken) {
  double now = outputs.times.front();
  std::size_t next = 1;
  for (int steps = 0;; ++steps) {
    const double wanted = outputs.times.back() - now;
    terms_.start(system, steps == 0 ? start : values_.data(), 0);
    step_.weights = (*system.weights_at)(now);
    terms_.set_weights(step_.weights);
    expand(system, wanted, control);
    const bool is_last = step_.length == wanted;
    if (!is_last && (std::abs(step_.length) < kShortestStep || steps == kMaxSteps)) {
      sum_at(system, 0, 1);
      return Divergence{now, largest_node(values_, system.grid->stride())};
    }
    if (taken != nullptr) taken->push_back(step_);
    next = write(step_.length, term_count(step_), now, is_last, outputs, next);
    if (is_last) return std::nullopt;
    sum_at(system, step_.length, term_count(step_));
    now += step_.length;
  }
}

void TaylorIntegrator::repeat(const SeriesSystem& system, std::span<const Step> steps, const double* start,
                              Index first_panel, const Outputs& outputs) {
  double now = outputs.times.front();
  std::size_t next = 1;
  for (const Step& step : steps) {
    terms_.start(system, &step == &steps.front() ? start : values_.data(), first_panel);
    terms_.set_weights(step.weights);
    int count = 1;
    for (; count < term_count(step) && step.end_panels[count - 1] > first_panel; ++count)
      terms_.add_term(count - 1, step.end_panels[count - 1]);
    const bool is_last = &step == &steps.back();
    next = write(step.length, count, now, is_last, outputs, next);
    if (!is_last) sum_at(system, step.length, count);
    now += step.length;
  }
}

}  // namespace partonflow::detail::inline numerics
