#include "settings/notices.hpp"

#include <algorithm>

namespace partonflow::detail::inline settings {

void Notices::add(const Notice& notice) {
  constexpr std::ptrdiff_t kMostOfOneCode = 20;
  if (std::ranges::count(texts_, notice.text) > 0) return;
  const auto has_its_code = [&](const Notice& other) { return other.code == notice.code; };
  const auto rival = std::ranges::find_if(
      notices_, [&](const Notice& other) { return has_its_code(other) && other.size > 0; });
  if (notice.size > 0 && rival != notices_.end()) {
    if (notice.size <= rival->size) return;
    *rival = notice;
    texts_[rival - notices_.begin()] = notice.text;
    return;
  }
  // Only minor notices are limited, because each of the others may bear on another number.
  const std::ptrdiff_t alike = std::ranges::count_if(notices_, [&](const Notice& other) {
    return has_its_code(other) && other.severity == Severity::minor;
  });
  const bool is_limited = notice.severity == Severity::minor && alike >= kMostOfOneCode;
  if (is_limited && alike > kMostOfOneCode) return;
  notices_.push_back(notice);
  if (is_limited) notices_.back().text = "further warnings like this one are left out: " + notice.text;
  texts_.push_back(notices_.back().text);
}

void Notices::add(const std::vector<Notice>& notices) {
  for (const Notice& notice : notices) add(notice);
}

void Notices::add_texts(const std::vector<std::string>& texts, const std::vector<Notice>& known) {
  for (const std::string& text : texts) {
    const auto found = std::ranges::find(known, text, &Notice::text);
    add(found == known.end() ? Notice{.text = text} : *found);
  }
}

}  // namespace partonflow::detail::inline settings
