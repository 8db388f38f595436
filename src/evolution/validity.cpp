#include "evolution/validity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evolution/physics.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// The largest x at which the nonlinear term of the gluon exceeds the linear one, or 0.
double x_of_dominance(const Model& model, const Layout& layout, const Slab& slab, double time,
                      Columns values) {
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
  const auto gluon_term = [&](Index weight, Index node) {
    return weights[weight][0] * terms[weight * block + node];
  };
  double linear_size = 0;
  for (Index i = 1; i < grid.size(); ++i) {
    double linear = 0;
    for (Index order = rates.orders.place; order < rates.loss.place; ++order) linear += gluon_term(order, i);
    // The linear term passes through zero near x = 0.1, so take its largest size from x to 1.
    linear_size = std::max(linear_size, std::abs(linear));
    if (std::abs(gluon_term(rates.loss.place, i)) > linear_size) return std::exp(-grid.u()[i]);
  }
  return 0;
}

std::optional<Point> first_negative_gluon(Index column, const TableData& table, const Demand& demand) {
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    for (Index j = 0; slab.coverage != Coverage::none && j < slab.nodes(); ++j) {
      const double fraction = slab.degree == 0 ? 1 : Chebyshev::of_degree(slab.degree).nodes[j];
      for (Index i = grid.first_node(grid.piece_at(demand.u_min())); i < grid.size(); ++i) {
        const double gluon = table.view(s).at(column, j, i);
        if (gluon < 0 && -gluon > table.error({s, fraction}, column, grid.u()[i], gluon)) {
          const double q = slab.degree == 0 ? slab.q_to : slab.clock.q(slab.times()[j]);
          return Point{std::exp(-grid.u()[i]), q};
        }
      }
    }
  }
  return std::nullopt;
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
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    if (slab.move != Move::evolve) continue;
    for (const Point& point :
         {Point{x_of_dominance(model, layout, slab, slab.time_from, sweep.end(slab.parent, 0)), slab.q_from},
          Point{x_of_dominance(model, layout, slab, slab.time_to, sweep.end(s, 0)), slab.q_to}}) {
      if (point.x > dominance.x) dominance = point;
    }
  }
  Notices notices;
  if (dominance.x > 0) {
    notices.add(Code::nonlinear_term_dominates, Severity::serious,
                fmt::format("the nonlinear term outgrows the linear one below x = {:.2g} at Q = {:.4g} GeV; "
                            "the recombination equations do not hold there",
                            dominance.x, dominance.q),
                dominance.x);
  }
  if (const std::optional<Point> negative = first_negative_gluon(gluon, table, demand)) {
    notices.add(Code::negative_gluon, Severity::serious, negative_gluon_warning(negative->x, negative->q),
                negative->x);
  }
  return notices;
}

}  // namespace partonflow::detail::inline evolution
