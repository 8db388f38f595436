#pragma once

#include <vector>

#include "numerics/symbols.hpp"
#include "qcd/coupling.hpp"
#include "qcd/kernels.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline evolution {

/// Who recombines. With a twin, a free nucleon is evolved beside the nucleus and drives both.
struct Medium {
  int mass_number = 1;
  bool has_twin = false;

  Index copies() const { return has_twin ? 2 : 1; }
};

inline bool has_higher_twist(const Theory& theory) {
  return theory.recombination && theory.recombination->k_ht;
}

/// The truncated solution is evolved beside those of all lower orders, which drive it.
inline Index levels_of(const Theory& theory) {
  return theory.solution == Solution::truncated ? loops_of(theory.order) : 1;
}

/// The weights of the equations' terms. With h the rate of the integral of (alpha_s / 2 pi) dln Q^2:
struct Rates {
  explicit Rates(const Theory& theory);

  /// The truncated solution keeps the powers of a apart. Each has a weight for the kernels up to its order.
  static Weight of_power(Index power) { return {power * (power + 1) / 2}; }

  Weight orders;         ///< The first of those of the kernels' orders: h, h a, and so on.
  Weight loss;           ///< h alpha_s S / Q^2
  Weight loss_by_twist;  ///< h S / Q^2
  Weight twist_gain;     ///< h alpha_s
  Weight qed;            ///< The rate of the integral of (alpha / 2 pi) dln Q^2, and then that times a.
  Weight leptons;        ///< The first of those, times the number of leptons that the photon splits into.
  Index count = 0;       ///< Without those of recombination or QED, unless the theory has that.
};

/// A theory as the solver sees it. Its stages are the numbers of flavours, and a clock's branch is the number
/// that the coupling runs with, and says whether alpha runs with the tau.
class Physics final : public Running {
 public:
  /// Throws InputError for an invalid theory.
  explicit Physics(const Theory& of, const Medium& in = {});

  int stage_at(double q) const override { return coupling.thresholds().nf_at(q); }
  std::vector<Series> weights(const Clock& clock, double time) const override;
  std::vector<double> matching_weights(double q, int stage) const override;
  RangeError matching_failure() const override;

  /// A clock that is valid from `lowest_q` upwards.
  Clock clock_from(int nf, double lowest_q) const;
  int branch_from(int nf, double lowest_q) const;
  /// h; unless the solution is exact, the rate of Miyama and Kumano's t.
  Series rate(const Clock& clock, double time) const {
    return rate(clock, time, coupling_series(clock, time));
  }

  Theory theory;
  Coupling coupling;
  Medium medium;
  std::vector<Matching> matching;  ///< The terms that count at the theory's order.

 private:
  Series coupling_series(const Clock& clock, double time) const;
  Series rate(const Clock& clock, double time, const Series& a) const;
  Series qed_rate(const Qed& qed, const Clock& clock, double time) const;
};

/// Every model and every table outside the solver is made from a Physics.
inline const Physics& physics_of(const Model& model) { return static_cast<const Physics&>(*model.running); }
inline const Physics& physics_of(const Layout& layout) {
  return static_cast<const Physics&>(*layout.running);
}

/// The slab that covers a scale. Throws RangeError if none does.
Index slab_at(const Layout& layout, const Scale& scale);
inline Position position_of(const Layout& layout, const Scale& scale) {
  return layout.position_in(slab_at(layout, scale), scale.q);
}
inline int flavours_at(const Layout& layout, const Scale& scale) {
  return layout.route[slab_at(layout, scale)].stage;
}

}  // namespace partonflow::detail::inline evolution
