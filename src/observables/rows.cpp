#include "observables/rows.hpp"

#include "qcd/notation.hpp"

namespace partonflow::detail::inline observables {

void add_to(Row& sum, double factor, const Row& part) {
  if (factor == 0) return;
  if (sum.empty()) sum.assign(part.size(), 0.0);
  for (std::size_t i = 0; i < part.size(); ++i) sum[i] += factor * part[i];
}

Row RowAlgebra::through(const Row& row, const KernelSum& kernel) const {
  if (row.empty() || kernel.empty()) return {};
  return kernel.size() == 1 && kernel.front() == Summand{1, &kIdentity} ? row : times(row, kernel);
}

void RowAlgebra::add_part(Row& sum, const Part& part, const Row& row) const {
  add_to(sum, part.factor, row);
  // One by one, since a matrix is kept for each sum, and these factors change from point to point.
  for (const Summand& integral : part.integrals)
    add_to(sum, integral.factor, through(row, sum_of(*integral.kernel)));
}

const Coefficients& CoefficientList::at(Function function, int order) const {
  const auto [known, is_new] = known_.try_emplace({function, order});
  if (is_new) known->second = kind_.coefficients(function, order, nf_);
  return known->second;
}

MasslessRows::MasslessRows(const CoefficientList& coefficients, int loops, std::span<const Part> parts,
                           const RowAlgebra& algebra)
    : even(loops), odd(loops) {
  const Row point = algebra.shifted(0);
  for (const Part& part : parts) {
    Row row;
    algebra.add_part(row, part, point);
    for (int order = 0; order < loops; ++order) {
      const Coefficients& c = coefficients.at(part.function, order);
      CoefficientRows& sums = (part.is_odd() ? odd : even)[order];
      const Row plus = algebra.through(row, c.plus);
      add_to(sums.plus, 1, plus);
      add_to(sums.minus, 1, c.minus == c.plus ? plus : algebra.through(row, c.minus));
      add_to(sums.singlet, 1, algebra.through(row, c.singlet));
      add_to(sums.gluon, 1, algebra.through(row, c.gluon));
      add_to(sums.valence, 1, algebra.through(row, c.valence));
      add_to(sums.two_lines_quark, 1, algebra.through(row, c.two_lines_quark));
      add_to(sums.two_lines_gluon, 1, algebra.through(row, c.two_lines_gluon));
    }
  }
}

}  // namespace partonflow::detail::inline observables
