#include "sets/lhapdf/heavy_input.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/quadrature.hpp"
#include "qcd/coupling.hpp"
#include "qcd/matching_terms.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/lhapdf/smooth_slice.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// Of the step that the matching makes, as other codes' couplings and the knots' errors allow.
constexpr double kMatchingSlack = 0.05;
/// A step below this share of the largest flavour counts as none.
constexpr double kLeastStep = 1e-4;

using Slice = std::shared_ptr<const KnotColumns>;

Slice slice_above(const MemberData& member, double threshold, int quark) {
  for (const Subgrid& subgrid : std::span(member.subgrids).subspan(1)) {
    if (std::abs(subgrid.q.front() / threshold - 1) < kEdgeSlack)
      return smooth_slice(member, subgrid, 0, kFlavours);
  }
  return smooth_slice(member, {threshold, quark}, kFlavours);
}

/// On the edge of two subgrids, that of the upper one.
Slice slice_at_knot(const MemberData& member, double q) {
  const Subgrid& subgrid = *std::prev(
      std::ranges::upper_bound(member.subgrids, q, {}, [](const Subgrid& one) { return one.q.front(); }));
  return smooth_slice(member, subgrid, std::ranges::lower_bound(subgrid.q, q) - subgrid.q.begin(), kFlavours);
}

Partons values_in(const KnotColumns& slice, double x) {
  std::array<Estimate, kFlavourCount> estimates;
  slice.at(x, estimates);
  Partons xf;
  std::ranges::transform(estimates, xf.values.begin(), &Estimate::value);
  return xf;
}

/// What the matching adds to q + qbar. It is of first order, and its kernels have only a regular part.
double matched_step(const Theory& theory, int quark, const KnotColumns& slice, double x) {
  const Coupling coupling(theory);
  const Thresholds& thresholds = coupling.thresholds();
  Quadrature in_log_z;
  in_log_z.add_gauss(0, -std::log(x) / 2, 15);
  in_log_z.add_gauss(-std::log(x) / 2, -std::log(x), 15);
  double step = 0;
  for (const Matching& term : matching_terms(theory, quark - 1)) {
    const double weight = coupling.a_beside(thresholds.scale(quark), quark, theory.mu_r2_over_mu_f2) *
                          std::pow(thresholds.log_ratio(quark), term.logs);
    for (std::size_t k = 0; k < in_log_z.nodes.size(); ++k) {
      const Fraction z(in_log_z.nodes[k]);
      const double gluon = values_in(slice, x / z.x)[Flavour::g];
      for (const Summand& part : term.hg)
        step += weight * in_log_z.weights[k] * z.x * part.factor * part.kernel->regular(z) * gluon;
    }
  }
  return step;
}

/// The largest magnitudes of q + qbar over a few x.
struct StepSizes {
  double largest_flavour = 0;
  double below = 0;
  double step = 0;
  double matched = 0;
  double unexplained = 0;
};

StepSizes sizes_at_threshold(const Theory& theory, int quark, const KnotColumns& below,
                             const KnotColumns& above) {
  const auto heavy = [&](const Partons& xf) {
    return xf[static_cast<Flavour>(quark)] + xf[static_cast<Flavour>(-quark)];
  };
  const auto raise = [](double& size, double value) { size = std::max(size, std::abs(value)); };
  StepSizes sizes;
  for (const double usual : {0.1, 0.2, 0.35, 0.5, 0.7, 0.85}) {
    const double x = std::max(usual, above.x_min());
    const Partons upper = values_in(above, x);
    const double lower = heavy(values_in(below, x));
    const double matched = matched_step(theory, quark, above, x);
    for (const double value : upper.values) raise(sizes.largest_flavour, value);
    raise(sizes.below, lower);
    raise(sizes.step, heavy(upper) - lower);
    raise(sizes.matched, matched);
    raise(sizes.unexplained, heavy(upper) - lower - matched);
  }
  return sizes;
}

std::optional<HeavyStart> own_start(const MemberData& member, const Theory& theory, int quark) {
  const std::optional<double> in_grid = threshold_in_grid(member, quark);
  const double threshold = in_grid.value_or(Thresholds(theory).scale(quark));
  if (threshold < member.q_min() * (1 - kKnotSlack) || threshold >= member.q_max() * (1 - kEdgeSlack))
    return std::nullopt;
  const Slice above = in_grid ? slice_at_knot(member, threshold) : slice_above(member, threshold, quark);
  // A quark does not change below its threshold, so the first knot serves.
  const Slice below = smooth_slice(member, member.subgrids.front(), 0, kFlavours);
  const StepSizes sizes = sizes_at_threshold(theory, quark, *below, *above);
  const double least = kLeastStep * sizes.largest_flavour;
  if (sizes.unexplained <= least + kMatchingSlack * sizes.matched) return std::nullopt;
  const bool is_zero_below = sizes.below <= least;
  if (sizes.step <= least) return HeavyStart{quark, threshold, is_zero_below};
  // One pair of columns cannot carry two functions. The comparison with the set's grid then tells the user.
  if (!is_zero_below) return std::nullopt;
  auto [input, origin] = input_from_knots(threshold, above);
  return HeavyStart{
      quark, threshold, true, std::move(input.sample), std::move(origin.errors), std::move(origin.breaks)};
}

}  // namespace

std::vector<HeavyStart> own_heavy_starts(const MemberData& member) {
  Theory theory = obeyed_theory(member).theory;
  theory.kind = Kind::fragmentation;
  theory.order = std::min(theory.order, Order::NNLO);
  std::vector<HeavyStart> starts;
  for (int quark = 4; quark <= 6; ++quark) {
    if (std::optional<HeavyStart> start = own_start(member, theory, quark))
      starts.push_back(std::move(*start));
  }
  return starts;
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
