#pragma once

#include <optional>
#include <string_view>
#include <variant>

namespace partonflow {

enum class Order { LO, NLO, NNLO, N3LO };

/// A scale Q in GeV with its number of active flavours. Without `nf`, the masses decide.
struct Scale {
  Scale(double q_gev = 0, std::optional<int> flavours = {}) : q(q_gev), nf(flavours) {}

  double q;
  std::optional<int> nf;
  bool operator==(const Scale&) const = default;
};

struct FixedFlavours {
  int nf = 4;
  bool operator==(const FixedFlavours&) const = default;
};

enum class MassScheme { pole, msbar };

/// The scale at which each heavy quark becomes active, over its mass.
struct ThresholdRatios {
  double charm = 1;
  double bottom = 1;
  double top = 1;
  bool operator==(const ThresholdRatios&) const = default;
};

/// Heavy-quark masses in GeV; m(m) in the MS-bar scheme. Infinity: never active. Zero: always active.
struct VariableFlavours {
  double charm = 1.51;
  double bottom = 4.92;
  double top = 172.5;
  MassScheme masses = MassScheme::pole;
  ThresholdRatios threshold_over_mass = {};
  /// Adds the NLO matching terms of a heavy quark that is there below its threshold. Going down, they are
  /// taken off to first order.
  bool intrinsic = false;
  bool operator==(const VariableFlavours&) const = default;
};

using FlavourScheme = std::variant<VariableFlavours, FixedFlavours>;

/// `exact` integrates the coupling's equation; `expanded` expands its solution about the one-loop one.
enum class CouplingRunning { exact, expanded };

/// The coupling runs from this value by its own equation.
struct AlphaS {
  double value = 0.118;
  Scale scale = 91.1876;
  /// Of the running, where they are not those of the distributions.
  std::optional<Order> order = {};
  std::optional<FlavourScheme> flavours = {};
  CouplingRunning running = CouplingRunning::exact;
  bool operator==(const AlphaS&) const = default;
};

/// The coupling in closed form. `nf` says whose Lambda this is: by default the fixed number, or else 4.
struct Lambda {
  double gev = 0;
  std::optional<int> nf = {};
  /// As in AlphaS.
  std::optional<Order> order = {};
  std::optional<FlavourScheme> flavours = {};
  bool operator==(const Lambda&) const = default;
};

/// `exact` integrates the equations as they stand; `expanded` expands P/beta in alpha_s; `truncated`
/// expands the solution itself, in each range of nf.
enum class Solution { exact, expanded, truncated };

/// The four-loop splitting functions as known in that year. Those of 2024 are the benchmark's,
/// arXiv:2406.16188.
enum class N3loSet { of_2026, of_2024 };

/// For each approximate kernel, 1 or 2 is one of its two published variations, and 0 their mean.
struct N3loKernels {
  N3loSet set = N3loSet::of_2026;
  int qq = 0;  ///< The pure singlet.
  int qg = 0;
  int gq = 0;
  int gg = 0;
  int plus = 0;  ///< The non-singlet ones are approximate only in the set of 2024.
  int minus = 0;
  int sea = 0;
  bool operator==(const N3loKernels&) const = default;
};

/// The photon as a parton, at orders alpha and alpha alpha_s. alpha runs at one loop from its value at `q`.
struct Qed {
  double alpha = 1 / 127.93;
  double q = 91.1876;
  /// The photon also splits into leptons. They are not evolved, so their momentum is lost.
  bool leptons = true;
  bool operator==(const Qed&) const = default;
};

/// The Mueller-Qiu terms. Without `k_ht` there is no higher-twist gluon.
struct Recombination {
  double radius_fm = 1;
  std::optional<double> k_ht = {};
  bool operator==(const Recombination&) const = default;
};

/// What the distributions are: parton distributions without spin, with helicity or with transverse spin, or
/// fragmentation functions.
enum class Kind { unpolarised, polarised, transversity, fragmentation };

std::string_view name_of(Kind kind);
/// Reads those names in any letter case, and "polarized" too.
std::optional<Kind> parse_kind(std::string_view name);

struct Theory {
  Order order = Order::NNLO;
  std::variant<AlphaS, Lambda> alpha_s = AlphaS{};
  FlavourScheme flavours = VariableFlavours{};
  double mu_r2_over_mu_f2 = 1;
  Solution solution = Solution::exact;
  std::optional<Recombination> recombination = {};
  Kind kind = Kind::unpolarised;
  N3loKernels n3lo = {};  ///< Counts only at that order.
  std::optional<Qed> qed = {};
  bool operator==(const Theory&) const = default;
};

/// The coupling of a theory. Throws RangeError near the Landau pole, where it exceeds 4.
double alpha_s(const Theory& theory, Scale scale);
/// The electromagnetic coupling. Throws InputError without Theory::qed.
double alpha_em(const Theory& theory, double q);

}  // namespace partonflow
