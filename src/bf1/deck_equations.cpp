#include "bf1/deck_equations.hpp"

#include <algorithm>

#include "qcd/kinds.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline bf1 {
namespace {

Coefficients nlo_coefficients(const Deck& deck) {
  Coefficients c = unpolarised::coefficients(deck.itype == 3 ? Function::xf3 : Function::f2, 1, deck.nf);
  if (deck.itype == 1) {
    const Coefficients longitudinal = unpolarised::coefficients(Function::fl, 1, deck.nf);
    c.plus = c.plus - longitudinal.plus;
    c.gluon = c.gluon - longitudinal.gluon;
  }
  return c;
}

std::vector<Splitting> kernels_of(const Deck& deck, GluonKernel gluon_kernel) {
  std::vector<Splitting> orders =
      entry_of(Kind::unpolarised).splitting_up_to(static_cast<Order>(deck.iorder - 1), deck.nf);
  if (deck.iorder == 1) return orders;
  if (gluon_kernel == GluonKernel::printed_1995) orders[1] = unpolarised::splitting_nlo_1995(deck.nf);
  if (deck.is_structure_function() && deck.istep == 1) {
    const Coefficients c = nlo_coefficients(deck);
    const Splitting correction = one_step_correction(c.plus, c.gluon, deck.nf);
    for (const auto kernel : {&Splitting::plus, &Splitting::minus, &Splitting::qq, &Splitting::qg,
                              &Splitting::gq, &Splitting::gg}) {
      orders[1].*kernel = orders[1].*kernel + correction.*kernel;
    }
  }
  return orders;
}

/// After the output columns the table has the twin's gluon and singlet, then the higher-twist gluon.
Stage stage_of(const Deck& deck, const Model& model, const std::vector<Splitting>& orders) {
  const Physics& physics = physics_of(model);
  Stage stage{.evolving = model.columns};
  BasisChange basis(model.columns);
  if (!deck.is_singlet()) {
    stage.systems = {
        non_singlet_system(physics, orders, deck.imorp == 1 ? &Splitting::minus : &Splitting::plus, {})};
    basis.keep(0, 0);
    stage.set_basis(basis);
    return stage;
  }
  const SingletUnknowns state(physics);
  const Index gluon = model.checked - 1;
  const Index singlet = gluon - 1;
  stage.systems = {singlet_system(physics, orders, deck.nf)};
  basis.keep(state.gluon.first, gluon);
  basis.keep(state.singlet.first, singlet);
  if (physics.medium.has_twin) {
    basis.keep(state.gluon[1].first, model.checked);
    basis.keep(state.singlet[1].first, model.checked + 1);
  }
  if (deck.recombines()) basis.keep(state.higher_twist.first, model.columns - 1);
  if (deck.has_flavour()) {
    const Index difference = model.columns - 1;
    stage.systems.push_back(non_singlet_system(physics, orders, &Splitting::plus, {difference}));
    basis.keep(difference, 0);
    basis.to_state[difference][singlet] = -1.0 / deck.nf;
    basis.to_table[0][state.singlet.first] = 1.0 / deck.nf;
  }
  stage.set_basis(basis);
  return stage;
}

// Miyama and Kumano (2.10) and (2.11).
System coefficient_system(const Deck& deck, const Model& model) {
  System system{0, model.checked};
  if (!deck.is_structure_function() || deck.istep == 1 || deck.iorder == 1) return system;
  const Coefficients c = nlo_coefficients(deck);
  const Weight a;
  const Unknown quarks{0, std::max<Index>(model.checked - 1, 1)};
  const Unknown singlet = quarks[quarks.count - 1];
  const Unknown gluon = quarks.then(1);
  add(system, d(quarks) += a * c.plus * quarks);
  if (deck.is_singlet()) add(system, d(singlet) += a * (deck.nf * c.gluon) * gluon);
  if (deck.has_flavour()) add(system, d(quarks[0]) += a * c.gluon * gluon);
  return system;
}

Source source_of(const Deck& deck, const DeckInput& input, Index columns,
                 const std::vector<double>& output_factors) {
  std::vector<double> factors(output_factors.size(), 1.0);
  for (std::size_t c = 0; deck.istep == 1 && c < factors.size(); ++c) factors[c] /= output_factors[c];
  return [deck, input, columns, factors](std::span<const double> x, double* out) {
    const auto scaled = [&](const DeckColumns& distributions, double at) {
      std::vector<double> values = distributions(std::max(at, deck.x_min()));
      std::ranges::transform(values, factors, values.begin(), std::multiplies{});
      return values;
    };
    for (const double at : x) {
      std::vector<double> values = scaled(input.subject, at);
      double gluon = values.back();
      if (input.nucleon) {
        const std::vector<double> twin = scaled(input.nucleon, at);
        gluon = twin.back();
        values.insert(values.end(), {gluon, twin[twin.size() - 2]});
      }
      if (deck.recombines()) values.push_back(deck.dkht * gluon * gluon);  // (2.20)
      out = std::copy_n(values.begin(), columns, out);
    }
  };
}

Source errors_of(const Deck& deck, const DeckInput& input, Index columns,
                 const std::vector<double>& output_factors) {
  if (input.files.empty()) return {};
  const DeckInput errors{input.files.front().function(true),
                         input.nucleon ? input.files.back().function(true) : DeckColumns()};
  return [of_values = source_of(deck, input, columns, output_factors),
          of_errors = source_of(deck, errors, columns, output_factors), recombines = deck.recombines(),
          columns](std::span<const double> x, double* out) {
    of_errors(x, out);
    if (!recombines) return;
    // The last column holds k e^2 now, and the error of k G^2 is 2 k G e.
    std::vector<double> values(x.size() * columns);
    of_values(x, values.data());
    for (std::size_t i = columns - 1; i < values.size(); i += columns)
      out[i] = 2 * std::sqrt(out[i] * values[i]);
  };
}

}  // namespace

