#pragma once

#include <string>
#include <vector>

#include "sets/tabulated.hpp"
#include "text/text.hpp"

// Fortran's list-directed input.
namespace partonflow::detail::inline bf1 {

struct ListValue {
  std::string text;  ///< Empty for a null value.
  std::optional<double> number;
  std::size_t line = 0;
};

/// With `strict` they separate, and the lines count exactly as they do in Fortran.
enum class Commas { as_they_look, separate, strict };

class ListReader {
 public:
  /// Keeps a reference to the text.
  ListReader(std::string_view text, std::string source, Commas commas);

  /// Skips comments and titles. True if no values are left.
  bool at_end();
  /// The next value, on this line or a later one; nothing at the end of the file.
  std::optional<ListValue> next();
  bool line_has_number() const { return !pending_.empty() && pending_.back().number; }

  /// Drops the rest of the line, as the end of a READ statement does.
  void end_record() { pending_.clear(); }

 private:
  void split(const Line& line);

  std::string source_;
  std::vector<Line> lines_;
  std::size_t next_line_ = 0;
  bool decimal_comma_ = false;
  bool after_value_ = false;
  std::vector<ListValue> pending_;  ///< In reverse.
};

/// Calls read(commas). "4,200 0" looks like a decimal comma, so if that fails it tries Fortran's reading.
template <class Read>
auto with_either_commas(Read read) {
  try {
    return read(Commas::as_they_look);
  } catch (const InputError&) {
    for (const Commas commas : {Commas::separate, Commas::strict}) {
      try {
        return read(commas);
      } catch (const InputError&) {
        continue;
      }
    }
    throw;
  }
}

struct DataFile {
  std::vector<Knot> knots;
  std::vector<std::string> warnings;
};

/// Rows of x and `columns` values. Throws InputError with the line.
DataFile parse_data_file(std::string_view text, const std::string& source, std::size_t columns);

}  // namespace partonflow::detail::inline bf1
