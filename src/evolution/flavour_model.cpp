#include "evolution/flavour_model.hpp"

#include "evolution/equations.hpp"
#include "evolution/qed_stage.hpp"
#include "qcd/matching_terms.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// The state, in which the equations for nf flavours fall apart. Each entry has its columns for each copy or
/// level, but a twin has no q - qbar, since that never reaches its gluon.
struct StateColumns : SingletUnknowns {
  StateColumns(const Physics& physics, int flavours)
      : SingletUnknowns(physics),
        nf(flavours),
        copies(gluon.count),
        valence(higher_twist.then(levels_of(physics.theory))),
        plus(valence.then((nf - 1) * copies)),
        minus(plus.then((nf - 1) * valence.count)) {}

  /// The down quark has none, as its own follows from the others'.
  Unknown of_quark(Unknown all, int quark, Index copy) const { return all[copy * (nf - 1) + quark - 2]; }
  Unknown inactive(int quark) const { return {minus.end() + 2 * (quark - nf - 1) * copies, copies}; }
  Unknown inactive_minus(int quark) const { return inactive(quark).then(copies); }

  int nf;
  Index copies;
  Unknown valence;
  /// Each quark's q + qbar and q - qbar, less their means over the active flavours.
  Unknown plus;
  Unknown minus;
};

void fill_maps(Stage& stage, BasisChange& basis, const StateColumns& at, Index copy) {
  const Index gluon = copy * kFlavourCount + index_of(Flavour::g);
  basis.keep(at.gluon[copy].first, gluon);
  for (int quark = at.nf + 1; quark <= 6; ++quark) {
    link_inactive(stage, basis, at.inactive(quark)[copy].first, at.inactive_minus(quark)[copy].first,
                  gluon + quark, gluon - quark);
  }
  for (int quark = 1; quark <= at.nf; ++quark) {
    for (const int sign : {1, -1}) {
      const Index table = gluon + static_cast<Index>(sign) * quark;
      const auto link = [&](Unknown plus, Unknown minus, double to_state, double to_table) {
        basis.to_state[plus.first][table] = to_state;
        basis.to_table[table][plus.first] = to_table / 2;
        if (copy >= at.valence.count) return;
        basis.to_state[minus.first][table] = sign * to_state;
        basis.to_table[table][minus.first] = sign * to_table / 2;
      };
      link(at.singlet[copy], at.valence[copy], 1, 1.0 / at.nf);
      for (int other = 2; other <= at.nf; ++other) {
        const double same = other == quark ? 1 : 0;
        link(at.of_quark(at.plus, other, copy), at.of_quark(at.minus, other, copy), same - 1.0 / at.nf,
             quark == 1 ? -1 : same);
      }
    }
  }
}

std::pair<Stage, MatchedColumns> qcd_stage(const Physics& physics, const std::vector<Splitting>& orders,
                                           int nf) {
  const StateColumns at(physics, nf);
  const FlavourColumns columns(physics.theory, physics.medium);
  Stage stage{.systems = {singlet_system(physics, orders, nf),
                          non_singlet_system(physics, orders, &Splitting::valence, at.valence),
                          non_singlet_system(physics, orders, &Splitting::plus, at.plus),
                          non_singlet_system(physics, orders, &Splitting::minus, at.minus)},
              .evolving = at.minus.end()};
  BasisChange basis(columns.count);
  for (Index copy = 0; copy < at.copies; ++copy) fill_maps(stage, basis, at, copy);
  if (has_higher_twist(physics.theory)) basis.keep(at.higher_twist.first, columns.higher_twist());
  stage.set_basis(basis);
  return {std::move(stage), MatchedColumns{at.gluon,
                                           at.singlet,
                                           at.valence,
                                           {at.plus},
                                           {at.minus},
                                           at.inactive(nf + 1),
                                           at.inactive_minus(nf + 1)}};
}

Stage flavour_stage(const Physics& physics, int nf, bool is_last) {
  const Theory& theory = physics.theory;
  const std::vector<Splitting> orders = entry_of(theory.kind).splitting_up_to(theory.order, nf, theory.n3lo);
  auto [stage, matched] = (theory.qed ? qed_stage : qcd_stage)(physics, orders, nf);
  if (!is_last && !physics.matching.empty())
    stage.matching =
        matching_system(matching_terms(theory, nf), matched, FlavourColumns(theory, physics.medium).count);
  // With the terms of an intrinsic quark, one of its moments passes through zero.
  for (Index place = 0; place < std::ssize(physics.matching); ++place) {
    if (!physics.matching[place].hh.empty()) stage.undone_once.push_back(place);
  }
  return std::move(stage);
}

std::shared_ptr<const Stages> flavour_stages(const Physics& physics, const Route& route, StageCache& cache) {
  const Theory& theory = physics.theory;
  const auto [fewest, most] = stage_span(route);
  const StageCache::Key key = {theory.kind,
                               theory.order,
                               physics.coupling.thresholds().scheme(),
                               theory.recombination.has_value(),
                               has_higher_twist(theory),
                               physics.medium.mass_number,
                               physics.medium.has_twin,
                               {fewest, most},
                               physics.coupling.thresholds().are_at_masses(),
                               has_intrinsic_matching(theory),
                               levels_of(theory),
                               theory.qed.has_value(),
                               theory.n3lo};
  const std::lock_guard lock(cache.mutex);
  if (cache.stages && cache.key == key) return cache.stages;
  std::vector<Stage> stages(most + 1);
  for (int nf = fewest; nf <= most; ++nf) stages[nf] = flavour_stage(physics, nf, nf == most);
  cache.stages = std::make_shared<const Stages>(std::move(stages));
  cache.key = key;
  return cache.stages;
}

}  // namespace

Model flavour_model(std::shared_ptr<const Physics> physics, const Route& route, StageCache* cache) {
  StageCache own;
  std::shared_ptr<const Stages> stages = flavour_stages(*physics, route, cache != nullptr ? *cache : own);
  const FlavourColumns columns(physics->theory, physics->medium);
  const bool is_linear = !physics->theory.recombination;
  const bool restarts = levels_of(physics->theory) > 1;
  return {std::move(physics), columns.count, columns.checked, is_linear, std::move(stages), {}, restarts};
}

}  // namespace partonflow::detail::inline evolution
