#include "solver/route.hpp"

#include <algorithm>
#include <functional>
#include "numerics/chebyshev.hpp"

namespace partonflow::detail::inline solver {
namespace {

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

Route refined_route(const Route& route, const std::vector<int>& increases) {
  return rebuilt(route, [&](Slab& slab, std::size_t s) {
    const bool halve = slab.degree + increases[s] > kHighestDegreeInQ;
    slab.degree =
        halve ? std::min(slab.degree + increases[s] / 4, kHighestDegreeInQ) : slab.degree + increases[s];
    return halve ? std::vector{0.5, 1.0} : std::vector{1.0};
  });
}

Route raised_route(const Route& route, int increase) {
  std::vector<int> increases;
  for (const Slab& slab : route)
    increases.push_back(slab.degree > 0 ? std::min(increase, kHighestDegreeInQ - slab.degree) : 0);
  return refined_route(route, increases);
}

Route with_early_checks(const Route& route, double longest) {
  constexpr double kEarly = 0.25;
  std::vector<double> elapsed(route.size());
  return rebuilt(route, [&](const Slab& slab, std::size_t s) {
    const double length = std::abs(slab.time_to - slab.time_from);
    const double before = elapsed[route[s].parent];
    elapsed[s] = before + length;
    const bool cuts = slab.degree > 0 && before < kEarly / 2 && length > longest;
    return cuts ? std::vector{kEarly / length, 1.0} : std::vector{1.0};
  });
}

std::pair<int, int> stage_span(const Route& route) {
  const auto [fewest, most] = std::ranges::minmax_element(route, {}, &Slab::stage);
  return {fewest->stage, most->stage};
}

}  // namespace partonflow::detail::inline solver
