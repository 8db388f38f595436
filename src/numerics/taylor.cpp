#include "numerics/taylor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace partonflow::detail {
namespace {

constexpr int kMaxSteps = 3000;
constexpr double kShortestStep = 1e-7;
constexpr int kTermsAtOnce = 4;

/// The old values are not kept.
void make_room(Buffer& buffer, Index size) {
  if (std::ssize(buffer) < size) buffer = Buffer(size);
}

Index largest_node(const double* columns, Index size, Index stride) {
  const double* largest =
      std::max_element(columns, columns + size, [](double a, double b) { return std::abs(a) < std::abs(b); });
  return (largest - columns) % stride;
}

}  // namespace

void TaylorIntegrator::add_term(const GridSystem& system, const std::vector<Series>& weights, int k) {
  const Index stride = system.grid().stride();
  const Index weight_count = system.weight_count();
  double* term = &terms_[k * term_size_];
  if (const std::optional<Index> squared = system.system().squared) {
    const double* column = &terms_[*squared * stride];
    std::fill_n(term + block_, stride, 0.0);
    for (int j = 0; j <= k; ++j) {
      simd().add_pointwise(column + j * term_size_, column + (k - j) * term_size_, term + block_, stride);
    }
  }
  system.apply(term, &applied_[k * weight_count * block_]);
  // Reading the earlier products takes longer than summing them, so that is done for several terms at once.
  const int first = k - k % kTermsAtOnce;
  if (k == first && k > 0)
    gather(weights, weight_count, {0, k}, {k + 1, std::min(k + 1 + kTermsAtOnce, kSeriesTerms)}, false);
  gather(weights, weight_count, {first, k + 1}, {k + 1, k + 2}, first > 0);
}

void TaylorIntegrator::gather(const std::vector<Series>& weights, Index weight_count, Orders from, Orders to,
                              bool adds) {
  const Index depth = (from.end - from.first) * weight_count;
  factors_.resize((to.end - to.first) * depth);
  double* factor = factors_.data();
  for (int k = to.first; k < to.end; ++k) {
    const double integration = 1.0 / k;
    for (int j = from.first; j < from.end; ++j) {
      for (Index w = 0; w < weight_count; ++w) *factor++ = weights[w][k - 1 - j] * integration;
    }
  }
  multiply({.rows = to.end - to.first,
            .depth = depth,
            .chunks = block_ / kChunk,
            .left = factors_.data(),
            .left_row = depth,
            .right = &applied_[from.first * weight_count * block_],
            .right_row = block_,
            .out = &terms_[to.first * term_size_],
            .out_row = term_size_,
            .accumulate = adds});
}

void TaylorIntegrator::tighten_scales(const GridSystem& system, Step step, const StepControl& control) {
  if (control.absolute) return;
  const Grid& grid = system.grid();
  values_.resize(block_);
  sum_series({&step.length, 1}, step.terms, values_.data(), 0);
  factors_.assign(grid.stride(), 0.0);
  for (Index column = 0; column < block_; column += grid.stride()) {
    for (Index i = 0; i < grid.stride(); ++i)
      factors_[i] = std::max(factors_[i], std::abs(values_[column + i]));
  }
  const auto size_at = [&](Index i) {
    const Index judged = std::max(i, control.first_judged);
    return std::max({factors_[i], factors_[judged - 1], factors_[judged]});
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

TaylorIntegrator::Step TaylorIntegrator::expand(const GridSystem& system, const std::vector<Series>& weights,
                                                double wanted, const StepControl& control) {
  const auto size_of = [&](int k) {
    return simd().weighted_max(&terms_[k * term_size_], inverse_scale_.data(), system.system().columns,
                               system.grid().stride());
  };
  std::array<double, kSeriesTerms> powers = {1};
  for (int k = 1; k < kSeriesTerms; ++k) powers[k] = powers[k - 1] * std::abs(wanted);
  const auto is_small = [&](int k, double allowance) {
    return size_of(k) * powers[k] < allowance * control.tolerance;
  };
  inverse_scale_.assign(system.grid().stride(), control.absolute ? 1.0 : 0.0);
  // A little way into the step, nodes that start from zero have a size too.
  add_term(system, weights, 0);
  tighten_scales(system, {0.02 * wanted, 2}, control);
  // The solution may fall by decades within a step, so its end has the last word.
  bool has_seen_end = false;
  for (int k = 2; k < kSeriesTerms; ++k) {
    add_term(system, weights, k - 1);
    if (!has_seen_end && is_small(k, 30)) {
      tighten_scales(system, {wanted, k + 1}, control);
      has_seen_end = true;
    }
    if (has_seen_end && is_small(k, 1) && is_small(k - 1, 10)) return {wanted, k + 1};
  }
  const auto reach = [&] {
    const auto by = [&](int k, double allowance) {
      return std::pow(allowance * control.tolerance / (size_of(k) + 1e-300), 1.0 / k);
    };
    return Step{std::copysign(std::min({by(kSeriesTerms - 1, 1), by(kSeriesTerms - 2, 10), std::abs(wanted)}),
                              wanted),
                kSeriesTerms};
  };
  if (!std::isfinite(size_of(kSeriesTerms - 1))) return {};
  tighten_scales(system, reach(), control);
  return reach();
}

void TaylorIntegrator::sum_series(std::span<const double> offsets, int terms, double* out, Index out_row) {
  factors_.resize(offsets.size() * terms);
  for (std::size_t r = 0; r < offsets.size(); ++r) {
    double power = 1;
    for (int k = 0; k < terms; ++k, power *= offsets[r]) factors_[r * terms + k] = power;
  }
  multiply({.rows = std::ssize(offsets),
            .depth = terms,
            .chunks = block_ / kChunk,
            .left = factors_.data(),
            .left_row = terms,
            .right = terms_.data(),
            .right_row = term_size_,
            .out = out,
            .out_row = out_row});
}

std::optional<Divergence> TaylorIntegrator::solve(const GridSystem& system, const WeightsAt& weights_at,
                                                  std::span<const double> times, const StepControl& control,
                                                  const double* start, double* out, Index time_stride) {
  const Index stride = system.grid().stride();
  block_ = system.system().columns * stride;
  term_size_ = block_ + (system.system().squared ? stride : 0);
  make_room(terms_, kSeriesTerms * term_size_);
  make_room(applied_, kSeriesTerms * system.weight_count() * block_);
  std::copy_n(start, block_, terms_.data());

  double now = times.front();
  std::size_t next = 1;
  std::vector<double> offsets;
  for (int steps = 0;; ++steps) {
    const double wanted = times.back() - now;
    const Step step = expand(system, weights_at(now), wanted, control);
    const bool last = step.terms > 0 && step.length == wanted;
    if (!last && (std::abs(step.length) < kShortestStep || steps == kMaxSteps)) {
      return Divergence{now, largest_node(terms_.data(), block_, stride)};
    }
    offsets.clear();
    double* first_out = out + static_cast<Index>(next - 1) * time_stride;
    for (; next < times.size() && (last || std::abs(times[next] - now) <= std::abs(step.length)); ++next) {
      offsets.push_back(times[next] - now);
    }
    sum_series(offsets, step.terms, first_out, time_stride);
    if (last) return std::nullopt;
    // In place: each chunk of the first term is read before it is written.
    sum_series({&step.length, 1}, step.terms, terms_.data(), 0);
    now += step.length;
  }
}

}  // namespace partonflow::detail
