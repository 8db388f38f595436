#pragma once

#include <map>
#include <set>
#include <span>
#include <string>

#include "partonflow/data.hpp"
#include "partonflow/errors.hpp"
#include "text/yaml.hpp"

// The one rule of all readers: what a file holds is used, or known to be harmless, or named to the user.
namespace partonflow::detail::inline data {

/// Where in a file a name stands. Each place has its own list of harmless names.
enum class Place {
  variable,  ///< A column, a bin or a qualifier, in any format.
  hepdata_key,
  xfitter_group,
  xfitter_key,
  xfitter_info,
  commondata_key
};

/// What a warning about a file is about. All but `notes` may bear on a number.
enum class Topic {
  notes,
  unused_key,
  unused_column,
  unused_error,
  total_error,
  normalisation,
  one_sided_error,
  correlation,
  meaning,
  unit,
  bin_middle,
  polarisation,
  beam,
  rows
};

/// The keys that a reader uses in the maps that stand under `parent`, which is empty for the top.
struct UsedKeys {
  std::string_view parent;
  std::string_view keys;  ///< Separated by blanks.
};

/// Gives a data set its notices. A line of 0 stands for the whole file.
class Ledger {
 public:
  explicit Ledger(DataSet& data) : data_(data), source_(data.file.string()) {}

  /// The file that the messages name from now on.
  void turn_to(std::string source) { source_ = std::move(source); }

  /// A reader hands in every name that it has no use for. A harmless one passes, one that belongs to another
  /// process than inclusive scattering throws InputError, and any other draws a warning.
  void pass_over(Place place, std::string_view name, std::size_t line, Topic topic = Topic::unused_column);
  /// The same for every key of a YAML document. A map under a key that `used` does not list is not searched.
  void pass_over_keys(Place place, const YamlNode& root, std::span<const UsedKeys> used);

  /// A file can repeat a topic for thousands of columns or rows, so each is cut short, and none hides
  /// another.
  void warn(Topic topic, std::size_t line, const std::string& message);
  InputError error(std::size_t line, const std::string& message) const;

 private:
  void search_keys(Place place, const YamlNode& node, std::string_view parent,
                   std::span<const UsedKeys> used);

  DataSet& data_;
  std::string source_;
  std::map<Topic, std::set<std::string>> said_;
};

/// The flag that gives a column its role, as a shell needs it.
std::string column_flag(std::string_view name, std::string_view role);

}  // namespace partonflow::detail::inline data
