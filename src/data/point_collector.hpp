#pragma once

#include <map>
#include <string>
#include <vector>

#include "data/coordinates.hpp"
#include "data/error_labels.hpp"

namespace partonflow::detail::inline data {

/// One of a file's errors.
struct ErrorKind {
  /// What its role comes from. One that the format defines is never changed, but may draw a warning.
  enum class Origin { label, options, format };

  Role role = Role::sys;
  std::string label;
  Origin origin = Origin::label;
};

/// Errors in per cent that are read as absolute show in this way. `largest` names the largest error.
void warn_of_large_errors(const DataSet& data, const std::string& largest, Ledger& ledger);

/// Gathers a file's points with their errors, and at the end makes each point's errors from those.
class PointCollector {
 public:
  PointCollector(DataSet& data, const DataOptions& options, Ledger& ledger)
      : data_(data), options_(options), ledger_(ledger) {}

  /// The place of an error, to be given to `set_error`. Errors of one point with the same label stay apart
  /// by their `repeat`, which counts from 0. Throws InputError beyond the limits.
  std::size_t place_of(const ErrorKind& kind, int repeat, std::size_t line);
  /// The same for a column, which is a further repeat if its label has come before.
  std::size_t new_place(const ErrorKind& kind, std::size_t line);

  /// The value is in the file's unit, as are the errors that follow. Their signs count if they are
  /// correlated.
  void add(const Coordinates& at, const SettledMeaning& meaning, double value, std::size_t line);
  void set_error(std::size_t place, std::size_t point, double size) {
    columns_[place].sizes[point] += units_[point] * size;
  }
  /// For the last point.
  void set_error(std::size_t place, double size) { set_error(place, units_.size() - 1, size); }

  void finish();

 private:
  struct Column : ErrorKind {
    std::vector<double> sizes;
    std::size_t line = 0;
  };

  void require_room(std::size_t line) const;
  void join_sides();
  void drop_copies();
  void find_unnamed_total(Role kind);
  void complete_with(const Column& total, const std::vector<double>& correlated_squares);

  DataSet& data_;
  const DataOptions& options_;
  Ledger& ledger_;
  std::vector<Column> columns_;
  std::map<std::pair<std::string, int>, std::size_t> places_;
  std::map<std::string, int> repeats_;
  std::vector<double> units_;  ///< For each point, the factor from the file's unit.
};

}  // namespace partonflow::detail::inline data
