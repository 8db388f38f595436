#pragma once

#include <vector>

#include "numerics/series.hpp"
#include "numerics/system.hpp"
#include "qcd/coupling.hpp"
#include "qcd/unpolarised/splitting.hpp"

// The evolution equations in symbols. Every solver takes them from here.
namespace partonflow::detail {

/// Who recombines. With a twin, a free nucleon is evolved beside the nucleus and drives both.
struct Medium {
  int mass_number = 1;
  bool has_twin = false;

  Index copies() const { return has_twin ? 2 : 1; }
};

/// The columns are the gluon of each copy, the singlet of each copy, and the higher-twist gluon if any.
System singlet_system(const std::vector<Splitting>& orders, const Theory& theory, int nf,
                      const Medium& medium);

System non_singlet_system(const std::vector<Splitting>& orders, KernelSum Splitting::*kernel, Index first,
                          Index columns);

inline bool has_higher_twist(const Theory& theory) {
  return theory.recombination && theory.recombination->k_ht;
}

/// The solvers' time is ln(ln Q^2 - pole), in which the equations' weights are nearly constant.
struct Clock {
  double pole = 0;
  int running_nf = 0;  ///< The flavours of the coupling while this clock runs.

  /// A clock that is valid from `lowest_q` upwards.
  static Clock from(const Theory& theory, const Coupling& coupling, int nf, double lowest_q);
  double time(double q) const { return std::log(2 * std::log(q) - pole); }
  double q(double time) const { return std::exp((pole + std::exp(time)) / 2); }
};

struct Weights {
  /// The rate of the integral of (alpha_s / 2 pi) dln Q^2; for the expanded solution, of Miyama and Kumano's
  /// t.
  Series rate;
  /// One for each order of the kernels, then those of the recombination terms.
  std::vector<Series> terms;
};

Weights weights_at(const Theory& theory, const Coupling& coupling, const Medium& medium, const Clock& clock,
                   double time);

}  // namespace partonflow::detail
