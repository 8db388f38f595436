#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text/text.hpp"

namespace partonflow::detail::inline text {

inline constexpr std::size_t kLargestTable = 64 * kMegabyte;

/// Splits at a separator, or at blanks if it is ' '. Double quotes protect a field.
std::vector<std::string> fields_of(std::string_view line, char separator);

/// A table with a header row, as a spreadsheet, a program or a person writes it.
class DelimitedTable {
 public:
  struct Row {
    std::vector<std::string> fields;
    std::size_t line = 0;
  };

  /// Throws InputError with the line, as for a short row.
  DelimitedTable(std::string_view text, std::string source);

  const std::string& source() const { return source_; }
  /// Comments and titles, without their marks.
  const std::vector<std::string>& notes() const { return notes_; }
  const Row& header() const { return header_; }
  const std::vector<Row>& rows() const { return rows_; }

  std::optional<double> optional_number(const Row& row, std::size_t column) const {
    return parse_number(row.fields[column], decimal_comma_);
  }
  /// Throws InputError unless the cell holds a finite number.
  double number(const Row& row, std::size_t column) const;

 private:
  std::string source_;
  bool decimal_comma_ = false;
  std::vector<std::string> notes_;
  Row header_;
  std::vector<Row> rows_;
};

}  // namespace partonflow::detail::inline text
