#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "partonflow/data.hpp"
#include "settings/notices.hpp"

// What the columns of a data file are, and how their errors make a point's.
namespace partonflow::detail::inline data {

/// Those from `stat` on are errors.
enum class Role {
  ignore,
  x,
  q2,
  q,
  y,
  sqrt_s,
  polarisation,
  value,
  stat,
  sys,
  fixed,
  total_sys,
  total,
  normalisation,
  correlated,
  additive
};

/// What the options say of a column, or else its name if that is a usual one for x, Q2 and the like.
std::optional<Role> coordinate_role(std::string_view name, const DataOptions& options);
/// What a label says of an error. Any that says nothing is systematic.
Role error_role(std::string_view label);
/// Throws InputError if the options name a column that is not among these, or no role.
void require_columns(const DataOptions& options, const std::vector<std::string>& names,
                     const std::string& source);

/// Sets the coordinate or the value that a role stands for.
void assign(Measurement& point, Role role, double number);

/// The factor of the units in a name's square brackets, to GeV and pb. None for units that are not known.
std::optional<double> unit_of(std::string_view name);

struct ErrorPart {
  Role role = Role::sys;
  std::string label;
  double size = 0;  ///< Absolute. Its sign counts for a correlated one.
};

/// What a warning about a file is about. All but `notes` may bear on a number.
enum class Topic {
  notes,
  unused_column,
  unused_error,
  total_error,
  normalisation,
  one_sided_error,
  meaning,
  bin_middle,
  polarisation,
  beam,
  isoscalar,
  flagged_row
};

/// Adds points to a data set, and warns once of each thing that calls for it.
class PointCollector {
 public:
  explicit PointCollector(DataSet& data) : data_(data) {}

  void add(Measurement point, const std::vector<ErrorPart>& errors);
  /// A file can repeat a topic for thousands of columns or rows, so each is cut short, and none hides
  /// another.
  void warn(Topic topic, std::size_t line, const std::string& message);

 private:
  /// A total stands in for what its parts lack.
  void complete(Measurement& point, double total, double parts, const std::string& label);

  DataSet& data_;
  std::map<std::string, std::size_t> source_places_;
  std::map<Topic, std::set<std::string>> said_;
};

}  // namespace partonflow::detail::inline data