// The matrix E of (B.11) is the commutator of the coefficient functions with the LO kernels.
Splitting one_step_correction(const KernelSum& quark, const KernelSum& gluon, int nf) {
  const Splitting p = unpolarised::splitting_lo(nf);
  const double b0 = beta_function(nf, 1).b0;
  const KernelSum all_gluon = nf * gluon;
  const KernelSum non_singlet = -b0 * quark;
  return {.plus = non_singlet,
          .minus = non_singlet,
          .valence = non_singlet,
          .qq = non_singlet + all_gluon * p.gq,
          .qg = -b0 * all_gluon + p.qg * quark + all_gluon * (p.gg - p.qq),
          .gq = -1 * (p.gq * quark),
          .gg = -1 * (all_gluon * p.gq)};
}

DeckEquations deck_equations(const Deck& deck, const DeckInput& input, GluonKernel gluon_kernel) {
  Theory theory{static_cast<Order>(deck.iorder - 1), Lambda{deck.dlam}, FixedFlavours{deck.nf}, 1,
                Solution::expanded};
  if (deck.recombines()) theory.recombination = {deck.rfm, deck.dkht};
  const Medium medium{deck.na, deck.is_nucleus() && deck.recombines()};
  const Index outputs = deck.output_columns();
  Model model{std::make_shared<const Physics>(theory, medium),
              outputs + (medium.has_twin ? 2 : 0) + (deck.recombines() ? 1 : 0), outputs, !deck.recombines()};
  std::vector<Stage> stages(deck.nf + 1);
  stages.back() = stage_of(deck, model, kernels_of(deck, gluon_kernel));
  model.stages = std::make_shared<const Stages>(std::move(stages));
  std::vector<double> factors(outputs, deck.itype == 1 ? 0.5 : 1.0);
  if (deck.is_singlet()) factors.back() = 1;
  return {
      deck,    model,       source_of(deck, input, model.columns, factors), coefficient_system(deck, model),
      factors, input.files, errors_of(deck, input, model.columns, factors)};
}

double DeckEquations::t(double q2) const {
  return -std::log(a(q2) / a(deck.q02)) / beta_function(deck.nf, 1).b0;
}

double DeckEquations::q2_at(double share) const {
  if (share <= 0 || share >= 1) return share <= 0 ? deck.q02 : deck.q2;
  const double wanted = a(deck.q02) * std::pow(a(deck.q2) / a(deck.q02), share);
  double low = std::log(std::min(deck.q02, deck.q2));
  double high = std::log(std::max(deck.q02, deck.q2));
  for (int i = 0; i < 60; ++i)
    (physics_of(model).coupling.a((low + high) / 2, deck.nf) > wanted ? low : high) = (low + high) / 2;
  return std::clamp(std::exp(low), std::min(deck.q02, deck.q2), std::max(deck.q02, deck.q2));
}

std::vector<double> DeckEquations::row_x() const {
  std::vector<double> x;
  for (int k = deck.nstep; k >= 0; --k) x.push_back(std::pow(10.0, 1.0 * deck.nxmin * k / deck.nstep));
  return x;
}

std::vector<double> DeckEquations::row_q2() const {
  std::vector<double> q2;
  for (int k = 0; k <= deck.nstep; ++k) q2.push_back(q2_at(1.0 * k / deck.nstep));
  std::ranges::sort(q2);
  return q2;
}

}  // namespace partonflow::detail::inline bf1
