#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "partonflow/input.hpp"
#include "solver/demand.hpp"

namespace partonflow::detail {

/// Knots are written with some six digits, so an x or a Q this close to one may be meant as that one.
inline constexpr double kKnotSlack = 1e-5;

/// What is known of an input that was read from knots, beyond its values.
struct InputOrigin {
  /// Absolute errors. Those of a quark and its antiquark differ by the error of their difference.
  Input::Sampler errors;
  std::vector<double> breaks;  ///< The x of its kinks and steps.
  /// No evolution gains from aiming below this accuracy.
  double finest_accuracy = 0;
  std::size_t knot_count = 0;
  /// The user chose the interpolant, so the solver follows even the artefacts of it.
  bool is_followed_exactly = false;
  bool is_set = false;
  /// Where the input is at fault, and what would help.
  std::function<std::string(const Spoilage&)> advice;
  /// The relative error that an assumption could hide which no row confirms, and a warning about it.
  double assumed_error = 0;
  std::string assumption;
  /// For evolution in this theory. May be empty.
  std::function<std::vector<std::string>(const Theory&)> theory_warnings;
  std::vector<std::filesystem::path> files;  ///< No output may replace them.
  /// One of the input's warnings that holds only if it is evolved as unpolarised.
  std::string unpolarised_warning;
};

/// An input's warnings that hold where it is taken to be of this kind.
inline std::vector<std::string> warnings_as(const Input& input, Kind kind) {
  std::vector<std::string> warnings = input.warnings;
  if (input.origin && kind != Kind::unpolarised) std::erase(warnings, input.origin->unpolarised_warning);
  return warnings;
}

}  // namespace partonflow::detail
