#pragma once

#include <map>
#include <string>
#include <vector>

#include "text/text.hpp"

namespace partonflow::detail::inline text {

/// A file of Fortran namelists, as "&Data N = 3, Names = 2*'a' &End", with other lines between them.
struct NamelistFile {
  /// Each key's values; the keys are in lower case.
  using Group = std::map<std::string, std::vector<std::string>>;

  /// Keeps views of the text. Throws InputError with the line.
  NamelistFile(std::string_view text, const std::string& source);

  std::map<std::string, Group> groups;  ///< By their names in lower case.
  /// Those above the first namelist are left out, as Fortran passes over them.
  std::vector<Line> other_lines;
};

}  // namespace partonflow::detail::inline text
