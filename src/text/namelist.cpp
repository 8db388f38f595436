#include "text/namelist.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

namespace partonflow::detail::inline text {
namespace {

constexpr std::size_t kMostValues = 10'000;

bool ends_word(char c) {
  return is_blank(c) || c == ',' || c == '=' || c == '*' || c == '!' || c == '\'' || c == '"';
}

class NamelistReader {
 public:
  NamelistReader(NamelistFile::Group& group, const std::string& source) : group_(group), source_(source) {}

  /// False once the group has ended.
  bool read(std::string_view rest, std::size_t line) {
    line_ = line;
    while (!(rest = trim(rest)).empty() && rest.front() != '!') {
      if (rest.front() == ',') {
        // A comma that follows no value leaves one as it is.
        if (std::exchange(awaits_value_, true)) next_ += stride_;
        rest.remove_prefix(1);
        continue;
      }
      if (rest.front() == '&' || rest.front() == '/') return false;
      const std::string_view word = rest.substr(0, std::ranges::find_if(rest, ends_word) - rest.begin());
      const std::string_view after = trim(rest.substr(word.size()));
      if (after.starts_with('=')) {
        start_key(lower(word));
        rest = after.substr(1);
      } else {
        const bool repeats = rest.substr(word.size()).starts_with('*');
        if (repeats) rest.remove_prefix(word.size() + 1);
        const std::size_t count = repeats ? count_in(word) : 1;
        const bool is_null = rest.empty() || contains(" \t,!", rest.substr(0, 1));
        add(is_null ? std::nullopt : std::optional(take_value(rest)), count);
      }
    }
    return true;
  }

 private:
  std::size_t count_in(std::string_view word) const {
    const double count = parse_number(word).value_or(0);
    if (count < 1 || count > kMostValues || count != std::floor(count))
      throw error_at(source_, line_,
                     fmt::format("{} must be a whole number from 1 to {}", shown(word), kMostValues));
    return static_cast<std::size_t>(count);
  }

  /// As "name", "name(3)" to go on from the third value, or "name(1:5:2)" for every other one.
  void start_key(const std::string& word) {
    const std::vector<std::string_view> parts = words_of(word, "():");
    values_ = &group_[std::string(parts.empty() ? "" : parts.front())];
    next_ = parts.size() > 1 ? count_in(parts[1]) - 1 : 0;
    stride_ = parts.size() > 3 ? count_in(parts[3]) : 1;
    awaits_value_ = true;
    if ((contains(word, "(:") && !word.ends_with("(:)")) || contains(word, "::"))
      throw error_at(source_, line_,
                     fmt::format("{} leaves a bound out; write it as in name(1:3)", shown(word)));
  }

  std::string take_value(std::string_view& rest) const {
    const bool is_quoted = rest.starts_with('\'') || rest.starts_with('"');
    const std::size_t end =
        is_quoted ? rest.find(rest.front(), 1) : std::min(rest.find_first_of(" \t,!"), rest.size());
    if (end == std::string_view::npos)
      throw error_at(source_, line_, "a quoted text does not end on this line; close it");
    std::string value(is_quoted ? trim(rest.substr(1, end - 1)) : rest.substr(0, end));
    rest.remove_prefix(is_quoted ? end + 1 : end);
    return value;
  }

  void add(const std::optional<std::string>& value, std::size_t count) {
    if (values_ == nullptr || next_ + count * stride_ > kMostValues)
      throw error_at(source_, line_,
                     fmt::format("a value must follow 'name =', and a name has at most {}", kMostValues));
    for (; count > 0; --count, next_ += stride_) {
      if (!value) continue;
      values_->resize(std::max(values_->size(), next_ + 1));
      (*values_)[next_] = *value;
    }
    awaits_value_ = false;
  }

  NamelistFile::Group& group_;
  const std::string& source_;
  std::vector<std::string>* values_ = nullptr;
  std::size_t next_ = 0;
  std::size_t stride_ = 1;
  bool awaits_value_ = false;
  std::size_t line_ = 0;
};

}  // namespace

NamelistFile::NamelistFile(std::string_view text, const std::string& source) {
  constexpr std::size_t kMostKeys = 200;
  std::optional<NamelistReader> reader;
  std::size_t keys = 0;
  Group* group = nullptr;
  for (const Line& line : lines_of(text)) {
    std::string_view rest = line.text;
    if (!reader && rest.starts_with('&')) {
      const std::string_view name = words_of(rest).front();
      group = &groups[lower(name.substr(1))];
      reader.emplace(*group, source);
      rest.remove_prefix(name.size());
    }
    if (!reader) {
      if (!groups.empty()) other_lines.push_back(line);
      continue;
    }
    const std::size_t before = group->size();
    if (!rest.starts_with('*') && !reader->read(rest, line.number)) reader.reset();
    if ((keys += group->size() - before) > kMostKeys)
      throw error_at(source, line.number, fmt::format("the limit is {} names in namelists", kMostKeys));
  }
  if (reader) throw InputError(source + ": a namelist has no &End; is the file cut off?");
}

}  // namespace partonflow::detail::inline text
