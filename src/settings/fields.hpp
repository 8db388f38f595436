#pragma once

#include "partonflow/fit.hpp"
#include "partonflow/options.hpp"
#include "settings/fields_enums.hpp"
#include "settings/fields_visit.hpp"

// One list of fields for each struct of settings. Cards, the headers of results, the program's flags and the
// Python package all follow these lists, and a header gives the fields in this order.
namespace partonflow::detail::inline settings {

inline constexpr FieldNotes kMass = {.may_be_infinite = true};
inline constexpr FieldNotes kByHand = {.part = HeaderPart::by_hand};
inline constexpr FieldNotes kHiddenAtDefault = {.is_shown_at_default = false};

template <>
inline constexpr std::tuple kFields<Scale> = {
    Field("q", &Scale::q, {.key = "Q"}),
    Field("nf", &Scale::nf),
};

template <>
inline constexpr std::tuple kFields<FixedFlavours> = {
    Field("nf", &FixedFlavours::nf, {.key = "fixed"}),
};

template <>
inline constexpr std::tuple kFields<ThresholdRatios> = {
    Field("charm", &ThresholdRatios::charm),
    Field("bottom", &ThresholdRatios::bottom),
    Field("top", &ThresholdRatios::top),
};

template <>
inline constexpr std::tuple kFields<VariableFlavours> = {
    Field("charm", &VariableFlavours::charm, kMass),
    Field("bottom", &VariableFlavours::bottom, kMass),
    Field("top", &VariableFlavours::top, kMass),
    Field("masses", &VariableFlavours::masses),
    Field("threshold_over_mass", &VariableFlavours::threshold_over_mass, kHiddenAtDefault),
    Field("intrinsic", &VariableFlavours::intrinsic, kHiddenAtDefault),
};

template <>
inline constexpr std::tuple kFields<AlphaS> = {
    Field("value", &AlphaS::value),
    Field("scale", &AlphaS::scale),
    Field("order", &AlphaS::order),
    Field("flavours", &AlphaS::flavours),
    Field("running", &AlphaS::running, kHiddenAtDefault),
};

template <>
inline constexpr std::tuple kFields<Lambda> = {
    Field("gev", &Lambda::gev, {.key = "lambda"}),
    Field("nf", &Lambda::nf),
    Field("order", &Lambda::order),
    Field("flavours", &Lambda::flavours),
};

/// The variations of the singlet kernels come before the others.
template <>
inline constexpr std::tuple kFields<N3loKernels> = {
    Field("set", &N3loKernels::set),     Field("qq", &N3loKernels::qq),   Field("qg", &N3loKernels::qg),
    Field("gq", &N3loKernels::gq),       Field("gg", &N3loKernels::gg),   Field("plus", &N3loKernels::plus),
    Field("minus", &N3loKernels::minus), Field("sea", &N3loKernels::sea),
};

template <>
inline constexpr std::tuple kFields<Qed> = {
    Field("alpha", &Qed::alpha),
    Field("q", &Qed::q, {.key = "Q"}),
    Field("leptons", &Qed::leptons),
};

template <>
inline constexpr std::tuple kFields<Recombination> = {
    Field("radius_fm", &Recombination::radius_fm),
    Field("k_ht", &Recombination::k_ht),
};

template <>
inline constexpr std::tuple kFields<Theory> = {
    Field("kind", &Theory::kind),
    Field("order", &Theory::order),
    Field("alpha_s", &Theory::alpha_s),
    Field("flavours", &Theory::flavours),
    Field("mu_r2_over_mu_f2", &Theory::mu_r2_over_mu_f2),
    Field("solution", &Theory::solution),
    Field("n3lo", &Theory::n3lo),
    Field("qed", &Theory::qed),
    Field("recombination", &Theory::recombination),
};

template <>
inline constexpr std::tuple kFields<Target> = {
    Field("protons", &Target::protons, {.key = "Z"}),
    Field("nucleons", &Target::nucleons, {.key = "A"}),
};

template <>
inline constexpr std::tuple kFields<HeavyMasses> = {
    Field("charm", &HeavyMasses::charm, kMass),
    Field("bottom", &HeavyMasses::bottom, kMass),
    Field("top", &HeavyMasses::top, kMass),
    Field("scheme", &HeavyMasses::scheme),
};

template <>
inline constexpr std::tuple kFields<DisSettings> = {
    Field("order", &DisSettings::order),
    Field("mu_r2_over_q2", &DisSettings::mu_r2_over_q2, {.key = "mu_r2_over_Q2"}),
    Field("mu_f2_over_q2", &DisSettings::mu_f2_over_q2, {.key = "mu_f2_over_Q2"}),
    Field("target", &DisSettings::target, kByHand),
    Field("target_mass", &DisSettings::target_mass),
    Field("nucleon_mass", &DisSettings::nucleon_mass),
    Field("sin2_theta_w", &DisSettings::sin2_theta_w),
    Field("z_mass", &DisSettings::z_mass),
    Field("ckm", &DisSettings::ckm, kByHand),
    Field("sqrt_s", &DisSettings::sqrt_s),
    Field("z_width", &DisSettings::z_width, kByHand),
    Field("w_mass", &DisSettings::w_mass, {.part = HeaderPart::cross_sections}),
    Field("alpha_em", &DisSettings::alpha_em, {.part = HeaderPart::cross_sections, .digits = 9}),
    Field("polarisation", &DisSettings::polarisation, {.part = HeaderPart::cross_sections}),
    Field("isoscalar", &DisSettings::isoscalar, kByHand),
    Field("scheme", &DisSettings::scheme, kByHand),
    Field("masses", &DisSettings::masses, kByHand),
    Field("damping", &DisSettings::damping, kByHand),
};

template <>
inline constexpr std::tuple kFields<Options> = {
    Field("accuracy", &Options::accuracy), Field("x_min", &Options::x_min), Field("x_max", &Options::x_max),
    Field("q_min", &Options::q_min),       Field("q_max", &Options::q_max), Field("scales", &Options::scales),
    Field("points", &Options::points),
};

template <>
inline constexpr std::tuple kFields<SetInfo> = {
    Field("description", &SetInfo::description, {.key = kNoKey}),
    Field("authors", &SetInfo::authors),
    Field("reference", &SetInfo::reference),
    Field("error_type", &SetInfo::error_type, {.key = kNoKey}),
    Field("confidence_level", &SetInfo::confidence_level, {.key = kNoKey}),
    Field("particle", &SetInfo::particle),
    Field("accuracy", &SetInfo::accuracy),
    Field("x_knots", &SetInfo::x_knots, {.key = "x"}),
    Field("q_knots", &SetInfo::q_knots, {.key = "Q"}),
};

template <>
inline constexpr std::tuple kFields<DataOptions> = {
    Field("observable", &DataOptions::observable),
    Field("target", &DataOptions::target),
    Field("isoscalar", &DataOptions::isoscalar),
    Field("normalisation_error", &DataOptions::normalisation_error),
    Field("series", &DataOptions::series),
    Field("columns", &DataOptions::columns),
    Field("covariance", &DataOptions::covariance),
    Field("variant", &DataOptions::variant),
};

/// The nucleon's mass is left out, because it comes from DisSettings.
template <>
inline constexpr std::tuple kFields<Cuts> = {
    Field("x_min", &Cuts::x_min),   Field("x_max", &Cuts::x_max),   Field("q2_min", &Cuts::q2_min),
    Field("q2_max", &Cuts::q2_max), Field("w2_min", &Cuts::w2_min),
};

template <>
inline constexpr std::tuple kFields<CompareOptions> = {
    Field("observable", &CompareOptions::observable,
          {.help = "What is measured, as in F2, g1, xF3_nuavg or sigma_NC_eplus"}),
    Field("target", &CompareOptions::target,
          {.help = "As in proton, deuteron, Fe or 26/56; for a ratio, Ca:D"}),
    Field("x_min", &CompareOptions::x_min, {.help = "Cut"}),
    Field("x_max", &CompareOptions::x_max, {.help = "Cut"}),
    Field("q2_min", &CompareOptions::q2_min, {.help = "Cut, in GeV^2; the default is the input's scale"}),
    Field("q2_max", &CompareOptions::q2_max, {.help = "Cut, in GeV^2"}),
    Field("w2_min", &CompareOptions::w2_min, {.help = "Cut, in GeV^2"}),
    Field("normalisation_error", &CompareOptions::normalisation_error,
          {.help = "Relative, as in 0.03; fitted for each file"}),
    Field("errors", &CompareOptions::errors, {.key = kNoKey}),
    Field("isoscalar", &CompareOptions::isoscalar, {.help = "The data are corrected for the neutron excess"}),
    Field("series", &CompareOptions::series, {.help = "Which series of a HEPData table, from 1, as in 1,3"}),
    Field("columns", &CompareOptions::columns,
          {.help = "What a column is: x, Q2, value, stat, sys, total, correlated, ignore",
           .flag = "--column",
           .placeholder = "NAME=ROLE"}),
    Field("covariance", &CompareOptions::covariance,
          {.help = "A matrix, in place of the file's errors", .placeholder = "FILE"}),
    Field("chi2", &CompareOptions::chi2, {.help = "covariance (the default), hera or uncorrelated"}),
    Field("t0", &CompareOptions::t0,
          {.help = "Rescale a covariance matrix and additive errors from the data to the predictions"}),
    Field("variant", &CompareOptions::variant,
          {.help = "Which variant of a folder of commondata, as in legacy"}),
};

/// The functions are left out.
template <>
inline constexpr std::tuple kFields<FitOptions> = {
    Field("max_steps", &FitOptions::max_steps, {.help = "For each fit; the default is 200"}),
    Field("hessian_tolerance", &FitOptions::hessian_tolerance,
          {.help = "Make eigenvector sets, at which chi-square rises by T^2",
           .flag = "--hessian",
           .placeholder = "T"}),
    Field("confidence_level", &FitOptions::confidence_level,
          {.help = "What a written set says that T stands for, in per cent; the default is 68.27"}),
    Field("replicas", &FitOptions::replicas, {.help = "Or fit this many Monte Carlo replicas of the data"}),
    Field("starts", &FitOptions::starts,
          {.help = "Try this many other starting points, and keep the lowest minimum"}),
    Field("seed", &FitOptions::seed, {.help = "Of the replicas and the starts; the default is 1"}),
    Field("asymmetric_errors", &FitOptions::asymmetric_errors,
          {.help = "Find where each parameter's profile has risen by 1"}),
    Field("threads", &FitOptions::threads, {.help = "The default is one for each core"}),
    Field("first_replica", &FitOptions::first_replica),
    Field("profile", &FitOptions::profile),
    Field("profile_values", &FitOptions::profile_values),
    Field("errors", &FitOptions::errors),
};

template <>
inline constexpr std::tuple kFields<Notice> = {
    Field("code", &Notice::code),
    Field("severity", &Notice::severity),
    Field("size", &Notice::size),
    Field("text", &Notice::text),
};

template <>
inline constexpr std::tuple kFields<SumRule> = {
    Field("integral", &SumRule::integral),
    Field("equals", &SumRule::equals),
    Field("input", &SumRule::input),
    Field("of_nucleon", &SumRule::of_nucleon),
};

template <>
inline constexpr std::tuple kFields<FitParameter> = {
    Field("value", &FitParameter::value), Field("min", &FitParameter::min),
    Field("max", &FitParameter::max),     Field("fixed", &FitParameter::is_fixed),
    Field("prior", &FitParameter::prior), Field("prior_mean", &FitParameter::prior_mean),
};

}  // namespace partonflow::detail::inline settings
