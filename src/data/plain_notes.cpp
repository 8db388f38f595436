#include "data/plain_notes.hpp"

#include <fmt/format.h>

#include <utility>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::string_view kBetweenWords = " \t,;\"";

/// As "F2(Ca)/F2(D)", or "sigma(Fe)/sigma(D)", which experiments quote as equal.
void read_name_with_stroke(Meaning& result, std::string_view name) {
  Meaning ratio{.is_charged = false};
  ratio.read_name(name);
  if (ratio.is_ratio && ratio.quantity == Quantity::f2) ratio.observable = "F2";
  if (ratio.observable) ratio.quantity = Quantity::f2;
  ratio.is_charged.reset();
  // The options must then name two targets.
  if (!ratio.quantity) ratio = {.is_ratio = !name.starts_with("1/")};
  result = ratio;
}

}  // namespace

void PlainNotes::warn_of_words(const std::string& description) {
  const bool denies = contains_any(description, {"not ", "non-", "no isosc", "without", "uncorrected"});
  if (contains(description, "isoscalar") && !denies && !options_.isoscalar)
    ledger_.warn(Topic::meaning, 0,
                 "the file calls its data isoscalar; if they are corrected to that, give --isoscalar");
  for (const char* word : {"per nucleus", "diffract", "semi-inclusive", "dimuon"}) {
    if (contains(description, word))
      ledger_.warn(
          Topic::meaning, 0,
          fmt::format("the file says {}, but predictions are inclusive and per nucleon", shown(word)));
  }
}

void PlainNotes::read_description(std::string_view text) {
  const std::string description = lower(text);
  const std::vector<std::string_view> words = words_of(description, kBetweenWords);
  if (words.empty()) return;
  warn_of_words(description);
  const std::string first(words_of(text, kBetweenWords).front());
  if (contains(first, "/")) read_name_with_stroke(meaning, first);
  if (meaning.is_ratio) return;
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  std::vector<Target> targets;
  for (const std::string_view word : words) {
    const std::optional<Target> target = Target::parse(word);
    if (target && word.size() > 2 && is_letter(word.front())) targets.push_back(*target);
  }
  if (targets.size() == 1) meaning.target = targets.front();
  if (meaning.quantity) return;
  meaning.is_ratio = has("ratio");
  if (contains(description, "reduced cross section")) {
    meaning.quantity = Quantity::sigma;
    meaning.is_reduced = true;
    meaning.quark = has("charm") ? 4 : has("bottom") || has("beauty") ? 5 : 0;
    if (has("nc") == has("cc") || has("e+p") == has("e-p")) return;
    meaning.is_charged = has("cc");
    meaning.lepton_charge = has("e+p") ? 1 : -1;
    meaning.target = Target{};
    return;
  }
  if (contains(first, "_") && is_observable(first)) return meaning.spell_out(first);
  Meaning named = meaning;
  named.read_name(first);
  if (!named.quantity && named.obstacle.empty()) return;
  if (named.quantity && !named.obstacle.empty()) {
    meaning.doubt = fmt::format("the observable {} is not understood", shown(first));
    return;
  }
  meaning = named;
  meaning.is_ratio = meaning.is_ratio && meaning.quantity != Quantity::r;
  // Words that make it something else than the plain function.
  const bool is_qualified = std::ranges::any_of(words, [](std::string_view word) {
    return (word.starts_with("nu") && !word.starts_with("nucle")) || contains(word, "neutrino") ||
           is_among(word, {"cc", "charm", "bottom", "beauty", "charged"});
  });
  if (has("nu+nubar") && is_observable(first + "_nuavg")) return meaning.spell_out(first + "_nuavg");
  if (is_qualified) return;
  if (is_observable(first)) return meaning.spell_out(first);
  if (meaning.quantity == Quantity::f2 && meaning.quark == 0) meaning.observable = "F2";
}

bool PlainNotes::read_meaning(const std::string& key, std::string_view value) {
  if (is_among(key, {"observable", "obs"})) {
    const Meaning stated = std::exchange(meaning, {});
    read_description(value);
    if (stated.target) meaning.target = stated.target;
    if (stated.denominator) meaning.denominator = stated.denominator;
    meaning.is_ratio = meaning.is_ratio || stated.denominator;
  } else if (is_among(key, {"target", "nucleus"})) {
    const std::vector<std::string_view> words = words_of(value, kBetweenWords);
    const std::optional<Target> target = words.size() == 1 ? Target::parse(words.front()) : std::nullopt;
    const std::vector<std::string_view> sides = words_of(value, " \t,;\"/:");
    const bool is_ratio = !target && words.size() == 1 && sides.size() == 2 && Target::parse(sides[0]) &&
                          Target::parse(sides[1]);
    if (target) meaning.target = target;
    if (is_ratio) {
      meaning.is_ratio = true;
      meaning.target = Target::parse(sides[0]);
      meaning.denominator = Target::parse(sides[1]);
    }
    if (!target && !is_ratio && !words.empty())
      ledger_.warn(Topic::meaning, 0,
                   fmt::format("the target {} is not understood, and is not used; write it as in Fe or 26/56",
                               shown(trim(value))));
  } else {
    return false;
  }
  return true;
}

void PlainNotes::read_comment(std::string_view note) {
  const std::size_t colon = note.find_first_of(":=");
  if (colon == std::string_view::npos) return;
  const std::string_view name = trim(note.substr(0, colon));
  const std::string key = bare_name(name);
  std::string_view value = note.substr(colon + 1);
  value = trim(value.substr(0, value.find_last_not_of(kBetweenWords) + 1));
  if (note[colon] == ':' && read_meaning(key, value)) return;
  if (key == "experiment") data_.experiment = value;
  const std::optional<Role> role = column_role(name, {});
  const std::vector<std::string_view> words = words_of(value);
  const std::optional<double> number = words.empty() ? std::nullopt : parse_number(words.front());
  const std::string in_unit = words.size() > 1 ? fmt::format("[{}]", words[1]) : std::string(name);
  if (role && is_coordinate(role) && number && words.size() <= 2 && unit_of(in_unit))
    return coordinates.set(*role, *number * coordinate_unit(in_unit, *role, ledger_, 0), name);
  const std::string text = lower(value);
  const bool has_other_units = contains_any(text, {"%", "per cent", "percent", "mev", "nb", "fb", "cm"});
  const bool is_unread = is_among(key, {"unit", "units"}) ? has_other_units
                         : key == "isoscalar" ? !options_.isoscalar && !is_among(text, {"no", "false", "0"})
                         : key.starts_with("normali") ? options_.normalisation_error == 0
                                                      : role == Role::polarisation;
  if (is_unread)
    ledger_.warn(
        Topic::unused_key, 0,
        fmt::format("the comment {} is not used; a unit belongs in its column's name, as in 'stat%', and "
                    "the rest in the options",
                    shown(note)));
}

}  // namespace partonflow::detail::inline data
