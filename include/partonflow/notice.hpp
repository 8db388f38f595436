#pragma once

#include <string>

namespace partonflow {

/// A warning as data, for programs that must decide on it. Every `warnings` holds the texts of such notices.
struct Notice {
  enum class Code {
    other,  ///< Given as text alone: by the user, or by a stored table.
    accuracy_missed,
    observable_accuracy_missed,
    approximate_coefficients,
    nonlinear_term_dominates,
    negative_gluon,
    matching_missing,
    photon_set_aside,
    input_not_unpolarised,
    input,   ///< Any other doubt about an input or its set.
    theory,  ///< The theory may not be the one that the input calls for.
    unused_data,
    doubtful_data,
    integral,
    not_finite,
    target,
    uncertainty,
    written_set,
    sum_rule,
    not_converged,
    on_bound,
    flat_direction,
    no_parabola,
    other_minimum,
    poor_fit,
    biased_errors,
    member,
    profile,
    wrong_jacobian,
  };
  /// A `minor` notice tells what was left unused, a `doubt` that a number may be off, and a `serious` one
  /// that it is.
  enum class Severity { minor, doubt, serious };

  Code code = Code::other;
  Severity severity = Severity::doubt;
  /// If it is above zero, it says how large the fault is, and the largest notice of a code speaks for all.
  double size = 0;
  std::string text = {};

  bool operator==(const Notice&) const = default;
};

}  // namespace partonflow
