#pragma once

#include <functional>
#include <span>
#include <vector>

#include "evolution/physics.hpp"
#include "observables/observable.hpp"

// A structure function is linear in the distributions at mu_f. This finds the factors.
namespace partonflow::detail {

/// A row turns a function of x into a number: by weights at the x nodes, or as the factor of one moment.
struct RowAlgebra {
  Index length = 1;
  /// The row that convolves with the kernel first.
  std::function<Buffer(const double* row, const KernelSum& kernel)> times;
};

struct FunctionRow {
  Function function = Function::f2;
  Buffer row;
};

/// The weights, as [flavour][place in the row], that give the sum of the rows times their functions.
Buffer flavour_weights(const Layout& layout, const DisSettings& settings, const Observable& observable,
                       double q, std::span<const FunctionRow> rows, const RowAlgebra& algebra);

/// The same for each power of the coupling. They depend on the theory only through its TheoryAtScale::Form.
std::vector<Buffer> weights_by_order(const Layout& layout, const DisSettings& settings,
                                     const Observable& observable, double q,
                                     std::span<const FunctionRow> rows, const RowAlgebra& algebra);

/// What a structure function at one Q needs of a table's theory.
struct TheoryAtScale {
  TheoryAtScale(const Layout& layout, const DisSettings& settings, double q);

  struct Form {
    Kind kind;
    int loops;
    int nf;
    double b0;
    bool operator==(const Form&) const = default;
  } form;
  std::vector<double> factors;  ///< Of each order.
};

inline double factorisation_scale(double q, const DisSettings& settings) {
  return q * std::sqrt(settings.mu_f2_over_q2);
}

inline void add_to(Buffer& sum, double factor, const Buffer& part) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * part[i];
}

}  // namespace partonflow::detail
