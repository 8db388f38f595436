#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "numerics/cut_kernels.hpp"
#include "qcd/kinds.hpp"

namespace partonflow::detail::inline observables {

/// Turns a function of x into a number: by weights at the x nodes, or as the factor of one moment. An empty
/// row is zero.
using Row = std::vector<double>;

void add_to(Row& sum, double factor, const Row& part);

/// One structure function's share in an observable.
struct Part {
  Function function = Function::f2;
  double factor = 1;
  KernelSum integrals = {};  ///< The target-mass corrections add its convolutions with these.

  /// True for those that take Couplings::odd.
  bool is_odd() const { return function == Function::xf3 || function == Function::ee_asymmetric; }
};

/// The rows of one point or one moment.
struct RowAlgebra {
  Index length = 1;
  /// The row that reads a function at x exp(shift).
  std::function<Row(double shift)> shifted;
  /// The row that convolves with the kernel first.
  std::function<Row(const Row& row, const KernelSum& kernel)> times;
  std::function<std::vector<Row>(const CutKernels&)> convolved;

  Row through(const Row& row, const KernelSum& kernel) const;
  /// Adds the part's share of what a row gives.
  void add_part(Row& sum, const Part& part, const Row& row) const;
};

/// As Coefficients.
struct CoefficientRows {
  Row plus;
  Row minus;
  Row singlet;
  Row gluon;
  Row valence;
  Row two_lines_quark;
  Row two_lines_gluon;
};

/// The massless coefficient functions for one number of flavours, each looked up once. For one thread.
class CoefficientList {
 public:
  CoefficientList(Kind kind, int nf) : kind_(entry_of(kind)), nf_(nf) {}
  const Coefficients& at(Function function, int order) const;

 private:
  const KindEntry& kind_;
  int nf_;
  mutable std::map<std::pair<Function, int>, Coefficients> known_;
};

/// The massless coefficient functions, summed over an observable's parts, by order.
struct MasslessRows {
  MasslessRows(const CoefficientList& coefficients, int loops, std::span<const Part> parts,
               const RowAlgebra& algebra);

  std::vector<CoefficientRows> even;
  std::vector<CoefficientRows> odd;
};

}  // namespace partonflow::detail::inline observables
