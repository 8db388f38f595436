#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "partonflow/input.hpp"
#include "settings/notices.hpp"
#include "solver/demand.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline evolution {

/// Knots are written with some six digits, so an x or a Q this close to one may be meant as that one.
inline constexpr double kKnotSlack = 1e-5;

/// A heavy quark of fragmentation functions that starts from a function of its own, not from the gluon.
struct HeavyStart {
  int quark = 4;
  double q = 0;  ///< Its threshold in the set.
  /// If it is not, the input holds the function already, and the fields below are empty.
  bool is_zero_below = true;
  /// Only this quark and its antiquark count. Both are empty if it starts from zero.
  Input::Sampler sample = {};
  Input::Sampler errors = {};
  std::vector<double> breaks = {};
};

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
  std::function<Notices(const Theory&)> theory_notices;
  std::vector<std::filesystem::path> files;  ///< No output may replace them.
  /// These give the codes of Input::warnings. Users may change that list, and so it says which of them hold.
  std::vector<Notice> notices;
  Input::PhotonSampler photon_errors;
  /// These two may be empty. The list lives as long as the origin.
  std::function<const std::vector<HeavyStart>&()> heavy_starts;
  /// Compares an evolution of the input with what its source holds at other scales.
  std::function<Notices(const Input&, const TableData&)> departure_notices;
  /// As in KnotInput.
  std::function<bool(const Spoilage&)> is_noisy;
};

/// Adds a warning to an input, and keeps its code in the origin that the input is to get.
void add_notice(Input& input, InputOrigin& origin, Code code, Severity severity, std::string text);

/// `source` names the input that has a photon.
std::string photon_set_aside(const std::string& source);

/// Returns those of an input's warnings that hold in this theory.
Notices notices_in(const Input& input, const Theory& theory);

}  // namespace partonflow::detail::inline evolution
