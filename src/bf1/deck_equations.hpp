#pragma once

#include <vector>

#include "bf1/deck_input.hpp"
#include "evolution/equations.hpp"
#include "partonflow/bf1.hpp"
#include "solver/grid_pair.hpp"

namespace partonflow::detail::inline bf1 {

/// What a deck asks either solver to do.
struct DeckEquations {
  Deck deck;
  /// The table's first columns are those of the output.
  Model model;
  Source source;
  /// For two-step evolution: what is added to the table's columns, times alpha_s / 2 pi.
  System coefficients;
  /// Each output column is this times the table's: xF1 is carried as 2 xF1.
  std::vector<double> output_factors;
  std::vector<DeckFile> files;
  Source errors;  ///< Of the data files, if there are any.

  const Stage& stage() const { return model.stage(deck.nf); }
  double a(double q2) const { return physics_of(model).coupling.a(std::log(q2), deck.nf); }
  /// Miyama and Kumano's t (2.1), and the Q^2 at a share of the way from Q02 to Q2 in it.
  double t(double q2) const;
  double q2_at(double share) const;

  /// The x, or the Q^2, of the output's rows; rising.
  std::vector<double> row_x() const;
  std::vector<double> row_q2() const;
};

DeckEquations deck_equations(const Deck& deck, const DeckInput& input, GluonKernel gluon_kernel);

/// For each row of the output, its distributions.
struct DeckSolution {
  std::vector<std::vector<double>> rows;
  std::vector<std::string> warnings;
};

DeckSolution solve_spectrally(const DeckEquations& equations, const std::function<void()>& checkpoint);
DeckSolution solve_by_brute_force(const DeckEquations& equations, const std::function<void()>& checkpoint);

/// What one-step evolution adds to the NLO kernels, given the NLO coefficient functions of one flavour:
/// Miyama and Kumano (2.13) and (2.15).
Splitting one_step_correction(const KernelSum& quark, const KernelSum& gluon, int nf);

}  // namespace partonflow::detail::inline bf1
