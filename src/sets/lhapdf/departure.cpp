#include "sets/lhapdf/departure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "evolution/physics.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/lhapdf/smooth_slice.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// In the theories that they state, published sets are up to about half of this away.
constexpr double kLargeDeparture = 0.1;
/// A flavour counts as no smaller than this share of the largest one.
constexpr double kLeastShare = 0.05;
constexpr std::array kComparedX = {1e-3, 0.01, 0.1, 0.3, 0.5};

struct Difference {
  double size = 0;  ///< Relative, and beyond the result's own error.
  Flavour flavour = Flavour::g;
  double x = 0;
  double q = 0;
  double evolved = 0;
  double own = 0;
};

struct Differences {
  Difference light;  ///< With the gluon.
  Difference heavy;

  const Difference& worst() const { return heavy.size > light.size ? heavy : light; }
};

/// In order, coupling and flavours. The expanded running counts as the same coupling.
bool is_own_theory(Theory theory, const Theory& own) {
  auto* reference = std::get_if<AlphaS>(&theory.alpha_s);
  const auto* own_reference = std::get_if<AlphaS>(&own.alpha_s);
  if (reference != nullptr && own_reference != nullptr) reference->running = own_reference->running;
  return theory.order == own.order && theory.alpha_s == own.alpha_s && theory.flavours == own.flavours;
}

bool is_meant_to_agree(const Theory& theory, const Theory& own) {
  return !theory.recombination && !own.recombination && theory.mu_r2_over_mu_f2 == own.mu_r2_over_mu_f2 &&
         theory.solution == own.solution && (is_own_theory(theory, own) || is_default(theory));
}

/// The lowest and the highest scale that the result and the set share, apart from the start and thresholds.
std::vector<double> compared_scales(const MemberData& member, const Layout& layout, const Thresholds& own) {
  const Thresholds& of_run = physics_of(layout).coupling.thresholds();
  const auto is_clear = [&](double q) {
    constexpr double kReach = 1.01;
    const int nf = own.nf_at(q / kReach);
    return q >= member.q_min() && q <= member.q_max() && q != layout.route.front().q_to &&
           own.nf_at(q * kReach) == nf && of_run.nf_at(q / kReach) == of_run.nf_at(q * kReach) &&
           layout.find_slab(q);
  };
  std::vector<double> scales = {member.q_min(), member.q_max()};
  for (const Slab& slab : layout.route) {
    if (slab.coverage != Coverage::none) scales.push_back(slab.q_to);
    if (slab.coverage == Coverage::all) scales.push_back(std::sqrt(slab.q_from * slab.q_to));
  }
  std::erase_if(scales, std::not_fn(is_clear));
  std::ranges::sort(scales);
  if (scales.size() > 2) scales.erase(scales.begin() + 1, scales.end() - 1);
  return scales;
}

Partons own_values(const QInterpolant& in_q, const std::vector<double>& weights, std::size_t x_knot) {
  const Subgrid& subgrid = in_q.subgrid();
  Partons sum;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const Partons& knot = subgrid.values[x_knot * subgrid.q.size() + in_q.knots()[k]];
    for (const Flavour f : kFlavours) sum[f] += weights[k] * knot[f];
  }
  return sum;
}

void compare_at(const MemberData& member, const TableData& table, const Thresholds& thresholds, double q,
                Differences& found) {
  const Layout& layout = *table.layout;
  const Position position = layout.position_at(q);
  const QInterpolant in_q(member, thresholds, q);
  const std::vector<double> weights = in_q.weights(q);
  for (const double usual : kComparedX) {
    const auto knot = std::ranges::lower_bound(member.x, std::max(usual, layout.x_min));
    if (knot == member.x.end() || *knot > 1.5 * kComparedX.back()) return;
    const Partons own = own_values(in_q, weights, knot - member.x.begin());
    const double u = layout.u_of(*knot);
    Flavours14 evolved;
    table.interpolate(position, u, evolved.values.data());
    double least = 1e-250;
    for (const double value : own.values) least = std::max(least, kLeastShare * std::abs(value));
    for (const Flavour f : kFlavours) {
      const double scale = std::max(std::abs(own[f]), least);
      const double distance = std::abs(evolved[f] - own[f]);
      // Many sets cut their values off at zero, or leave a flavour out.
      const bool is_cut_off = std::abs(own[f]) < kNothingInSet && evolved[f] < 0;
      if (distance < kLargeDeparture / 4 * scale || is_cut_off ||
          std::ranges::count(member.codes, code_of(f)) == 0)
        continue;
      const double size = (distance - table.error(position, index_of(f), u, evolved[f])) / scale;
      Difference& worst = std::abs(static_cast<int>(f)) > 3 ? found.heavy : found.light;
      if (size > worst.size) worst = {size, f, *knot, q, evolved[f], own[f]};
    }
  }
}

