#include "evolution/route_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "qcd/qed/coupling.hpp"

namespace partonflow::detail::inline evolution {
namespace {

constexpr double kLongestSlab = 1.2;  ///< In time.

class Planner {
 public:
  Planner(const Physics& physics, const Destination& destination, double accuracy)
      : physics_(physics),
        coupling_(physics.coupling),
        destination_(destination),
        digits_(std::max(-std::log10(accuracy), 3.0)) {}

  Route plan(double q_start, int nf_start) {
    const Thresholds& thresholds = coupling_.thresholds();
    const int fewest = thresholds.nf_at(destination_.q_min);
    const int most = thresholds.nf_at(destination_.q_max);
    route_ = {{.stage = nf_start, .q_from = q_start, .q_to = q_start}};
    const Exits first = fill(0, nf_start > fewest, nf_start < most);
    for (int nf = nf_start + 1, exit = first.up; nf <= most; ++nf) {
      exit = fill(cross(exit, Move::match_up, nf), false, nf < most).up;
    }
    for (int nf = nf_start - 1, exit = first.down; nf >= fewest; --nf) {
      exit = fill(cross(exit, Move::match_down, nf), nf > fewest, false).down;
    }
    return std::move(route_);
  }

 private:
  struct Exits {
    int down;
    int up;
  };

  int cross(int parent, Move move, int nf) {
    route_.push_back({move, parent, nf, route_[parent].q_to, route_[parent].q_to});
    return static_cast<int>(route_.size()) - 1;
  }

  /// Adds the slabs of one number of flavours, outwards from `entry`.
  Exits fill(int entry, bool goes_down, bool goes_up) {
    const int nf = route_[entry].stage;
    const double below = coupling_.thresholds().scale(nf);
    const double above = coupling_.thresholds().scale(nf + 1);
    const double low = std::max(destination_.q_min, below);
    const double high = std::min(destination_.q_max, above);
    const bool is_range = destination_.scales.empty() && low < high;
    std::set<double> wanted;
    for (const double q : destination_.scales.empty() ? std::vector{low, high} : destination_.scales) {
      if (low <= q && q <= high) wanted.insert(q);
    }
    std::set<double> stops = wanted;
    if (goes_down) stops.insert(below);
    if (goes_up) stops.insert(above);

    const double q_entry = route_[entry].q_to;
    const auto is_passed = [&](double mass) {
      return !stops.empty() && mass > std::min(*stops.begin(), q_entry) &&
             mass < std::max(*stops.rbegin(), q_entry);
    };
    for (int quark = 4; quark <= 6; ++quark) {
      const double mass = coupling_.running_thresholds().scale(quark);
      if (is_passed(mass) && coupling_.running_nf(mass / 2, nf) != coupling_.running_nf(mass * 2, nf))
        stops.insert(mass);
    }
    if (physics_.theory.qed && is_passed(qed::kTauMass)) stops.insert(qed::kTauMass);
    std::map<double, int> reached = {{q_entry, entry}};
    const auto walk = [&](auto stop, auto end) {
      for (int parent = entry; stop != end; ++stop) {
        const double from = route_[parent].q_to;
        const bool covered = is_range && std::min(from, *stop) >= low && std::max(from, *stop) <= high;
        parent = reached[*stop] = evolve(parent, *stop, covered);
      }
    };
    walk(stops.upper_bound(q_entry), stops.end());
    walk(std::make_reverse_iterator(stops.lower_bound(q_entry)), stops.rend());
    if (!is_range) {
      for (const double q : wanted) route_[reached[q]].coverage = Coverage::end;
    }
    return {reached[below], reached[above]};
  }

  /// Fitted to how fast the Chebyshev coefficients of typical inputs fall over a slab of this length in time.
  int degree_for(double length, double lowest_q) const {
    constexpr double kSpareDigits = 3.25;
    const double stretch = length + 1e-30;
    // Recombination's 1/Q^2 slows the fall, most of all at low scales.
    const double slowing = !physics_.theory.recombination || lowest_q >= 100 ? 1 : lowest_q >= 3 ? 2.3 : 3.3;
    const double fall =
        std::min(slowing * 0.1 * std::pow(stretch, 0.6), stretch * (slowing > 1 ? 0.75 : 1.0 / 3));
    return std::min(static_cast<int>(std::ceil((kSpareDigits + digits_) / -std::log10(fall))),
                    kHighestDegreeInQ);
  }

  int evolve(int parent, double q_to, bool covered) {
    Slab slab{Move::evolve, parent, route_[parent].stage, route_[parent].q_to, q_to};
    const double lowest = std::min(slab.q_from, q_to);
    slab.clock = physics_.clock_from(slab.stage, lowest);
    slab.time_from = slab.clock.time(slab.q_from);
    slab.time_to = slab.clock.time(q_to);
    if (!covered) return append_in_parts(route_, slab, {1});
    const double length = std::abs(slab.time_to - slab.time_from);
    const int parts = 1 + static_cast<int>(length / kLongestSlab);
    slab.coverage = Coverage::all;
    slab.degree = degree_for(length / parts, lowest);
    std::vector<double> ends;
    for (int k = 1; k <= parts; ++k) ends.push_back(1.0 * k / parts);
    return append_in_parts(route_, slab, ends);
  }

  const Physics& physics_;
  const Coupling& coupling_;
  const Destination& destination_;
  double digits_;
  Route route_;
};

}  // namespace

Route plan_route(const Physics& physics, double q_start, int nf_start, const Destination& destination,
                 double accuracy) {
  return Planner(physics, destination, accuracy).plan(q_start, nf_start);
}

}  // namespace partonflow::detail::inline evolution
