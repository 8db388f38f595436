#include "evolution/flavour_problem.hpp"
#include "evolution/held_grid.hpp"
#include "partonflow/errors.hpp"
#include "qcd/kinds.hpp"

namespace partonflow {

PredictionMatrix prediction_matrix(const Evolver& evolver, const Input& example, const Predictor& predictor) {
  using namespace detail;
  const Theory& theory = evolver.theory();
  if (theory.recombination)
    throw InputError("nonlinear evolution has no matrix; take derivatives at one input",
                     "theory.recombination");
  if (!predictor.is_linear())
    throw InputError("R is not linear in the input, and so has no matrix; take those of FL and xF1");
  const Table table = evolver.evolve(example);
  require_no_given_columns(given_columns(theory, example));
  const HeldGrid grid(evolver, table);
  const Layout& layout = *table.data().layout;
  const std::span<const double> x = layout.grids->sample_points(false).first(layout.grid().size() - 1);
  const std::size_t flavours = layout.checked;
  const std::size_t row = x.size() * flavours;
  PredictionMatrix matrix{{x.begin(), x.end()}, std::vector<double>(predictor.values(table).size() * row)};
  // Each column is the derivative along one flavour at one node. A held grid samples those nodes alone, in
  // order.
  for (std::size_t node = 0; node < x.size(); ++node) {
    std::vector<Variation> units;
    for (const Flavour f : kFlavours) {
      const double size = f == Flavour::g && !entry_of(theory.kind).has_gluon ? 0 : 1;
      units.push_back(
          {[=](std::span<const double>, std::span<Partons> xf) { xf[node][f] = size; }, {}, theory, theory});
    }
    if (theory.qed)
      units.push_back(
          {{}, {}, theory, theory, 1, [=](std::span<const double>, std::span<double> xf) { xf[node] = 1; }});
    const std::vector<std::vector<double>> columns =
        Derivatives(std::make_shared<const DerivativeData>(grid.derivatives(theory, example, units)))
            .predictions(predictor);
    for (std::size_t f = 0; f < columns.size(); ++f) {
      for (std::size_t point = 0; point < columns[f].size(); ++point)
        matrix.values[point * row + node * flavours + f] = columns[f][point];
    }
  }
  return matrix;
}

}  // namespace partonflow
