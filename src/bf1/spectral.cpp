// A deck on the main solver.
#include <fmt/core.h>

#include <numeric>

#include "bf1/deck_equations.hpp"
#include "dis/point_weights.hpp"
#include "evolution/solver.hpp"

namespace partonflow::detail {
namespace {

constexpr double kAccuracy = 1e-6;
/// Above this, results fall to zero so steeply that only their absolute accuracy is kept.
constexpr double kLargestJudgedX = 0.99;

/// The output columns at every x node.
Buffer outputs_at(const DeckEquations& equations, const TableData& table, double q2) {
  const Layout& layout = *table.layout;
  Buffer columns = table.columns_at(layout.position_of(std::sqrt(q2)));
  if (equations.coefficients.terms.empty()) return columns;
  Buffer corrections(columns.size());
  GridSystem(equations.coefficients, layout.grids->main()).apply(columns.data(), corrections.data());
  const double a = equations.a(q2);
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] += a * corrections[i];
  return columns;
}

std::vector<double> row_at(const Layout& layout, const Buffer& columns, double x) {
  const Buffer weights = interpolation_row(layout, x);
  std::vector<double> row;
  for (Index c = 0; c < layout.checked; ++c) {
    row.push_back(std::inner_product(weights.begin(), weights.end(), &columns[c * weights.size()], 0.0));
  }
  return row;
}

}  // namespace

DeckSolution solve_spectrally(const DeckEquations& equations, const std::function<void()>& checkpoint) {
  const Deck& deck = equations.deck;
  const std::vector<double> x = deck.runs_in_x() ? equations.row_x() : std::vector{deck.xx};
  const std::vector<double> q2 = deck.runs_in_x() ? std::vector{deck.q2} : equations.row_q2();
  // Coefficient functions magnify the roughness of an error.
  Demand demand{equations.coefficients.terms.empty() ? kAccuracy : kAccuracy / 10, 0};
  for (const double scale : q2) {
    for (const double place : x) {
      demand.points.push_back({place < 1 ? std::min(place, kLargestJudgedX) : 1, std::sqrt(scale)});
      if (place < 1) demand.x_max = std::max(demand.x_max, demand.points.back().x);
    }
  }
  const double x_min = std::min(x.front(), 0.1);
  demand.x_max = std::max(demand.x_max, x_min);
  const Model& model = equations.model;
  const Route route = plan_route(model.theory, model.coupling, std::sqrt(deck.q02), deck.nf,
                                 {std::sqrt(q2.front()), std::sqrt(q2.back())}, demand.accuracy);
  GridCache cache;
  const auto table =
      solve({model, route, demand, x_min, deck.iread == 2, checkpoint}, equations.source, cache);

  DeckSolution solution{{}, table->warnings};
  if (deck.iread == 2 && table->accuracy > 1e-4) {
    solution.warnings.push_back(
        fmt::format("the accuracy reached is {:.1e}; more rows and digits in the data files would improve it",
                    table->accuracy));
  }
  for (const double scale : q2) {
    const Buffer columns = outputs_at(equations, *table, scale);
    for (const double place : x) solution.rows.push_back(row_at(*table->layout, columns, place));
  }
  return solution;
}

}  // namespace partonflow::detail
