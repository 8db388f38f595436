// Moments of structure functions, as those of the coefficient functions times those of the distributions.
#include <fmt/core.h>

#include <algorithm>

#include "observables/own_quarks.hpp"
#include "observables/point_weights.hpp"

namespace partonflow {
namespace detail::inline observables {
namespace {

struct MomentWeights {
  Partons value;
  Partons error;    ///< Of the approximations to massive coefficient functions.
  Partons at_nnlo;  ///< The part of `value` that comes from the parametrised coefficient functions.
};

/// Sum rules fix first moments exactly, but the parametrisations keep them only to a share of their own part.
double error_of_first_moment(const MomentWeights& weights, double moment) {
  constexpr double kShare = 1e-3;
  const auto size = [](const Partons& of) {
    const auto [least, most] = std::ranges::minmax(of.values);
    return std::max(-least, most);
  };
  return size(weights.value) == 0 ? 0
                                  : kShare * size(weights.at_nnlo) / size(weights.value) * std::abs(moment);
}

MomentWeights moment_weights(const Table& table, std::string_view name, double n, double q,
                             const DisSettings& settings, int heaviest_own = 0) {
  validate(settings);
  const Observable observable = observable_named(name, table.theory(), settings);
  require_proton(table.data(), settings);
  if (settings.target_mass)
    throw InputError("moments have no target-mass corrections; leave target_mass out",
                     "structure_functions.target_mass");
  const std::vector<Part> parts = parts_of(observable.quantity);
  // The others have singlet coefficient functions that go as 1 / x.
  const bool has_first = observable.quantity == Quantity::xg1 || observable.quantity == Quantity::xf3 ||
                         observable.quantity == Quantity::ee_asymmetric;
  if (const int least = has_first ? 1 : 2; !(n >= least))
    throw RangeError(fmt::format("the moment n is {}; for {} it must be at least {}", n, name, least));
  const RowAlgebra algebra{1, [n](double shift) { return Row(1, std::exp((1 - n) * shift)); },
                           [n](const Row& row, const KernelSum& kernel) {
                             return Row(1, row[0] == 0 ? 0 : row[0] * moment_of(kernel, n));
                           },
                           [n](const CutKernels& kernels) {
                             std::vector<Row> rows;
                             for (const double moment : moments_of(kernels, n)) rows.emplace_back(1, moment);
                             return rows;
                           }};
  const ScaleWeights at_scale(*table.data().layout, settings, q, heaviest_own);
  const FlavourWeights weights = at_scale.of(observable, parts, algebra);
  const std::vector<double>& factors = at_scale.theory().factors;
  MomentWeights result;
  std::ranges::copy(summed_orders(weights.orders, factors), result.value.values.begin());
  std::ranges::transform(weights.error, result.error.values.begin(),
                         [&](double w) { return factors.back() * w; });
  if (factors.size() > 2) {
    std::ranges::transform(weights.orders[2], result.at_nnlo.values.begin(),
                           [&](double w) { return factors[2] * w; });
  }
  return result;
}

/// The weights for a proton less those for a neutron.
Partons isovector_of(const Partons& proton) {
  Partons weights;
  for (const auto& [up, down] : {std::pair{Flavour::u, Flavour::d}, {Flavour::ubar, Flavour::dbar}}) {
    weights[up] = proton[up] - proton[down];
    weights[down] = -weights[up];
  }
  return weights;
}

}  // namespace
}  // namespace detail::inline observables

Moment structure_function_moment(const Table& table, std::string_view observable, double n, double q,
                                 const DisSettings& settings) {
  const detail::MomentWeights weights = detail::moment_weights(table, observable, n, q, settings);
  const double mu_f = detail::factorisation_scale(q, settings);
  Moment moment = table.moment_with_error(weights.value, n, mu_f);
  if (n == 1) moment.error += detail::error_of_first_moment(weights, moment.value);
  if (weights.error != Partons{})
    moment.error += std::abs(table.moment_with_error(weights.error, n, mu_f).value);
  const detail::OwnQuarks own = detail::own_quarks(table.data(), {table.theory(), settings});
  if (own.heaviest == 0) return moment;
  const Moment of_own = detail::own_quark_moment(
      table.data(), own, detail::moment_weights(table, observable, n, q, settings, own.heaviest).value, n);
  moment.value += of_own.value;
  moment.error += of_own.error;
  return moment;
}

// The singlet cancels before anything is integrated, so its slow fall towards small x does no harm.
Moment bjorken_sum(const Table& table, double q, const DisSettings& settings) {
  if (!table.data().input.is_proton)
    throw InputError("the Bjorken sum needs the distributions of a proton", "input");
  DisSettings of_proton = settings;
  of_proton.target.reset();
  detail::MomentWeights weights = detail::moment_weights(table, "xg1", 1, q, of_proton);
  weights.value = detail::isovector_of(weights.value);
  weights.at_nnlo = detail::isovector_of(weights.at_nnlo);
  Moment sum = table.moment_with_error(weights.value, 1, detail::factorisation_scale(q, settings));
  sum.error += detail::error_of_first_moment(weights, sum.value);
  return sum;
}

}  // namespace partonflow
