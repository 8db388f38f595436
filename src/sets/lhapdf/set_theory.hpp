#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sets/lhapdf/set_data.hpp"
#include "sets/theory_text.hpp"

// The theory that a member's numbers obey: its metadata, put right where its grid or its table of alpha_s
// says otherwise.
namespace partonflow::detail::inline sets::inline lhapdf {

/// The key under which a written set holds its theory, as a card's block would.
inline constexpr const char* kTheoryKey = "Partonflow_Theory";
/// Marks a nucleus that was evolved beside a nucleon, which the set does not hold.
inline constexpr const char* kTwinKey = "Partonflow_DrivenByNucleon";

/// Sets write 1e-10 or so for nothing.
inline constexpr double kNothingInSet = 1e-8;

/// Unpolarised, unless the metadata say otherwise.
Kind stated_kind(const Metadata& metadata);
FlavourScheme obeyed_flavours(const MemberData& member);
PartialTheory obeyed_theory(const MemberData& member);

struct CouplingDeparture {
  double relative = 0;
  double q = 0;
};
/// Ways to solve one equation for the coupling differ by up to this much near 1 GeV, so it draws no warning.
inline constexpr double kToleratedDeparture = 5e-3;
/// The largest of a theory's coupling from the set's own, if the set has one.
std::optional<CouplingDeparture> coupling_departure(const MemberData& member, const Theory& theory);

/// True if it has the order, the coupling and the flavours that a theory has when none are given.
bool is_default(const Theory& theory);

/// Programs set the edge of a subgrid up to this far from the mass.
inline constexpr double kEdgeSlack = 1e-3;
/// The Q knot at which a heavy quark starts, if its columns contradict the threshold that the set states.
std::optional<double> threshold_in_grid(const MemberData& member, int quark);
/// True if the theory has other thresholds than the set states, and the set's columns allow them.
bool corrects_thresholds(const MemberData& member, const Theory& theory);

/// Where the set's keys contradict its columns, and a run's flavours do not put that right.
std::vector<std::string> threshold_warnings(const MemberData& member, const FlavourScheme& of_run);
/// For each mass that the set leaves unsaid.
std::vector<std::string> flavour_warnings(const MemberData& member);
/// For evolution from `q_start` in `theory`: what differs from the set's own without having been asked for.
std::vector<std::string> theory_warnings(const MemberData& member, const Theory& theory, double q_start,
                                         bool is_coupling_given);

}  // namespace partonflow::detail::inline sets::inline lhapdf
