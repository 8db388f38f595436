// A deck on the main solver.

#include <numeric>

#include "bf1/deck_equations.hpp"
#include "evolution/default_accuracy.hpp"
#include "evolution/route_plan.hpp"
#include "evolution/validity.hpp"
#include "observables/point_weights.hpp"
#include "solver/solver.hpp"

namespace partonflow::detail::inline bf1 {
namespace {

/// Above this, results fall to zero so steeply that only their absolute accuracy is kept.
constexpr double kLargestJudgedX = 0.99;
constexpr double kLargestJudgedXOfFiles = 0.9;  ///< They have a fixed number of decimals.

/// As for a table in a card, but the aim stays that of the built-in inputs.
void allow_for_files(Problem& problem, const DeckEquations& equations) {
  const DeckFile& file = equations.files.front();
  problem.goal = unasked_goal(kDefaultAccuracy);
  problem.knots = {equations.errors, file.columns->breaks(),
                   [file](const Spoilage& spoilage) { return file.columns->advice(file.path, spoilage); }};
}

/// The output columns at every x node.
Buffer outputs_at(const DeckEquations& equations, const TableData& table, double q2) {
  const Layout& layout = *table.layout;
  Buffer columns = table.columns_at(position_of(layout, std::sqrt(q2)));
  if (equations.coefficients.terms.empty()) return columns;
  Buffer corrections(columns.size());
  GridSystem(equations.coefficients, layout.grids->main()).apply(columns.data(), corrections.data());
  const double a = equations.a(q2);
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] += a * corrections[i];
  return columns;
}

std::vector<double> row_at(const Layout& layout, const Buffer& columns, double x) {
  const Row weights = interpolation_row(layout, x);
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
  Problem problem{equations.model,          {}, exact_goal(), std::min(x.front(), 0.1),
                  std::min(x.front(), 0.1), {}, checkpoint};
  for (const double scale : q2) {
    for (const double place : x) {
      problem.points.push_back(
          {place < 1 ? std::min(place, equations.files.empty() ? kLargestJudgedX : kLargestJudgedXOfFiles)
                     : 1,
           std::sqrt(scale)});
      if (place < 1) problem.x_max = std::max(problem.x_max, problem.points.back().x);
    }
  }
  if (!equations.coefficients.terms.empty()) problem.margin = kGainForObservables;
  if (!equations.files.empty()) allow_for_files(problem, equations);
  problem.route =
      plan_route(physics_of(problem.model), std::sqrt(deck.q02), deck.nf,
                 {std::sqrt(q2.front()), std::sqrt(q2.back())}, problem.goal.aim / problem.margin);
  if (equations.stage().systems.front().squared)
    problem.review = std::bind_front(validity_notices, problem.model.checked - 1);
  GridCache cache;
  const auto table = solve(problem, equations.source, cache);

  DeckSolution solution{{}, table->notices.texts()};
  for (const double scale : q2) {
    const Buffer columns = outputs_at(equations, *table, scale);
    for (const double place : x) solution.rows.push_back(row_at(*table->layout, columns, place));
  }
  return solution;
}

}  // namespace partonflow::detail::inline bf1
