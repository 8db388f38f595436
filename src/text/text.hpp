#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "numerics/strings.hpp"
#include "partonflow/errors.hpp"
#include "text/files.hpp"

// Text as people save it.
namespace partonflow::detail::inline text {

/// UTF-8 with LF line ends, from UTF-8, UTF-16 or Latin-1. Typographic minus signs and spaces become plain.
std::string decode(std::string bytes, const std::string& source);

inline std::string read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  return decode(read_bytes(path, most_bytes), path.string());
}

struct Line {
  std::string_view text;  ///< Trimmed.
  std::size_t number = 0;
};

/// Those that are not blank.
std::vector<Line> lines_of(std::string_view text);
std::vector<std::string_view> words_of(std::string_view text, std::string_view separators = " \t");

/// Such as "#REF!", which a spreadsheet saves in place of a number. It must not pass for a comment.
bool starts_with_cell_error(std::string_view line);
bool is_comment(std::string_view line);

/// A finite number, also as Fortran writes it: 1.D-3, 1.0-100.
std::optional<double> parse_number(std::string_view word, bool decimal_comma = false);

/// True if commas in these lines can only be decimal marks.
bool has_decimal_commas(std::span<const Line> lines);

/// An InputError that starts with "source:line: ".
InputError error_at(const std::string& source, std::size_t line, const std::string& message);

/// Users' text in double quotes, on one line: valid as JSON and as YAML.
std::string in_quotes(std::string_view text);
/// The same, shortened, for a message.
std::string shown(std::string_view text);

/// "did you mean 'x'? " for a near miss, then the choices.
std::string suggestion(std::string_view word, const std::vector<std::string>& choices);

}  // namespace partonflow::detail::inline text
