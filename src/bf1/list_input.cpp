#include "bf1/list_input.hpp"

#include <fmt/core.h>

#include <utility>

namespace partonflow::detail::inline bf1 {
namespace {

/// Fortran also takes q as the exponent's letter, or no letter before a sign, as in 2+2 for 200.
std::optional<double> fortran_number(std::string_view word, bool decimal_comma) {
  std::string plain = lower(word);
  std::ranges::replace(plain, 'q', 'e');
  const std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && is_digit(plain[sign - 1])) plain.insert(sign, "e");
  return parse_number(plain, decimal_comma);
}

}  // namespace

ListReader::ListReader(std::string_view text, std::string source, Commas commas)
    : source_(std::move(source)), lines_(lines_of(text)) {
  for (Line& line : lines_) {
    if (starts_with_cell_error(line.text)) continue;
    line.text = is_comment(line.text) ? "" : trim(line.text.substr(0, line.text.find_first_of("!#")));
  }
  // A spreadsheet writes an empty row as commas, which to Fortran are null values.
  const std::string_view blanks = commas == Commas::strict ? " \t\"" : " \t,;\"";
  std::erase_if(lines_, [&](const Line& line) { return words_of(line.text, blanks).empty(); });
  decimal_comma_ = commas == Commas::as_they_look && has_decimal_commas(lines_);
  // Titles come before the first line that starts with a number.
  while (next_line_ < lines_.size()) {
    const std::vector<std::string_view> words = words_of(lines_[next_line_].text, " \t,;\"");
    if (words.empty()) break;
    const std::string_view word = words.front();
    if (!is_letter(word.front()) && (is_digit(word.front()) || fortran_number(word, false))) break;
    if (lower(word) == "nan") break;
    ++next_line_;
  }
}

void ListReader::split(const Line& line) {
  constexpr std::size_t kMostOnLine = 64;  // More than any READ takes.
  const std::string_view separators = decimal_comma_ ? ";" : ",;";
  const std::string_view ends = decimal_comma_ ? "; \t\"/" : ",; \t\"/";
  std::string_view rest = line.text;
  while (!rest.empty() && pending_.size() < kMostOnLine) {
    const std::size_t length = rest.front() == '/' ? 1 : std::min(rest.find_first_of(ends), rest.size());
    if (length == 0) {
      if (contains(separators, rest.substr(0, 1)) && !std::exchange(after_value_, false))
        pending_.push_back({"", {}, line.number});
      rest.remove_prefix(1);
      continue;
    }
    std::string_view word = rest.substr(0, length);
    rest.remove_prefix(length);
    after_value_ = true;
    std::size_t repeats = 1;
    if (const std::size_t star = word.find('*'); star != std::string_view::npos && star > 0 &&
                                                 std::all_of(word.begin(), word.begin() + star, is_digit)) {
      repeats = static_cast<std::size_t>(
          std::clamp<double>(parse_number(word.substr(0, star)).value_or(0), 0, kMostOnLine));
      if (repeats == 0) throw error_at(source_, line.number, shown(word) + " has a repeat count of zero");
      word.remove_prefix(star + 1);
    }
    pending_.insert(pending_.end(), repeats,
                    {std::string(word), fortran_number(word, decimal_comma_), line.number});
  }
  std::ranges::reverse(pending_);
}

bool ListReader::at_end() {
  while (pending_.empty() && next_line_ < lines_.size()) split(lines_[next_line_++]);
  return pending_.empty();
}

std::optional<ListValue> ListReader::next() {
  if (at_end()) return std::nullopt;
  ListValue value = std::move(pending_.back());
  pending_.pop_back();
  return value;
}

namespace {

DataFile read_rows(std::string_view text, const std::string& source, std::size_t columns, Commas commas) {
  constexpr std::size_t kMostRows = 1'000'000;
  DataFile file;
  for (ListReader reader(text, source, commas); !reader.at_end(); reader.end_record()) {
    Knot knot;
    std::size_t last_line = 0;
    for (std::size_t k = 0; k <= columns; ++k) {
      const std::optional<ListValue> value = reader.next();
      if (!value)
        throw error_at(
            source, knot.line,
            fmt::format("the file ends inside this row of {} values; is it cut off?", columns + 1));
      if (!value->number) {
        throw error_at(source, value->line,
                       fmt::format("{} stands where value {} of a row of {} numbers should be",
                                   shown(value->text), k + 1, columns + 1));
      }
      if (k == 0) knot = {*value->number, {}, value->line};
      if (k > 0) knot.values.push_back(*value->number);
      last_line = value->line;
    }
    // Fortran would fill a short row from the next line and drop what is left of that.
    if (reader.line_has_number() && last_line != knot.line) {
      throw error_at(source, knot.line,
                     fmt::format("this row is short; each needs x and {} values", columns));
    }
    if (reader.line_has_number() && file.warnings.empty()) {
      file.warnings.push_back(fmt::format("{}:{}: numbers after the first {} of a line are not read", source,
                                          knot.line, columns + 1));
    }
    if (file.knots.size() == kMostRows)
      throw error_at(source, knot.line, fmt::format("the limit is {} rows", kMostRows));
    file.knots.push_back(std::move(knot));
  }
  return file;
}

}  // namespace

DataFile parse_data_file(std::string_view text, const std::string& source, std::size_t columns) {
  return with_either_commas([&](Commas commas) { return read_rows(text, source, columns, commas); });
}

}  // namespace partonflow::detail::inline bf1
