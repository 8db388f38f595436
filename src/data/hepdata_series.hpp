#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "data/meaning.hpp"

// A table of HEPData, whichever form it came in. Names carry their units, as in "Q**2 [GEV**2]".
namespace partonflow::detail::inline data {

struct NamedText {
  std::string name;
  std::string text;
  bool is_middle_of_bin = false;
  std::size_t line = 0;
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

  bool has_errors() const {
    return std::ranges::any_of(entries, [](const HepDataEntry& entry) { return !entry.errors.empty(); });
  }
};

bool is_reaction(std::string_view qualifier_name);

/// From its name and its reactions.
Meaning meaning_of(const HepDataSeries& series);

struct ChosenSeries {
  const HepDataSeries* series;
  SettledMeaning meaning;
};

/// Those that the options name, or else those that suit them best. Throws InputError if that is ambiguous.
std::vector<ChosenSeries> choose_series(const std::vector<HepDataSeries>& all, const DataOptions& options,
                                        DataSet& data, Ledger& ledger);

/// Chooses among the series, and adds their points.
void read_series(std::vector<HepDataSeries> all, const DataOptions& options, DataSet& data, Ledger& ledger);

}  // namespace partonflow::detail::inline data
