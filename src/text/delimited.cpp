#include "text/delimited.hpp"

#include <fmt/core.h>

#include <utility>

namespace partonflow::detail::inline text {
namespace {

constexpr std::size_t kMostCells = 5'000'000;

std::string_view without_marks(std::string_view line) {
  while (!line.empty() && contains("#!%/: \t", line.substr(0, 1))) line.remove_prefix(1);
  return line;
}

bool is_empty_row(std::string_view line) {
  return line.find_first_not_of(" \t,;|\"-=") == std::string_view::npos;
}

bool is_note(std::string_view line) { return is_comment(line.substr(line.starts_with('"') ? 1 : 0)); }

/// Titles and headers may hold numbers, such as years or PDG codes, but a header also holds a name.
bool is_data(std::string_view line) {
  if (starts_with_cell_error(line)) return true;
  if (is_note(line)) return false;
  const std::vector<std::string_view> words = words_of(line.substr(0, line.find('#')), " \t,;|\"");
  const auto is_x = [](std::string_view word) { return lower(word) == "x"; };
  const auto numbers = std::ranges::count_if(words, [](std::string_view word) {
    const std::string name = lower(word.substr(word.starts_with('-') ? 1 : 0));
    return parse_number(word) || name == "nan" || name == "inf" || name == "infinity";
  });
  const bool starts_as_data = !words.empty() && parse_number(words.front()).has_value();
  return std::ranges::none_of(words, is_x) &&
         (2 * numbers > std::ssize(words) || (starts_as_data && 2 * numbers == std::ssize(words)));
}

char separator_of(std::string_view line, bool decimal_comma) {
  for (const char candidate : {';', '|', ',', '\t'}) {
    if (candidate == ',' && decimal_comma && !contains(line, "\",") && !contains(line, ",\"")) continue;
    if (line.find(candidate) != std::string_view::npos && fields_of(line, candidate).size() > 1)
      return candidate;
  }
  return ' ';
}

}  // namespace

std::vector<std::string> fields_of(std::string_view line, char separator) {
  std::vector<std::string> fields;
  fields.reserve(separator == ' ' ? 1 : std::ranges::count(line, separator) + 1);
  fields.emplace_back();
  bool is_quoted = false;
  const auto starts_comment = [&](std::size_t i) {
    return line[i] == '#' && (i == 0 || is_blank(line[i - 1])) && !starts_with_cell_error(line.substr(i));
  };
  for (std::size_t i = 0; i < line.size() && (is_quoted || !starts_comment(i)); ++i) {
    if (line[i] == '"' && (!is_quoted || i + 1 == line.size() || line[i + 1] != '"')) {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (separator == ' ' ? is_blank(line[i]) : line[i] == separator)) {
      if (separator != ' ' || !fields.back().empty()) fields.emplace_back();
    } else {
      fields.back() += line[i];
      if (line[i] == '"') ++i;
    }
  }
  for (std::string& field : fields) {
    if (trim(field).size() != field.size()) field = std::string(trim(field));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

DelimitedTable::DelimitedTable(std::string_view text, std::string source) : source_(std::move(source)) {
  std::vector<Line> lines = lines_of(text);
  std::erase_if(lines, [](const Line& line) { return is_empty_row(line.text); });
  const auto first = std::ranges::find_if(lines, is_data, &Line::text);
  if (first == lines.end()) throw InputError(source_ + ": there is no row of numbers in this file");
  const std::span<const Line> before(lines.begin(), first);
  decimal_comma_ = has_decimal_commas({first, lines.end()});
  char separator = separator_of(first->text, decimal_comma_);
  // Tabs that only line up columns come in runs.
  if (separator == '\t' && (contains(first->text, " ") || contains(first->text, "\t\t"))) separator = ' ';
  const std::size_t width = fields_of(first->text, separator).size();

  // The header is the last line above the numbers that is no comment, or else the last comment that fits.
  for (const bool in_comments : {false, true}) {
    for (auto line = before.rbegin(); line != before.rend() && header_.fields.empty(); ++line) {
      if (is_note(line->text) != in_comments) continue;
      Row row{fields_of(without_marks(line->text), separator), line->number};
      if (separator == '\t' && row.fields.size() < width)
        row.fields = fields_of(without_marks(line->text), ' ');
      if (in_comments ? row.fields.size() == width : row.fields.size() > 1) header_ = std::move(row);
    }
  }
  if (header_.fields.empty())
    throw error_at(source_, first->number, "a row of column names must come before the numbers");
  for (const Line& line : lines) {
    if (line.number == header_.line) continue;
    if (line.number < first->number || is_note(line.text)) {
      const std::string_view note = line.text.starts_with("\"#") ? line.text.substr(1) : line.text;
      notes_.emplace_back(without_marks(note));
      continue;
    }
    rows_.push_back({fields_of(line.text, separator), line.number});
    if (rows_.back().fields.size() != header_.fields.size()) {
      throw error_at(
          source_, line.number,
          fmt::format(
              "this row has {} values, but the header on line {} names {} columns; complete the row, "
              "or start it with # (is the file cut off, or is a comma both decimal mark and separator?)",
              rows_.back().fields.size(), header_.line, header_.fields.size()));
    }
    if (rows_.size() * header_.fields.size() > kMostCells) {
      throw error_at(source_, line.number,
                     fmt::format("the table exceeds the limit of {} cells", kMostCells));
    }
  }
}

double DelimitedTable::number(const Row& row, std::size_t column) const {
  if (const std::optional<double> value = optional_number(row, column)) return *value;
  if (parse_number(row.fields[column], true)) {
    throw error_at(
        source_, row.line,
        fmt::format("{} has a decimal comma, but elsewhere the table has decimal points, or commas "
                    "between numbers; use one decimal mark throughout",
                    shown(row.fields[column])));
  }
  throw error_at(source_, row.line,
                 fmt::format("{} in column {} is not a finite number; correct it, or drop the row",
                             shown(row.fields[column]), shown(header_.fields[column])));
}

}  // namespace partonflow::detail::inline text
