#include "observables/massive_rows.hpp"

#include "qcd/matching_terms.hpp"
#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline observables {
namespace {

constexpr Kernel kPlusDistribution{nullptr, {1}};
constexpr Kernel kPlusLogarithm{nullptr, {0, 1}};

/// F2, FL and xF3, in the order in which the massive formulas give them.
int place_of(const Part& part) { return static_cast<int>(part.function); }

/// The pole mass lies above m(m) by 4 CF a in ln m^2, so each order gains that times the slope of the one
/// before.
template <class AddAt>
void add_change_of_mass(double xi, const AddAt& add_at) {
  constexpr double kStep = 2e-3;
  for (const double step : {kStep, -kStep}) add_at(xi * std::exp(-step), 4 * kCF / (2 * step));
}

/// The kernels that LimitRows needs for every point.
struct LimitKernels {
  explicit LimitKernels(MassScheme scheme) {
    const MatchingLogarithms logs(entry_of(Kind::unpolarised));
    first = logs.first.hg;
    second = {unpolarised::matching(scheme).front(), logs.second, logs.second_squared};
    // The matching starts from the gluon below the threshold, which is larger by a L / 3.
    second[2].hg = second[2].hg + 1.0 / 3 * first;
    for (const Function function : {Function::f2, Function::fl, Function::xf3}) {
      per_flavour.push_back(unpolarised::coefficients(function, 2, 1).plus -
                            unpolarised::coefficients(function, 2, 0).plus);
    }
  }

  KernelSum first;
  std::array<Matching, 3> second;  ///< By the power of L.
  std::vector<KernelSum> per_flavour;
};

}  // namespace

KernelSum LimitRows::kernels(const HeavyQuarks& heavy) {
  if (heavy.loops < 3) return {};
  KernelSum all;
  for (const Matching& term : LimitKernels(heavy.mass_scheme).second)
    all = all + term.light + term.hq + term.hg;
  return all;
}

LimitRows::LimitRows(const HeavyQuarks& heavy, const MasslessRows& massless, std::span<const Part> parts,
                     const RowAlgebra& algebra) {
  static const std::array kKernels = {LimitKernels(MassScheme::pole), LimitKernels(MassScheme::msbar)};
  const LimitKernels& kernels = kKernels[static_cast<int>(heavy.mass_scheme)];
  if (heavy.loops < 2) return;
  const Row& even = massless.even[0].plus;
  const Row& odd = massless.odd[0].plus;
  first_order_ = {algebra.through(even, kernels.first), algebra.through(odd, kernels.first)};
  if (heavy.loops < 3) return;
  for (std::size_t power = 0; power < kernels.second.size(); ++power) {
    const Matching& term = kernels.second[power];
    second_order_[power] = {algebra.through(even, term.hq), algebra.through(even, term.hg)};
    light_quark_[power] = {algebra.through(even, term.light), algebra.through(odd, term.light)};
  }
  add_to(second_order_[1].gluon, 1, algebra.through(massless.even[1].plus, kernels.first));
  // The coupling above the threshold is larger by a L / 3.
  add_to(light_quark_[1].even, 1.0 / 3, massless.even[1].plus);
  add_to(light_quark_[1].odd, 1.0 / 3, massless.odd[1].plus);
  const Row point = algebra.shifted(0);
  for (const Part& part : parts)
    algebra.add_part(light_quark_[0].of(part), part,
                     algebra.through(point, kernels.per_flavour[place_of(part)]));
}

SingletRows LimitRows::second_order(double log, double constant) const {
  SingletRows sum;
  const std::array factors = {constant, log, log * log};
  for (std::size_t power = 0; power < factors.size(); ++power) sum.add(factors[power], second_order_[power]);
  return sum;
}

ByParity LimitRows::light_quark(double log, double constant) const {
  ByParity sum;
  const std::array factors = {constant, log, log * log};
  for (std::size_t power = 0; power < factors.size(); ++power) {
    add_to(sum.even, factors[power], light_quark_[power].even);
    add_to(sum.odd, factors[power], light_quark_[power].odd);
  }
  return sum;
}

MassiveRows::MassiveRows(const HeavyQuarks& heavy, const HeavyQuark& quark, double q)
    : xi_(sq(q / quark.mass)), loops_(heavy.loops), scheme_(heavy.mass_scheme) {
  if (loops_ < 3) return;
  from_light_quark_ = tabulated(massive::pair_from_light_quark(xi_));
  // Adler's sum rule has no correction, so the virtual pair cancels the first moment of the real one.
  virtual_pair_ = -moments_of(from_light_quark_, 1).front();
}

const CutKernels& MassiveRows::pair_at(double xi, double axial, bool with_second_order) const {
  const auto [known, is_new] = pairs_.try_emplace({xi, axial});
  if (is_new) known->second = tabulated(massive::pair_production(xi, axial, with_second_order));
  return known->second;
}

