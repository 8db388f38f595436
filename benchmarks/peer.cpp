#include "peer.hpp"

#ifdef WITH_HOPPET
#include <hoppet.h>

#include <algorithm>
#include <cmath>

namespace partonflow::bench::hoppet {
namespace {

const Input* current_input = nullptr;  // Its callback carries no pointer of ours.
bool has_qed = false;
constexpr int kMostValues = 18;  ///< With the photon and the leptons.

void sample(const double& x, const double& /*q*/, double* values) {
  const double within = std::clamp(x, current_input->x_min, 1.0);
  Partons xf;
  current_input->sample({&within, 1}, {&xf, 1});
  std::ranges::copy(xf.values, values);
  if (has_qed) std::fill(values + kFlavourCount, values + kMostValues, 0.0);
}

int loops(const Workload& workload) { return static_cast<int>(workload.theory.order) + 1; }

}  // namespace

bool is_available() { return true; }

void set_up(const Workload& workload, double dy) {
  const auto& masses = std::get<VariableFlavours>(workload.theory.flavours);
  hoppetSetPoleMassVFN(masses.charm, masses.bottom, std::min(masses.top, 1e10));
  has_qed = workload.theory.qed.has_value();
  hoppetSetQED(has_qed, true, false);
  hoppetStartExtended(-std::log(workload.ranges.x_min.value()), dy, workload.input.scale.q,
                      workload.ranges.q_max.value(), dy / 4, loops(workload), -6, ::hoppet::factscheme_MSbar);
}

void evolve(const Workload& workload) {
  const auto& coupling = std::get<AlphaS>(workload.theory.alpha_s);
  current_input = &workload.input;
  hoppetEvolve(coupling.value, coupling.scale.q, loops(workload), 1, sample, workload.input.scale.q);
}

void prepare_operators(const Workload& workload) {
  const auto& coupling = std::get<AlphaS>(workload.theory.alpha_s);
  hoppetPreEvolve(coupling.value, coupling.scale.q, loops(workload), 1, workload.input.scale.q);
}

void evolve_cached(const Workload& workload) {
  current_input = &workload.input;
  hoppetCachedEvolve(sample);
}

Partons xf(double x, double q) {
  std::array<double, kMostValues> all;
  hoppetEval(x, q, all.data());
  Partons values;
  std::copy_n(all.begin(), kFlavourCount, values.values.begin());
  return values;
}

}  // namespace partonflow::bench::hoppet
#else
namespace partonflow::bench::hoppet {

// Callers ask first, and then leave the rest alone.
bool is_available() { return false; }
void set_up(const Workload& /*workload*/, double /*dy*/) { throw Error("built without HOPPET"); }
void evolve(const Workload& workload) { set_up(workload, 0); }
void prepare_operators(const Workload& workload) { set_up(workload, 0); }
void evolve_cached(const Workload& workload) { set_up(workload, 0); }
Partons xf(double /*x*/, double /*q*/) { throw Error("built without HOPPET"); }

}  // namespace partonflow::bench::hoppet
#endif
