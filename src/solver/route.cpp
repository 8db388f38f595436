#include "solver/route.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace partonflow::detail {
namespace {

constexpr int kHighestDegree = 20;

/// Appends a slab in parts that end at these fractions of it, and returns the place of the last.
int append_in_parts(Route& route, const Slab& whole, const std::vector<double>& ends) {
  Slab part = whole;
  for (const double end : ends) {
    part.time_to = std::lerp(whole.time_from, whole.time_to, end);
    part.q_to = end == 1 ? whole.q_to : whole.clock.q(part.time_to);
    route.push_back(part);
    part.parent = static_cast<int>(route.size()) - 1;
    part.time_from = part.time_to;
    part.q_from = part.q_to;
  }
  return part.parent;
}

/// `change` may alter each slab after the input, and returns where its parts end.
Route rebuilt(const Route& route, const std::function<std::vector<double>(Slab&, std::size_t)>& change) {
  Route result = {route.front()};
  std::vector<int> new_place = {0};
  for (std::size_t s = 1; s < route.size(); ++s) {
    Slab slab = route[s];
    slab.parent = new_place[slab.parent];
    const std::vector<double> ends = change(slab, s);
    new_place.push_back(append_in_parts(result, slab, ends));
  }
  return result;
}

class Planner {
 public:
  Planner(const Theory& theory, const Coupling& coupling, const Destination& destination, double accuracy)
      : theory_(theory),
        coupling_(coupling),
        destination_(destination),
        digits_(std::max(-std::log10(accuracy), 3.0)) {}

  Route plan(double q_start, int nf_start) {
    const Thresholds& thresholds = coupling_.thresholds();
    const int fewest = thresholds.nf_at(destination_.q_min);
    const int most = thresholds.nf_at(destination_.q_max);
    route_ = {{.nf = nf_start, .q_from = q_start, .q_to = q_start}};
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
    const int nf = route_[entry].nf;
    const double below = coupling_.thresholds().mass(nf);
    const double above = coupling_.thresholds().mass(nf + 1);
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
    for (int quark = 4; quark <= 6 && !stops.empty(); ++quark) {
      const double mass = coupling_.running_thresholds().mass(quark);
      const bool is_passed =
          mass > std::min(*stops.begin(), q_entry) && mass < std::max(*stops.rbegin(), q_entry);
      if (is_passed && coupling_.running_nf(mass / 2, nf) != coupling_.running_nf(mass * 2, nf))
        stops.insert(mass);
    }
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

  int evolve(int parent, double q_to, bool covered) {
    Slab slab{Move::evolve, parent, route_[parent].nf, route_[parent].q_to, q_to};
    const double lowest = std::min(slab.q_from, q_to);
    slab.clock = Clock::from(theory_, coupling_, slab.nf, lowest);
    slab.time_from = slab.clock.time(slab.q_from);
    slab.time_to = slab.clock.time(q_to);
    if (!covered) return append_in_parts(route_, slab, {1});
    const double length = std::abs(slab.time_to - slab.time_from);
    const int parts = 1 + static_cast<int>(length / 1.2);
    // Fitted to how fast the Chebyshev coefficients of typical inputs fall; recombination's 1/Q^2 slows that.
    const double stretch = length / parts + 1e-30;
    const double slowing = !theory_.recombination || lowest >= 100 ? 1 : lowest >= 3 ? 2.3 : 3.3;
    const double fall =
        std::min(slowing * 0.1 * std::pow(stretch, 0.6), stretch * (slowing > 1 ? 0.75 : 1.0 / 3));
    slab.coverage = Coverage::all;
    slab.degree = std::min(static_cast<int>(std::ceil((3.25 + digits_) / -std::log10(fall))), kHighestDegree);
    std::vector<double> ends;
    for (int k = 1; k <= parts; ++k) ends.push_back(1.0 * k / parts);
    return append_in_parts(route_, slab, ends);
  }

  const Theory& theory_;
  const Coupling& coupling_;
  const Destination& destination_;
  double digits_;
  Route route_;
};

}  // namespace

std::vector<double> Slab::times() const {
  std::vector<double> result = {time_from};
  for (int j = 1; j < degree; ++j) {
    result.push_back(std::lerp(time_from, time_to, Chebyshev::of_degree(degree).nodes[j]));
  }
  result.push_back(time_to);
  return result;
}

double Slab::fraction(double time) const {
  return time_to == time_from ? 1 : std::clamp((time - time_from) / (time_to - time_from), 0.0, 1.0);
}

Route plan_route(const Theory& theory, const Coupling& coupling, double q_start, int nf_start,
                 const Destination& destination, double accuracy) {
  return Planner(theory, coupling, destination, accuracy).plan(q_start, nf_start);
}

Route refined_route(const Route& route, const std::vector<int>& increases) {
  return rebuilt(route, [&](Slab& slab, std::size_t s) {
    const bool halve = slab.degree + increases[s] > kHighestDegree;
    slab.degree =
        halve ? std::min(slab.degree + increases[s] / 4, kHighestDegree) : slab.degree + increases[s];
    return halve ? std::vector{0.5, 1.0} : std::vector{1.0};
  });
}

Route with_early_checks(const Route& route) {
  constexpr double kEarly = 0.25;
  std::vector<double> elapsed(route.size());
  return rebuilt(route, [&](const Slab& slab, std::size_t s) {
    const double length = std::abs(slab.time_to - slab.time_from);
    const double before = elapsed[route[s].parent];
    elapsed[s] = before + length;
    const bool cuts = slab.degree > 0 && before < kEarly / 2 && length > 1.5 * kEarly;
    return cuts ? std::vector{kEarly / length, 1.0} : std::vector{1.0};
  });
}

std::pair<int, int> flavour_span(const Route& route) {
  const auto [fewest, most] = std::ranges::minmax_element(route, {}, &Slab::nf);
  return {fewest->nf, most->nf};
}

}  // namespace partonflow::detail
