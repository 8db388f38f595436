#include "evolution/validity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "evolution/equations.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// The largest x at which a nonlinear term passes each mark, or 0.
struct Reach {
  double dominant = 0;          ///< It exceeds the linear term, for the gluon or for the sum of the quarks.
  double strong_in_quarks = 0;  ///< It is large enough to turn a single flavour negative.
};

Reach reach_of(const Model& model, const Layout& layout, const Slab& slab, double time, Columns values) {
  constexpr double kStrongShare = 0.25;
  const Grid& grid = layout.grid();
  const Stage& stage = model.stage(slab.stage);
  const System& system = stage.systems.front();
  const Index block = system.columns * grid.stride();
  Buffer state((model.columns + 1) * grid.stride());
  stage.to_state.apply(values.values, state.data(), grid.stride());
  const double* driver = &state[*system.squared * grid.stride()];
  std::transform(driver, driver + grid.stride(), &state[block], [](double gluon) { return gluon * gluon; });
  Buffer terms(system.weight_count() * block);
  GridSystem(system, layout.grids->main()).apply(state.data(), terms.data());

  const Rates rates(physics_of(model).theory);
  const std::vector<Series> weights = model.running->weights(slab.clock, time);
  const auto first_x_above = [&](double share, Index column) {
    const auto sum = [&](Weight from, Weight to, Index node) {
      double total = 0;
      for (Index w = from.place; w < std::min(to.place, system.weight_count()); ++w)
        total += weights[w][0] * terms[w * block + column * grid.stride() + node];
      return total;
    };
    double linear_size = 0;
    for (Index i = 1; i < grid.size(); ++i) {
      // The linear term passes through zero near x = 0.1, so take its largest size from x to 1.
      linear_size = std::max(linear_size, std::abs(sum(rates.orders, rates.loss, i)));
      if (std::abs(sum(rates.loss, rates.twist_gain, i)) > share * linear_size) return std::exp(-grid.u()[i]);
    }
    return 0.0;
  };
  const SingletUnknowns unknowns(physics_of(model));
  return {std::max(first_x_above(1, unknowns.gluon.first), first_x_above(1, unknowns.singlet.first)),
          first_x_above(kStrongShare, unknowns.singlet.first)};
}

/// The first point, from the piece of `x_max` on, where a column is negative beyond its error, and
/// `counts(slab, node, value)`.
template <class Counts>
std::optional<Point> first_negative(Index column, const TableData& table, double x_max, Counts counts) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    for (Index j = 0; slab.coverage != Coverage::none && j < slab.nodes(); ++j) {
      const double fraction = slab.degree == 0 ? 1 : Chebyshev::of_degree(slab.degree).nodes[j];
      for (Index i = grid.first_node(grid.piece_at(-std::log(x_max))); i < grid.size(); ++i) {
        const double value = table.view(s).at(column, j, i);
        if (value < 0 && counts(slab, i, value) &&
            -value > table.error({s, fraction}, column, grid.u()[i], value)) {
          const double q = slab.degree == 0 ? slab.q_to : slab.clock.q(slab.times()[j]);
          return Point{std::exp(-grid.u()[i]), q};
        }
      }
    }
  }
  return std::nullopt;
}

/// Quarks may be negative for other reasons, as at a threshold. So one counts only if it has fallen, and
/// below `x_strong`.
Point first_negative_quark(Index gluon, const TableData& table, const Sweep& sweep, double x_strong) {
  Point first;
  for (Index column = 0; x_strong > 0 && column < table.layout->checked; ++column) {
    const auto has_fallen = [&](const Slab& slab, Index node, double value) {
      return column != gluon && slab.move == Move::evolve &&
             table.layout->grid().u()[node] >= -std::log(x_strong) &&
             value < sweep.end(slab.parent, 0)[column][node];
    };
    const Point point = first_negative(column, table, x_strong, has_fallen).value_or(Point());
    if (point.x > first.x) first = point;
  }
  return first;
}

}  // namespace

std::string negative_gluon_warning(double x, double q) {
  return fmt::format(
      "the gluon is negative at x = {:.2g}, Q = {:.4g} GeV; the recombination equations do not hold there", x,
      q);
}

Notices validity_notices(Index gluon, const Model& model, const TableData& table, const Sweep& sweep,
                         const Demand& demand) {
  const Layout& layout = *table.layout;
  Point dominance;
  double x_strong = 0;
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    if (slab.move != Move::evolve) continue;
    for (const auto& [time, q, end] :
         {std::tuple<double, double, Index>{slab.time_from, slab.q_from, slab.parent},
          {slab.time_to, slab.q_to, s}}) {
      const Reach reach = reach_of(model, layout, slab, time, sweep.end(end, 0));
      if (reach.dominant > dominance.x) dominance = {reach.dominant, q};
      x_strong = std::max(x_strong, reach.strong_in_quarks);
    }
  }
  Notices notices;
  // It has no size, so that it stands beside the next notice and does not replace it.
  if (const Point quark = first_negative_quark(gluon, table, sweep, x_strong); quark.x > dominance.x) {
    notices.add(Code::nonlinear_term_dominates, Severity::serious,
                fmt::format("the nonlinear term drives quarks negative at x = {:.2g}, Q = {:.4g} GeV; the "
                            "recombination equations do not hold there",
                            quark.x, quark.q));
  }
  if (dominance.x > 0) {
    notices.add(Code::nonlinear_term_dominates, Severity::serious,
                fmt::format("the nonlinear term outgrows the linear one below x = {:.2g} at Q = {:.4g} GeV; "
                            "the recombination equations do not hold there",
                            dominance.x, dominance.q),
                dominance.x);
  }
  if (const std::optional<Point> negative =
          first_negative(gluon, table, std::exp(-demand.u_min()), [](auto&&...) { return true; })) {
    notices.add(Code::negative_gluon, Severity::serious, negative_gluon_warning(negative->x, negative->q),
                negative->x);
  }
  return notices;
}

}  // namespace partonflow::detail::inline evolution
