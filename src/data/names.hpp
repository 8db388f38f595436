#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The names of columns and qualifiers, as in "Q**2(P=1) [GEV**2]": a word, brackets and a unit.
namespace partonflow::detail::inline data {

using Words = std::initializer_list<std::string_view>;

bool is_among(std::string_view word, Words words);
bool contains_any(std::string_view text, Words parts);
std::string without(std::string text, Words parts);
/// Takes the first of the words that fits off the front of a text.
bool take(std::string_view& text, Words words);

/// Lower case, without units, brackets, blanks and the marks of LaTeX: "Q**2 [GEV**2]" gives "q2".
std::string bare_name(std::string_view name);
std::string_view without_unit(std::string_view name);
/// What stands in round brackets, in lower case and split at commas.
std::vector<std::string> brackets_of(std::string_view name);

struct Unit {
  double number = 1;    ///< As the 0.001 of "10**-3".
  double picobarn = 0;  ///< The size of its area, or 0 if it has none.
  double gev = 1;       ///< The size of its unit of energy.
  int power = 0;        ///< Of that energy.

  /// The factor to GeV and pb. None if the unit is not an area (or no area) times this power of an energy.
  std::optional<double> factor(bool is_area, int gev_power) const;
};

/// From the name's square brackets. None for a unit that is not known.
std::optional<Unit> unit_of(std::string_view name);

}  // namespace partonflow::detail::inline data
