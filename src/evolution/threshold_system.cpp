#include "evolution/threshold_system.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// Neighbours go through a matrix together.
std::vector<Unknown> joined(std::vector<Unknown> parts) {
  std::ranges::sort(parts, {}, &Unknown::first);
  std::vector<Unknown> runs;
  for (const Unknown part : parts) {
    if (runs.empty() || runs.back().end() != part.first) runs.push_back({part.first, 0});
    runs.back().count += part.count;
  }
  return runs;
}

}  // namespace

void link_inactive(Stage& stage, BasisChange& basis, Index plus, Index minus, Index quark, Index antiquark) {
  for (const auto& [table, sign] : {std::pair{quark, 1.0}, {antiquark, -1.0}}) {
    basis.to_state[plus][table] = 1;
    basis.to_state[minus][table] = sign;
    basis.to_table[table][plus] = 0.5;
    basis.to_table[table][minus] = sign / 2;
    stage.constant_columns.push_back(table);
  }
}

System matching_system(const std::vector<Matching>& terms, const MatchedColumns& at, Index columns) {
  System system{0, columns};
  Weight weight;
  for (const Matching& m : terms) {
    add(system, d(at.gluon) += weight * m.gg * at.gluon);
    add(system, d(at.gluon) += weight * m.gq * at.singlet);
    add(system, d(at.singlet) += weight * (m.light + m.pure_singlet) * at.singlet);
    add(system, d(at.singlet) += weight * m.qg * at.gluon);
    std::vector<Unknown> minus = at.minus;
    minus.push_back(at.valence);
    std::vector<Unknown> plus = at.plus;
    if (m.light_minus.empty()) std::ranges::move(std::exchange(minus, {}), std::back_inserter(plus));
    for (const Unknown run : joined(plus)) add(system, d(run) += weight * m.light * run);
    for (const Unknown run : joined(minus)) add(system, d(run) += weight * m.light_minus * run);
    add(system, d(at.heavy_plus) += weight * m.hg * at.gluon);
    add(system, d(at.heavy_plus) += weight * m.hq * at.singlet);
    add(system, d({at.heavy_minus.first, at.valence.count}) += weight * m.heavy_valence * at.valence);
    for (const Unknown heavy : {at.heavy_plus, at.heavy_minus})
      add(system, d(heavy) += weight * m.hh * heavy);
    add(system, d(at.gluon) += weight * m.gh * at.heavy_plus);
    ++weight.place;
  }
  return system;
}

}  // namespace partonflow::detail::inline evolution
