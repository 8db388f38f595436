#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "partonflow/fit_problem.hpp"
#include "partonflow/theory.hpp"

// The names of each enum of the settings, in the order of its values. Those of Kind stand beside its kernels,
// in qcd/kinds.cpp.
namespace partonflow::detail::inline settings {

template <class Enum>
inline constexpr std::nullptr_t kNames = nullptr;

template <>
inline constexpr std::array kNames<Order> = {"LO", "NLO", "NNLO", "N3LO"};
template <>
inline constexpr std::array kNames<Solution> = {"exact", "expanded", "truncated"};
template <>
inline constexpr std::array kNames<CouplingRunning> = {"exact", "expanded"};
template <>
inline constexpr std::array kNames<MassScheme> = {"pole", "msbar"};
template <>
inline constexpr std::array kNames<N3loSet> = {"2026", "2024"};
template <>
inline constexpr std::array kNames<HeavyScheme> = {"massless", "fixed-flavour", "FONLL",
                                                   "FONLL-A",  "FONLL-B",       "FONLL-C"};
template <>
inline constexpr std::array kNames<Chi2Form> = {"covariance", "hera", "uncorrelated"};
template <>
inline constexpr std::array kNames<SumRule::Integral> = {"momentum", "u_valence", "d_valence", "s_valence"};
template <>
inline constexpr std::array kNames<Notice::Severity> = {"minor", "doubt", "serious"};
template <>
inline constexpr std::array kNames<Notice::Code> = {"other",
                                                    "accuracy_missed",
                                                    "observable_accuracy_missed",
                                                    "approximate_coefficients",
                                                    "nonlinear_term_dominates",
                                                    "negative_gluon",
                                                    "matching_missing",
                                                    "photon_set_aside",
                                                    "input_not_unpolarised",
                                                    "input",
                                                    "theory",
                                                    "unused_data",
                                                    "doubtful_data",
                                                    "integral",
                                                    "not_finite",
                                                    "target",
                                                    "uncertainty",
                                                    "written_set",
                                                    "sum_rule",
                                                    "not_converged",
                                                    "on_bound",
                                                    "flat_direction",
                                                    "no_parabola",
                                                    "other_minimum",
                                                    "poor_fit",
                                                    "biased_errors",
                                                    "member",
                                                    "profile",
                                                    "wrong_jacobian"};
static_assert(kNames<Notice::Code>.size() == static_cast<std::size_t>(Notice::Code::wrong_jacobian) + 1);

template <class Enum>
constexpr const char* enum_name(Enum value) {
  return kNames<Enum>.at(static_cast<std::size_t>(value));
}
inline std::string_view enum_name(Kind kind) { return name_of(kind); }

template <class Enum>
std::vector<std::string> enum_names() {
  return {kNames<Enum>.begin(), kNames<Enum>.end()};
}

/// The names as a message offers them: "exact, expanded or truncated".
template <class Enum>
std::string enum_choices() {
  std::string choices = kNames<Enum>.front();
  for (std::size_t k = 1; k < kNames<Enum>.size(); ++k)
    choices.append(k + 1 < kNames<Enum>.size() ? ", " : " or ").append(kNames<Enum>[k]);
  return choices;
}

}  // namespace partonflow::detail::inline settings
