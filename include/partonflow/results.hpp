#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "partonflow/notice.hpp"

namespace partonflow {

std::string_view version();
/// The vector instructions that this run uses, such as "avx2".
std::string_view instruction_set();

enum class ResultFormat { csv, json, text };

/// A table of numbers with the settings that gave it.
struct Results {
  std::vector<std::pair<std::string, std::string>> settings;
  std::vector<std::string> warnings;
  std::vector<std::string> columns;
  std::vector<double> values;  ///< Row by row.
  /// If not empty, the data set of each row, which is written as a first column "set".
  std::vector<std::string> labels;
  int digits = 9;                                  ///< Significant ones, in all columns but the coordinates.
  std::vector<std::filesystem::path> inputs = {};  ///< What the run read, which write() does not replace.

  /// Numbers about the whole, such as "chi2". JSON has them as keys at its top level.
  std::vector<std::pair<std::string, double>> totals = {};
  /// More such keys, each with its value as JSON.
  std::vector<std::pair<std::string, std::string>> json_entries = {};
  std::vector<Notice> notices = {};  ///< Their texts are the `warnings`.

  std::size_t rows() const { return columns.empty() ? 0 : values.size() / columns.size(); }
  /// Throws InputError if there is no such column.
  std::vector<double> column(std::string_view name) const;

  std::string to_csv() const;
  std::string to_json() const;
  std::string to_text() const;  ///< Aligned, for a terminal.
  /// JSON if the name ends in ".json", else CSV. Throws WriteError; or InputError for one of `inputs`, or for
  /// the name of a picture.
  void write(const std::filesystem::path& path) const;
  /// The same in any format. `checkpoint` is called just before the file is replaced; throw from it to
  /// cancel.
  void write_as(const std::filesystem::path& path, std::optional<ResultFormat> format,
                const std::function<void()>& checkpoint = {}) const;
};

}  // namespace partonflow
