#pragma once

// The coupling to more loops than the evolution has, as the metadata of a set may define it.
namespace partonflow::detail::inline qcd {

inline constexpr int kMostLoops = 5;

// These throw RangeError near the Landau pole.

/// By its own equation, from the scale `from` to `to`.
double run_alpha_s(double alpha_s, double from, double to, int nf, int loops);
/// The expansion in 1 / ln(Q^2 / Lambda^2), to at most four loops.
double closed_form_alpha_s(double q, double lambda, int nf, int loops);
/// One flavour up or down, at ln(mu^2 / m^2) = `log` for an MS-bar mass, to this power of the coupling.
double decoupled_alpha_s(double alpha_s, double log, int nf_from, int nf_to, int power);

}  // namespace partonflow::detail::inline qcd
