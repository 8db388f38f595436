#pragma once

#include <string>
#include <vector>

#include "data/meaning.hpp"

// A table of HEPData, whichever form it came in. Names carry their units, as in "Q**2 [GEV**2]".
namespace partonflow::detail::inline data {

struct NamedText {
  std::string name;
  std::string text;
  bool is_middle_of_bin = false;
};

struct HepDataError {
  std::string label;
  std::string plus;
  std::string minus;
};

struct HepDataEntry {
  std::vector<NamedText> coordinates;
  std::string value;
  std::vector<HepDataError> errors;
  std::size_t line = 0;
};

/// One dependent variable.
struct HepDataSeries {
  std::string name;
  std::vector<NamedText> qualifiers;
  std::vector<HepDataEntry> entries;
};

struct SeriesMeaning : Meaning {
  std::string obstacle;  ///< Why no observable can be this series; empty if one can.
  std::string doubt;     ///< What was not understood, if anything.
};

/// From its name and its reactions.
SeriesMeaning meaning_of(const HepDataSeries& series);

/// Chooses among the series, and adds their points.
void read_series(const std::vector<HepDataSeries>& all, const DataOptions& options, DataSet& data);

}  // namespace partonflow::detail::inline data
