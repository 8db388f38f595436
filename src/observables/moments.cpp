// Moments of structure functions, as those of the coefficient functions times those of the distributions.
#include <fmt/core.h>

#include <algorithm>

#include "observables/point_weights.hpp"

namespace partonflow {
namespace detail {
namespace {

Partons moment_weights(const Table& table, std::string_view name, double n, double q,
                       const DisSettings& settings) {
  validate(settings);
  const Observable observable = observable_named(name, table.theory(), settings);
  require_proton(table.data(), settings);
  if (settings.target_mass)
    throw InputError("moments have no target-mass corrections; leave target_mass out",
                     "structure_functions.target_mass");
  std::vector<FunctionRow> rows;
  for (const Part& part : parts_of(observable.quantity))
    rows.push_back({part.function, Buffer(1, part.factor)});
  // The others have singlet coefficient functions that go as 1 / x.
  const bool has_first = observable.quantity == Quantity::xg1 || observable.quantity == Quantity::xf3 ||
                         observable.quantity == Quantity::ee_asymmetric;
  if (const int least = has_first ? 1 : 2; !(n >= least))
    throw RangeError(fmt::format("the moment n is {}; for {} it must be at least {}", n, name, least));
  const RowAlgebra algebra{1, [n](const double* row, const KernelSum& kernel) {
                             return Buffer(1, *row == 0 ? 0 : *row * moment_of(kernel, n));
                           }};
  Partons weights;
  std::ranges::copy(flavour_weights(*table.data().layout, settings, observable, q, rows, algebra),
                    weights.values.begin());
  return weights;
}

}  // namespace
}  // namespace detail

Moment structure_function_moment(const Table& table, std::string_view observable, double n, double q,
                                 const DisSettings& settings) {
  const Partons weights = detail::moment_weights(table, observable, n, q, settings);
  return table.moment_with_error(weights, n, detail::factorisation_scale(q, settings));
}

// The singlet cancels before anything is integrated, so its slow fall towards small x does no harm.
Moment bjorken_sum(const Table& table, double q, const DisSettings& settings) {
  if (!table.data().input.is_proton)
    throw InputError("the Bjorken sum needs the distributions of a proton", "input");
  DisSettings of_proton = settings;
  of_proton.target.reset();
  const Partons proton = detail::moment_weights(table, "xg1", 1, q, of_proton);
  Partons weights;
  for (const auto& [up, down] : {std::pair{Flavour::u, Flavour::d}, {Flavour::ubar, Flavour::dbar}}) {
    weights[up] = proton[up] - proton[down];
    weights[down] = -weights[up];
  }
  return table.moment_with_error(weights, 1, detail::factorisation_scale(q, settings));
}

}  // namespace partonflow