MassiveRows::Neutral MassiveRows::neutral(double axial, std::span<const Part> parts,
                                          const RowAlgebra& algebra) const {
  if (loops_ < 2) return {};
  const auto summed = [&](const std::vector<Row>& rows, Index place) {
    Row sum;
    for (const Part& part : parts) {
      if (!part.is_odd()) algebra.add_part(sum, part, rows[place_of(part) * massive::kPairKernels + place]);
    }
    return sum;
  };
  const auto first_order_at = [&](double xi) {
    return summed(algebra.convolved(pair_at(xi, axial, false)), massive::kFirstOrder);
  };
  if (loops_ < 3) return {first_order_at(xi_)};

  const double xi = std::min(xi_, massive::kLargestXi);
  const std::vector<Row> rows = algebra.convolved(pair_at(xi, axial, true));
  Neutral result{summed(rows, massive::kFirstOrder),
                 {summed(rows, massive::kSinglet), summed(rows, massive::kGluon)}};
  // The errors of F2 and FL must not cancel in a cross section.
  for (Part part : parts) {
    part.factor = std::abs(part.factor);
    for (Summand& integral : part.integrals) integral.factor = std::abs(integral.factor);
    if (!part.is_odd())
      algebra.add_part(result.error.gluon, part,
                       rows[place_of(part) * massive::kPairKernels + massive::kGluonError]);
  }
  add_to(result.error.singlet, massive::kSingletOverGluonError, result.error.gluon);

  // From mu = m to mu = Q. The light flavours cancel between b0 and the gluon's splitting.
  static const Splitting p = unpolarised::splitting_lo(0);
  result.second_order.add(
      -std::log(xi), {algebra.through(result.first_order, p.gq), algebra.through(result.first_order, p.gg)});
  add_to(result.second_order.gluon, beta_function(0, 1).b0 * std::log(xi), result.first_order);
  if (scheme_ == MassScheme::msbar) {
    add_change_of_mass(
        xi, [&](double at, double factor) { add_to(result.second_order.gluon, factor, first_order_at(at)); });
  }
  if (xi < xi_) result.first_order = first_order_at(xi_);
  return result;
}

MassiveRows::Scattering MassiveRows::charged(std::span<const Part> parts, const RowAlgebra& algebra) const {
  return scattering(massive::single_production, parts, algebra);
}

MassiveRows::Scattering MassiveRows::neutral_on_own(double axial, std::span<const Part> parts,
                                                    const RowAlgebra& algebra) const {
  return scattering([axial](double xi) { return massive::heavy_to_heavy(xi, axial); }, parts, algebra);
}

MassiveRows::Scattering MassiveRows::charged_on_own(std::span<const Part> parts,
                                                    const RowAlgebra& algebra) const {
  return scattering(massive::heavy_to_light, parts, algebra);
}

MassiveRows::Scattering MassiveRows::scattering(
    const std::function<massive::QuarkScattering(double xi)>& formulas, std::span<const Part> parts,
    const RowAlgebra& algebra) const {
  Scattering result;
  const auto add_lowest = [&](int order, double xi, double factor) {
    const massive::QuarkScattering at = formulas(xi);
    const Row point = algebra.shifted(at.regular.shift);
    for (const Part& part : parts) {
      Row row;
      add_to(row, factor * at.lowest[place_of(part)], point);
      algebra.add_part(result.quark[order].of(part), part, row);
    }
  };
  add_lowest(0, xi_, 1);
  if (loops_ < 2) return result;
  const massive::QuarkScattering single = formulas(xi_);
  const Row point = algebra.shifted(single.regular.shift);
  Row plus;
  add_to(plus, single.plus[0], algebra.through(point, sum_of(kPlusDistribution)));
  add_to(plus, single.plus[1], algebra.through(point, sum_of(kPlusLogarithm)));
  std::vector<Row> rows = algebra.convolved(single.regular);
  for (const Part& part : parts) {
    const int place = place_of(part);
    add_to(rows[place], single.lowest[place], plus);
    add_to(rows[place], single.delta[place], point);
    algebra.add_part(result.quark[1].of(part), part, rows[place]);
    if (single.regular.count > 3) algebra.add_part(result.gluon.of(part), part, rows[3 + place]);
  }
  if (scheme_ == MassScheme::msbar)
    add_change_of_mass(xi_, [&](double at, double factor) { add_lowest(1, at, factor); });
  return result;
}

ByParity MassiveRows::light_quark(std::span<const Part> parts, const RowAlgebra& algebra) const {
  std::vector<Row> rows = algebra.convolved(from_light_quark_);
  const Row point = algebra.shifted(0);
  ByParity result;
  for (const Part& part : parts) {
    Row& row = rows[place_of(part)];
    if (part.function != Function::fl) add_to(row, virtual_pair_, point);
    algebra.add_part(result.of(part), part, row);
  }
  return result;
}

}  // namespace partonflow::detail::inline observables
