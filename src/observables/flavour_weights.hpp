#pragma once

#include "evolution/physics.hpp"
#include "observables/mass_terms.hpp"

// A structure function is linear in the distributions at mu_f. This finds the factors.
namespace partonflow::detail::inline observables {

/// What a structure function at one Q needs of a table's theory.
struct TheoryAtScale {
  TheoryAtScale(const Layout& layout, const DisSettings& settings, double q);

  /// The weights depend on the theory only through this.
  struct Form {
    Kind kind;
    int loops;
    int nf;
    std::array<double, 2> beta;
    HeavyQuarks heavy;
    bool operator==(const Form&) const = default;
  } form;
  std::vector<double> factors;  ///< Of each order.
};

/// Each is [flavour][place in the row].
struct FlavourWeights {
  std::vector<Row> orders;  ///< For each power of the coupling.
  /// A bound on the error of the last, where that holds approximations to massive coefficient functions.
  Row error;
};

/// Makes the weights of any number of points at one Q, on one thread.
class ScaleWeights {
 public:
  /// Keeps a reference to the settings. With an OwnQuarks::heaviest, the weights are for those quarks, and
  /// not for the distributions at mu_f.
  ScaleWeights(const Layout& layout, const DisSettings& settings, double q, int heaviest_own = 0);
  ScaleWeights(const ScaleWeights&) = delete;
  ScaleWeights& operator=(const ScaleWeights&) = delete;

  const TheoryAtScale& theory() const { return theory_; }
  FlavourWeights of(const Observable& observable, std::span<const Part> parts,
                    const RowAlgebra& algebra) const;

 private:
  const DisSettings& settings_;
  double q_;
  int heaviest_own_;
  TheoryAtScale theory_;
  CoefficientList coefficients_;
  MassTerms mass_terms_;
};

/// The sum of the orders with their factors.
Row summed_orders(std::span<const Row> orders, std::span<const double> factors);

inline double factorisation_scale(double q, const DisSettings& settings) {
  return q * std::sqrt(settings.mu_f2_over_q2);
}

}  // namespace partonflow::detail::inline observables
