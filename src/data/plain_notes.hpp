#pragma once

#include <functional>

#include "data/coordinates.hpp"

namespace partonflow::detail::inline data {

/// What a plain table says of all its rows, in comments such as "# observable: F2 proton" or in columns of
/// words.
class PlainNotes {
 public:
  PlainNotes(const DataOptions& options, DataSet& data, Ledger& ledger)
      : options_(options), data_(data), ledger_(ledger) {}

  /// A comment that is no "key: value" with a known key is free text.
  void read_comment(std::string_view note);
  /// False if that key says nothing of what is measured.
  bool read_meaning(const std::string& key, std::string_view value);

  /// Throws InputError if the comments name another beam, or give several values of a coordinate that the
  /// observable needs and no column has.
  void require_agreement(const SettledMeaning& settled, const std::function<bool(Role)>& has_column);

  Meaning meaning;
  Coordinates coordinates;

 private:
  void read_description(std::string_view text);
  void read_target_among(std::string_view text);
  bool read_coordinate(std::string_view name, std::string_view value);
  void warn_of_words(const std::string& description);

  const DataOptions& options_;
  DataSet& data_;
  Ledger& ledger_;
  std::map<std::string, std::string> said_;  ///< The observable, the target and the beam, in lower case.
  std::map<Role, std::pair<std::string_view, std::set<double>>> numbers_;  ///< With their names.
};

}  // namespace partonflow::detail::inline data
