#pragma once

#include <vector>

#include "numerics/symbols.hpp"
#include "qcd/coupling.hpp"
#include "qcd/kernels.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail {

/// Who recombines. With a twin, a free nucleon is evolved beside the nucleus and drives both.
struct Medium {
  int mass_number = 1;
  bool has_twin = false;

  Index copies() const { return has_twin ? 2 : 1; }
};

inline bool has_higher_twist(const Theory& theory) {
  return theory.recombination && theory.recombination->k_ht;
}

/// The weights of the equations' terms. With h the rate of the integral of (alpha_s / 2 pi) dln Q^2:
struct Rates {
  explicit Rates(const Theory& theory);

  Weight orders;         ///< The first of those of the kernels' orders: h, h a, and so on.
  Weight loss;           ///< h alpha_s S / Q^2
  Weight loss_by_twist;  ///< h S / Q^2
  Weight twist_gain;     ///< h alpha_s
  Index count = 0;       ///< Without recombination, the last three are not among them.
};

/// A theory as the solver sees it. Its stages are the numbers of flavours, and a clock's branch is the number
/// that the coupling runs with.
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
  /// h; for the expanded solution, the rate of Miyama and Kumano's t.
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

}  // namespace partonflow::detail
