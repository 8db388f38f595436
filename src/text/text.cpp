#include "text/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace partonflow::detail::inline text {
namespace {

void append_utf8(std::string& text, char32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> kLead = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[extra] | code >> (6 * extra));
  for (int k = extra - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

/// Takes one character off the front; nothing if the bytes there are not UTF-8.
std::optional<char32_t> take_utf8(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t extra = lead < 0x80 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if ((lead >= 0x80 && lead < 0xC2) || lead > 0xF4 || text.size() <= extra) return std::nullopt;
  char32_t code = extra == 0 ? lead : lead & (0x3FU >> extra);
  for (std::size_t k = 1; k <= extra; ++k) {
    if ((text[k] & 0xC0) != 0x80) return std::nullopt;
    code = code << 6 | (text[k] & 0x3F);
  }
  constexpr std::array<char32_t, 4> kLeast = {0, 0x80, 0x800, 0x10000};
  if (code < kLeast[extra] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return std::nullopt;
  text.remove_prefix(extra + 1);
  return code;
}

/// Most files are, and need no decoding.
bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80 && c != '\r' && c != 0x1A; });
}

bool is_utf8(std::string_view text) {
  if (is_plain_ascii(text)) return true;
  while (!text.empty()) {
    if (!take_utf8(text)) return false;
  }
  return true;
}

std::string from_utf16(std::string_view bytes, bool little_endian) {
  const auto unit = [&](std::size_t i) {
    return static_cast<char32_t>(static_cast<unsigned char>(bytes[i + (little_endian ? 1 : 0)]) << 8 |
                                 static_cast<unsigned char>(bytes[i + (little_endian ? 0 : 1)]));
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 3 < bytes.size() && unit(i + 2) >> 10 == 0x37) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(i += 2) & 0x3FF);
    }
    append_utf8(text, code >> 11 == 0x1B ? 0xFFFD : code);
  }
  return text;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) {
    const auto code = static_cast<unsigned char>(byte);
    append_utf8(text, code == 0x96 ? 0x2013 : code);  // Windows puts its dash there.
  }
  return text;
}

bool starts_a_number(std::string_view text) {
  return !text.empty() && (is_digit(text.front()) || text.front() == '.');
}

/// The words of a line in which only the commas outside quotes separate.
std::vector<std::string_view> quoted_fields_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (bool is_quoted = false; !line.empty(); is_quoted = !is_quoted) {
    const std::string_view part = line.substr(0, line.find('"'));
    std::ranges::copy(words_of(part, is_quoted ? " \t" : " \t,"), std::back_inserter(words));
    line.remove_prefix(std::min(part.size() + 1, line.size()));
  }
  return words;
}

std::string normalised(std::string_view text) {
  if (is_plain_ascii(text)) return std::string(text);
  std::string result;
  while (!text.empty()) {
    char32_t code = take_utf8(text).value();
    if (code == 0xFEFF || code == 0x200B || (code == 0x1A && text.empty()) ||
        (code == '\r' && text.starts_with('\n'))) {
      continue;
    }
    if (code == '\r') code = '\n';
    if (code == 0x2212 || (code == 0x2013 && starts_a_number(text))) code = '-';
    if (code == 0xA0 || code == 0x2009 || code == 0x202F) code = ' ';
    append_utf8(result, code);
  }
  return result;
}

/// Swapping two neighbours counts as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> before_last = std::exchange(last, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before_last[j - 2] + 1);
    }
  }
  return row.back();
}

constexpr std::string_view kJoiners = "_- ";

std::string without_joiners(std::string_view name) {
  std::string letters = lower(name);
  std::erase_if(letters, [](char c) { return contains(kJoiners, {&c, 1}); });
  return letters;
}

/// How many slips of the fingers turn one word of a name into the typed one. In symbols, digits and
/// abbreviations every character has a meaning, as in sbar, g1 or NNLO, so a change there is no slip.
std::optional<std::size_t> slips_in_word(std::string_view written, std::string_view word) {
  const std::string typed = lower(written);
  if (typed == lower(word)) return 0;
  const auto is_small_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  if (word.size() < 4 || !std::ranges::all_of(word.substr(1), is_small_letter) ||
      std::ranges::any_of(typed, is_digit) || typed.front() != lower(word).front())
    return std::nullopt;
  // Short words lie close together, as atan and atanh do, so only a lost or a swapped letter counts.
  if (word.size() == 4 && typed.size() >= 4 && !std::ranges::is_permutation(typed, lower(word)))
    return std::nullopt;
  const std::size_t slips = edit_distance(typed, lower(word));
  return slips <= (word.size() < 8 ? 1 : 2) ? std::optional(slips) : std::nullopt;
}

/// Nothing if the typed name is no misspelling of this one.
std::optional<std::size_t> slips_in_name(std::string_view typed, std::string_view name) {
  if (without_joiners(typed) == without_joiners(name)) return 0;
  const std::vector<std::string_view> typed_words = words_of(typed, kJoiners);
  const std::vector<std::string_view> words = words_of(name, kJoiners);
  if (typed_words.size() != words.size()) return std::nullopt;
  std::size_t sum = 0;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::optional<std::size_t> slips = slips_in_word(typed_words[k], words[k]);
    if (!slips) return std::nullopt;
    sum += *slips;
  }
  return sum;
}

