#include "solver/model.hpp"

#include "partonflow/flavour.hpp"
#include "qcd/unpolarised/matching.hpp"

namespace partonflow::detail {
namespace {

/// Where things stand in the state. Each entry is followed by that of the twin, if there is one.
struct StateColumns {
  int nf;
  Index copies;
  Index singlet_columns;

  Index singlet() const { return copies; }
  Index valence() const { return singlet_columns; }
  /// q +- qbar less its mean over the active flavours. The down quark's follows from the others'.
  Index plus(int quark) const { return valence() + (quark - 1) * copies; }
  Index minus(int quark) const { return plus(quark) + (nf - 1) * copies; }
  /// A heavier quark, then its antiquark.
  Index inactive(int quark) const { return minus(nf + 1) + 2 * (quark - nf - 1) * copies; }
};

void fill_maps(Stage& stage, BasisChange& basis, const StateColumns& at, Index copy) {
  const Index gluon = copy * kFlavourCount + index_of(Flavour::g);
  basis.keep(copy, gluon);
  for (int quark = at.nf + 1; quark <= 6; ++quark) {
    basis.keep(at.inactive(quark) + copy, gluon + quark);
    basis.keep(at.inactive(quark) + at.copies + copy, gluon - quark);
    stage.constant_columns.insert(stage.constant_columns.end(), {gluon + quark, gluon - quark});
  }
  for (int quark = 1; quark <= at.nf; ++quark) {
    for (const int sign : {1, -1}) {
      const Index table = gluon + static_cast<Index>(sign) * quark;
      const auto link = [&](Index plus, Index minus, double to_state, double to_table) {
        basis.to_state[plus + copy][table] = to_state;
        basis.to_state[minus + copy][table] = sign * to_state;
        basis.to_table[table][plus + copy] = to_table / 2;
        basis.to_table[table][minus + copy] = sign * to_table / 2;
      };
      link(at.singlet(), at.valence(), 1, 1.0 / at.nf);
      for (int other = 2; other <= at.nf; ++other) {
        const double same = other == quark ? 1 : 0;
        link(at.plus(other), at.minus(other), same - 1.0 / at.nf, quark == 1 ? -1 : same);
      }
    }
  }
}

System matching_system(const StateColumns& at, MassScheme scheme, Index columns) {
  const Matching matching = matching_nnlo(scheme);
  const Index gluon = 0;
  const Index heavy = at.inactive(at.nf + 1);
  System system{0,
                columns,
                {{{matching.gg}, gluon, gluon, at.copies},
                 {{matching.gq}, at.singlet(), gluon, at.copies},
                 {{matching.light}, at.singlet(), at.singlet(), at.copies},
                 {{matching.light}, at.valence(), at.valence(), heavy - at.valence()}}};
  for (const Index to : {heavy, heavy + at.copies}) {
    system.terms.push_back({{0.5 * matching.hg}, gluon, to, at.copies});
    system.terms.push_back({{0.5 * matching.hq}, at.singlet(), to, at.copies});
  }
  return system;
}

Stage flavour_stage(const Model& model, int nf, bool is_last) {
  const Theory& theory = model.theory;
  const std::vector<Splitting> orders = splitting_functions(nf, loops_of(theory.order));
  Stage stage;
  stage.systems.push_back(singlet_system(orders, theory, nf, model.medium));
  const StateColumns at{nf, model.medium.copies(), stage.systems.front().columns};
  const Index differences = (nf - 1) * at.copies;
  stage.systems.push_back(non_singlet_system(orders, &Splitting::valence, at.valence(), at.copies));
  stage.systems.push_back(non_singlet_system(orders, &Splitting::plus, at.plus(2), differences));
  stage.systems.push_back(non_singlet_system(orders, &Splitting::minus, at.minus(2), differences));
  stage.evolving = at.inactive(nf + 1);
  BasisChange basis(model.columns);
  for (Index copy = 0; copy < at.copies; ++copy) fill_maps(stage, basis, at, copy);
  if (has_higher_twist(theory)) basis.keep(2 * at.copies, model.columns - 1);
  stage.set_basis(basis);
  if (!is_last && theory.order == Order::NNLO) {
    stage.matching = matching_system(at, model.coupling.thresholds().scheme(), model.columns);
  }
  return stage;
}

}  // namespace

ColumnMap::ColumnMap(const Factors& factors, Index sources) {
  shares_.reserve(factors.size() * sources);
  for (const std::vector<double>& row : factors) {
    for (Index from = 0; from < sources; ++from) {
      if (row[from] != 0) shares_.push_back({from, row[from]});
    }
    row_ends_.push_back(std::ssize(shares_));
  }
}

void ColumnMap::apply(const double* in, double* out, Index length) const {
  std::array<const double*, kMostColumns> sources{};
  for (Index c = 0; c < std::ssize(row_ends_); ++c) sources[c] = in + c * length;
  Mixture m = mixture();
  m.sources = sources.data();
  m.chunks = length / kChunk;
  m.out = out;
  m.out_row = length;
  simd().mix(m);
}

void Stage::set_basis(const BasisChange& basis) {
  to_state = {basis.to_state, std::ssize(basis.to_state)};
  to_table = {basis.to_table, std::ssize(basis.to_table)};
  evolving_to_table = {basis.to_table, evolving};
}

KernelSum Model::kernels(int fewest, int most) const {
  KernelSum all;
  for (int nf = fewest; nf <= most; ++nf) {
    for (const System& system : stages[nf].systems) all = std::move(all) + system.kernels();
    if (stages[nf].matching) all = std::move(all) + stages[nf].matching->kernels();
  }
  return all;
}

Model flavour_model(const Theory& theory, const Medium& medium, int fewest, int most) {
  Model model{.theory = theory,
              .coupling = Coupling(theory),
              .medium = medium,
              .columns = medium.copies() * kFlavourCount + (has_higher_twist(theory) ? 1 : 0),
              .checked = kFlavourCount,
              .gluon = index_of(Flavour::g)};
  for (int nf = fewest; nf <= most; ++nf) model.stages[nf] = flavour_stage(model, nf, nf == most);
  return model;
}

}  // namespace partonflow::detail
