#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/columns.hpp"

// What the label of an error says, in any format.
namespace partonflow::detail::inline data {

/// Any label that says nothing is that of a systematic error.
Role error_role(std::string_view label);
/// Without words such as "error" and "delta".
std::string bare_label(std::string_view label);
/// Without "%", "percent" and square brackets, so that an error has one name in any unit.
std::string label_without_unit(std::string_view label);
/// True for one such as "sys,corr", "lumi" or "overall".
bool sounds_correlated(std::string_view label);

/// A label such as "sys_down", which may be the lower side of an error that has two.
struct LowerSide {
  std::string stem;
  std::vector<std::string> upper_sides;  ///< As keys. The stem comes last, if it may be one.
  bool is_doubtful = false;              ///< Its ending is a single letter, which may mean something else.

  static std::optional<LowerSide> of(std::string_view label);
  /// Labels that differ only in case, unit or punctuation have one key.
  static std::string key_of(std::string_view label);
};

}  // namespace partonflow::detail::inline data