std::optional<double> parse_plain(std::string_view word) {
  double value = 0;
  const auto [end, failure] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (end != word.data() + word.size()) return std::nullopt;
  if (failure == std::errc::result_out_of_range && (contains(word, "e-") || contains(word, "E-"))) return 0.0;
  return failure == std::errc() && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

std::string decode(std::string bytes, const std::string& source) {
  unsigned char is_unusual = 0;
  for (const char c : bytes)
    is_unusual |= static_cast<unsigned char>(static_cast<signed char>(c) < 32 && c != '\n' && c != '\t');
  if (is_unusual == 0) return bytes;
  const bool has_pair = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (has_pair && bytes[0] != 0 && bytes[1] == 0)) {
    bytes = from_utf16(bytes, true);
  } else if (bytes.starts_with("\xFE\xFF") || (has_pair && bytes[0] == 0 && bytes[1] != 0)) {
    bytes = from_utf16(bytes, false);
  } else if (!is_utf8(bytes)) {
    bytes = from_latin1(std::string_view(bytes).substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  }
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: this is no text file; save it as plain UTF-8 text", source));
  }
  return normalised(bytes);
}

std::vector<Line> lines_of(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    if (const std::string_view line = trim(text.substr(0, end)); !line.empty())
      lines.push_back({line, number});
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view separators) {
  std::array<bool, 256> separates{};
  for (const char c : separators) separates[static_cast<unsigned char>(c)] = true;
  std::vector<std::string_view> words;
  words.reserve(16);
  for (std::size_t start = 0, end = 0; start < text.size(); start = ++end) {
    while (end < text.size() && !separates[static_cast<unsigned char>(text[end])]) ++end;
    if (end > start) words.push_back(text.substr(start, end - start));
  }
  return words;
}

bool starts_with_cell_error(std::string_view line) {
  constexpr std::array<std::string_view, 8> kErrors = {"#N/A",   "#DIV/0!", "#REF!",  "#VALUE!",
                                                       "#NAME?", "#NUM!",   "#NULL!", "#ERROR!"};
  return std::ranges::any_of(kErrors, [&](std::string_view error) { return line.starts_with(error); });
}

bool is_comment(std::string_view line) {
  if (starts_with_cell_error(line)) return false;
  return line.starts_with('#') || line.starts_with('!') || line.starts_with('%') || line.starts_with("//");
}

std::optional<double> parse_number(std::string_view word, bool decimal_comma) {
  if (word.starts_with('+') && starts_a_number(word.substr(1))) word.remove_prefix(1);
  if (word.empty() || word.size() > 400) return std::nullopt;
  if (const std::optional<double> value = parse_plain(word)) return value;
  if (std::ranges::none_of(word, is_digit)) return std::nullopt;
  std::string plain(word);
  for (char& c : plain) {
    if (c == ',' && decimal_comma) c = '.';
    if (c == 'd' || c == 'D') c = 'e';
  }
  // Fortran drops the letter before a long exponent. The decimal mark tells this from a range such as 1-2.
  const std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && plain.find('.') < sign && !is_letter(plain[sign - 1]))
    plain.insert(sign, "e");
  return parse_plain(plain);
}

bool has_decimal_commas(std::span<const Line> lines) {
  const bool has_quoted_fields = std::ranges::any_of(
      lines, [](const Line& line) { return contains(line.text, "\",") || contains(line.text, ",\""); });
  bool found = false;
  for (const Line& line : lines) {
    const std::vector<std::string_view> words =
        has_quoted_fields ? quoted_fields_of(line.text) : words_of(line.text, " \t;\"");
    if (words.empty() || !starts_a_number(words.front().substr(words.front().starts_with('-') ? 1 : 0)))
      continue;
    for (const std::string_view word : words) {
      if (!contains(word, ",")) {
        if (contains(word, ".") && parse_number(word)) return false;
      } else if (is_digit(word.back()) && parse_number(word, true) && words.size() > 1) {
        found = true;
      } else if (!is_letter(word.front())) {
        return false;
      }
    }
  }
  return found;
}

InputError error_at(const std::string& source, std::size_t line, const std::string& message) {
  return InputError(fmt::format("{}:{}: {}", source, line, message));
}

std::string in_quotes(std::string_view text) {
  const std::string valid = is_utf8(text) ? std::string(text) : from_latin1(text);
  std::string result = "\"";
  for (std::string_view rest = valid; !rest.empty();) {
    const char32_t code = take_utf8(rest).value();
    if (code == '"' || code == '\\') result += '\\';
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 ||
                            code == 0x2029 || code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
    if (is_control) {
      result += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      append_utf8(result, code);
    }
  }
  return result + '"';
}

std::string shown(std::string_view text) {
  constexpr std::size_t kLongest = 70;
  std::size_t length = std::min(text.size(), kLongest);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  const std::string inner = in_quotes(text.substr(0, length));
  return fmt::format("'{}{}'", std::string_view(inner).substr(1, inner.size() - 2),
                     length < text.size() ? "..." : "");
}

std::string suggestion(std::string_view word, const std::vector<std::string>& choices) {
  if (choices.empty()) return "there is none to choose from";
  constexpr std::size_t kMostListed = 80;
  std::map<std::size_t, std::set<std::string>> by_slips;
  for (const std::string& choice : choices) {
    if (const std::optional<std::size_t> slips = slips_in_name(word.substr(0, 64), choice))
      by_slips[*slips].insert(choice);
  }
  const std::string guess = by_slips.empty() ? ""
                                             : fmt::format("did you mean '{}'? Otherwise ",
                                                           fmt::join(by_slips.begin()->second, "' or '"));
  return fmt::format("{}choose from {}{}", guess,
                     fmt::join(std::span(choices).first(std::min(choices.size(), kMostListed)), ", "),
                     choices.size() > kMostListed ? ", ..." : "");
}

}  // namespace partonflow::detail::inline text
