#pragma once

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

  Meaning meaning;
  Coordinates coordinates;

 private:
  void read_description(std::string_view text);
  void warn_of_words(const std::string& description);

  const DataOptions& options_;
  DataSet& data_;
  Ledger& ledger_;
};

}  // namespace partonflow::detail::inline data