/// True if the input is still large at the last knot below x = 1.
bool has_peak_at_one(const MemberData& member, const Layout& layout) {
  constexpr double kPeakShare = 0.2;
  const double q = std::clamp(layout.route.front().q_to, member.q_min(), member.q_max());
  const QInterpolant in_q(member, Thresholds(obeyed_flavours(member)), q);
  const auto largest_below = [&](double x) {
    const auto knot = std::max(std::ranges::lower_bound(member.x, x), member.x.begin() + 1) - 1;
    const Partons own = own_values(in_q, in_q.weights(q), knot - member.x.begin());
    return std::abs(std::ranges::max(own.values, {}, [](double value) { return std::abs(value); }));
  };
  return largest_below(1) > kPeakShare * largest_below(kComparedX.back());
}

std::string likely_cause(const MemberData& member, const Layout& layout, const Theory& own,
                         const Differences& found) {
  const Theory& theory = physics_of(layout).theory;
  if (!is_own_theory(theory, own))
    return "this run has the default order, coupling and masses, not the set's; pass the set's theory";
  if (found.worst().q < layout.route.front().q_to)
    return "evolution downwards magnifies every small difference from the set's own theory; start lower";
  if (found.heavy.size > 3 * found.light.size) {
    return "that heavy quark probably has an input of its own at its mass, or another threshold than the set "
           "states; start above its threshold, or give its mass in theory.flavours";
  }
  if (has_peak_at_one(member, layout))
    return "its knots are probably too few for the input's peak next to x = 1; start at a higher scale";
  if (running_order(theory) != theory.order) {
    return fmt::format("the set states {}, but its coupling runs at {}; try that as theory.order",
                       order_name(theory.order), order_name(running_order(theory)));
  }
  if (coupling_departure(member, theory).value_or(CouplingDeparture{}).relative > kToleratedDeparture)
    return "no running fits the set's own alpha_s; give theory.alpha_s at the scale that matters to you";
  if (std::abs(member.metadata["Particle"].optional_integer().value_or(0)) > 1'000'000'000)
    return "a nuclear set may have an evolution of its own, such as a nonlinear one, or none at all";
  return fmt::format(
      "the set was probably made with another order, solution, coupling or kind than this run's, or "
      "not by DGLAP evolution; 'partonflow check {}' shows more",
      member.metadata.set->name);
}

}  // namespace

std::optional<Notice> departure_notice(const MemberData& member, const TableData& table) {
  const Layout& layout = *table.layout;
  const Theory& theory = physics_of(layout).theory;
  Theory own = obeyed_theory(member).theory;
  if (theory.flavours != own.flavours && !is_default(theory) && corrects_thresholds(member, theory))
    own.flavours = theory.flavours;
  if (!is_meant_to_agree(theory, own)) return std::nullopt;
  const Thresholds thresholds(own);
  Differences found;
  for (const double q : compared_scales(member, layout, thresholds))
    compare_at(member, table, thresholds, q, found);
  const Difference& worst = found.worst();
  if (worst.size <= kLargeDeparture) return std::nullopt;
  return Notice{
      Code::theory, Severity::doubt, worst.size,
      fmt::format(
          "{}: evolved to Q = {:.4g} GeV, {} is {:.3g} at x = {:.3g}, but the set's own grid has {:.3g}; "
          "{}. For the set's own values use 'evolve: false', or the member's table()",
          member.metadata.set->name, worst.q, name_of(worst.flavour), worst.evolved, worst.x, worst.own,
          likely_cause(member, layout, own, found))};
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
