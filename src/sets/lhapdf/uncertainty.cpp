#include "sets/lhapdf/uncertainty.hpp"

#include <fmt/core.h>

namespace partonflow::detail::inline sets::inline lhapdf {

std::optional<ErrorRule> ErrorRule::parse(std::string_view text) {
  const std::string lowered = lower(text);
  const std::vector<std::string_view> parts = words_of(lowered, "+");
  const std::array<std::string_view, 3> names = {"replicas", "hessian", "symmhessian"};
  const auto* name = parts.empty() ? names.end() : std::ranges::find(names, trim(parts.front()));
  if (name == names.end()) return std::nullopt;
  ErrorRule rule{static_cast<Core>(name - names.begin()), {}};
  for (const std::string_view envelope : std::span(parts).subspan(1)) {
    for (const std::string_view term : words_of(envelope, "* ")) {
      const bool is_single = term.starts_with('#') || term.starts_with('$');
      rule.variations.insert(rule.variations.end(), is_single ? 1 : 2, {term.starts_with('$')});
    }
    if (!rule.variations.empty()) rule.variations.back().ends_envelope = true;
  }
  return rule;
}

std::optional<int> ErrorRule::core_size(int size) const {
  const int count = size - 1 - static_cast<int>(variations.size());
  if (count < (core == Core::symmetric ? 1 : 2) || (core == Core::hessian && count % 2 != 0))
    return std::nullopt;
  return count;
}

std::optional<std::string> error_type_warning(const PdfSet& set) {
  const std::string type = set.data()["ErrorType"].text_or("");
  const std::optional<ErrorRule> rule = ErrorRule::parse(type);
  const std::optional<int> core = rule ? rule->core_size(set.size()) : std::nullopt;
  for (const int member : core ? std::vector{1, *core} : std::vector<int>()) {
    std::error_code ignored;
    if (!std::filesystem::exists(set.data().folder / member_file_name(set.name(), member), ignored)) continue;
    const std::string own = lower(read_metadata(set, member)["PdfType"].text_or(rule->member_type()));
    if (own == rule->member_type()) continue;
    return fmt::format(
        "{}: ErrorType is {}, but member {} has PdfType {}; the uncertainty follows ErrorType, so correct "
        "that in the .info file if it is the wrong one",
        set.name(), shown(type), member, shown(own));
  }
  return std::nullopt;
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
