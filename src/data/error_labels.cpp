#include "data/error_labels.hpp"

#include <array>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

std::vector<std::string_view> words_in(std::string_view label) { return words_of(label, " ,_{}$\\().*%"); }

}  // namespace

std::string bare_label(std::string_view label) {
  // Brackets are opened, as in "error (total)".
  const std::string bare = without(bare_name(without(std::string(without_unit(label)), {"(", ")"})),
                                   {"uncertainties", "uncertainty", "uncert", "errors", "error", "err",
                                    "ematic", "delta", "sigma", "percent", "pct"});
  const bool has_d = bare.starts_with("dsta") || bare.starts_with("dsys") || bare.starts_with("dtot");
  return bare.substr(has_d ? 1 : 0);
}

Role error_role(std::string_view label) {
  const std::string text = lower(label);
  const std::string bare = bare_label(label);
  const std::vector<std::string_view> words = words_in(text);
  const std::string before = text.substr(0, text.find("norm"));
  if ((contains(text, "normali") || std::ranges::count(words, "norm") > 0) &&
      !contains_any(before, {"excl", "without", "except", "apart", "not ", "incl"}))
    return Role::normalisation;
  std::string_view rest = bare;
  if (take(rest, {"total", "tot", "full", "combined"}) && is_among(rest, {"", "unc", "exp", "experimental"}))
    return Role::total;
  if (contains(bare, "tot") && contains(bare, "sys") &&
      without(bare, {"total", "tot", "syst", "sys", "unc"}).empty())
    return Role::total_sys;
  if (!bare.starts_with("sta")) return Role::sys;
  // As "stat+sys", but not "stat+uncorrelated sys".
  const bool has_all_sys = is_among(without(bare, {"istical", "stat", "syst", "sys", "and", "oplus"}), {""});
  return !contains(bare, "sys") ? Role::stat : has_all_sys ? Role::total : Role::sys;
}

std::string label_without_unit(std::string_view label) {
  std::string text = without(std::string(without_unit(label)), {"(%)", "%"});
  for (const std::string_view word : {"percent", "pct"}) {
    if (const std::size_t at = lower(text).find(word); at != std::string::npos) text.erase(at, word.size());
  }
  text.erase(text.find_last_not_of("_ ") + 1);
  return text;
}

bool sounds_correlated(std::string_view label) {
  const std::string text = without(lower(label), {"uncor", "un-cor", "correct", "not cor", "non-cor"});
  return std::ranges::any_of(words_in(text), [](std::string_view word) {
    return take(word, {"cor", "lumi", "overall"});
  });
}

std::string LowerSide::key_of(std::string_view label) {
  std::string key = lower(label_without_unit(label));
  key.erase(key.find_last_not_of(")}$ ") + 1);
  const char* sign = key.ends_with('+') ? "+" : key.ends_with('-') ? "-" : "";
  std::erase_if(key,
                [](char c) { return !is_letter(c) && !is_digit(c) && static_cast<unsigned char>(c) < 0x80; });
  return key + sign;
}

std::optional<LowerSide> LowerSide::of(std::string_view label) {
  // The first four are so plain that the upper side needs no ending.
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kEndings = {
      {{"-", "+"},
       {"minus", "plus"},
       {"down", "up"},
       {"low", "high up"},
       {"lower", "upper"},
       {"lo", "hi"},
       {"neg", "pos"},
       {"min", "max"},
       {"dn", "up"},
       {"m", "p"},
       {"d", "u"}}};
  constexpr std::ptrdiff_t kPlainEndings = 4;
  const std::string key = key_of(label);
  const auto* const found =
      std::ranges::find_if(kEndings, [&](const auto& own) { return key.ends_with(own.first); });
  if (found == kEndings.end()) return std::nullopt;
  const std::string name = label_without_unit(label);
  LowerSide side{name.substr(0, lower(name).rfind(found->first)), {}, is_among(found->first, {"m", "d"})};
  side.stem.erase(side.stem.find_last_not_of("_,.({^ ") + 1);
  const std::string start = key.substr(0, key.size() - found->first.size());
  for (const std::string_view ending : words_of(found->second))
    side.upper_sides.push_back(start + std::string(ending));
  if (found - kEndings.begin() < kPlainEndings) side.upper_sides.push_back(start);
  return side;
}

}  // namespace partonflow::detail::inline data
