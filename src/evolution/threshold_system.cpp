#include "evolution/threshold_system.hpp"

namespace partonflow::detail {

System matching_system(const std::vector<Matching>& terms, const MatchedColumns& at, Index columns) {
  System system{0, columns};
  Weight weight;
  for (const Matching& m : terms) {
    add(system, d(at.gluon) += weight * m.gg * at.gluon);
    add(system, d(at.gluon) += weight * m.gq * at.singlet);
    add(system, d(at.singlet) += weight * (m.light + m.pure_singlet) * at.singlet);
    add(system, d(at.singlet) += weight * m.qg * at.gluon);
    const KernelSum& odd = m.light_minus.empty() ? m.light : m.light_minus;
    add(system, d(at.valence) += weight * odd * at.valence);
    for (const Unknown plus : at.plus) add(system, d(plus) += weight * m.light * plus);
    for (const Unknown minus : at.minus) add(system, d(minus) += weight * odd * minus);
    for (const auto& [heavy, sign] : {std::pair{at.heavy, 1}, {at.heavy_antiquark, -1}}) {
      add(system, d(heavy) += weight * (0.5 * m.hg) * at.gluon);
      add(system, d(heavy) += weight * (0.5 * m.hq) * at.singlet);
      add(system, d({heavy.first, at.valence.count}) += weight * (0.5 * sign * m.heavy_valence) * at.valence);
      add(system, d(heavy) += weight * m.hh * heavy);
      add(system, d(at.gluon) += weight * m.gh * heavy);
    }
    ++weight.place;
  }
  return system;
}

}  // namespace partonflow::detail
