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

InputError two_targets(const Ledger& ledger) {
  return ledger.error(0, "its comments name two targets; keep one, or write a ratio as in F2(Ca)/F2(D)");
}

/// True for a comment that changes the numbers, but is not read.
bool bears_on_numbers(const std::string& key, std::string_view value, const DataOptions& options) {
  const auto is_relative = [&] {
    return contains_any(lower(value), {"%", "per cent", "percent", "relative"});
  };
  if (is_among(key, {"unit", "units"}))
    return is_relative() || contains_any(lower(value), {"mev", "nb", "fb", "cm", "1e", "10^", "10**"});
  if (is_among(key, {"errors", "error", "uncertainties", "stat", "sys"})) return is_relative();
  if (key == "isoscalar") return !options.isoscalar && !is_among(lower(value), {"no", "false", "0"});
  if (key.starts_with("norm")) return options.normalisation_error == 0;
  return contains(key, "polari") ||
         (is_among(key, {"scale", "factor", "scalefactor"}) && parse_number(value).value_or(1) != 1);
}

}  // namespace

void PlainNotes::warn_of_words(const std::string& description) {
  const bool denies = contains_any(description, {"not ", "non-", "no isosc", "without", "uncorrected"});
  if (contains(description, "isoscalar") && !denies && !options_.isoscalar)
    ledger_.warn(Topic::meaning, 0,
                 "the file calls its data isoscalar; if they are corrected to that, give --isoscalar");
  for (const char* word : {"per nucleus", "diffract", "semi-inclusive", "dimuon", "minus", "difference",
                           " x 10", "times", "scaled", " * "}) {
    if (contains(description, word))
      ledger_.warn(
          Topic::meaning, 0,
          fmt::format("the observable has the words {}, but the prediction is the plain, inclusive quantity "
                      "per nucleon",
                      shown(trim(word))));
  }
}

/// A symbol such as Fe or d counts only as the second word, because many are ordinary words.
void PlainNotes::read_target_among(std::string_view text) {
  const std::vector<std::string_view> words = words_of(text, kBetweenWords);
  std::vector<Target> targets;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool is_symbol = i == 1 && (words[i][0] < 'a' || is_among(words[i], {"p", "n", "d"}));
    const std::optional<Target> target = Target::parse(words[i]);
    if (target && (words[i].size() > 2 || is_symbol) && is_letter(words[i][0])) targets.push_back(*target);
  }
  if (targets.size() == 1) meaning.target = targets.front();
  if (targets.size() > 1 && !contains(lower(text), "ratio"))
    meaning.doubt = "the observable names several targets";
}

void PlainNotes::read_description(std::string_view text) {
  const std::string description = lower(text);
  const std::vector<std::string_view> words = words_of(description, " \t,;\"()");
  if (words.empty()) return;
  warn_of_words(description);
  const std::string first(words_of(text, kBetweenWords).front());
  if (contains(first, "/")) read_name_with_stroke(meaning, first);
  if (meaning.is_ratio) return;
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  read_target_among(text);
  if (!contains_any(description, {"with", "includ", "exclud", "subtract"}))
    meaning.quark = std::max(meaning.quark, has("charm") ? 4 : has("bottom") || has("beauty") ? 5 : 0);
  if (meaning.quantity) return;
  meaning.is_ratio = has("ratio");
  if (contains(description, "reduced cross section")) {
    meaning.quantity = Quantity::sigma;
    meaning.is_reduced = true;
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
  if (!is_among(key, {"observable", "obs", "target", "nucleus", "beam", "lepton"})) return false;
  if (said_.try_emplace(key, lower(value)).first->second != lower(value))
    throw ledger_.error(
        0,
        fmt::format("its comments give more than one {}, and each holds for all rows; split the file", key));
  if (is_among(key, {"observable", "obs"})) {
    const Meaning stated = std::exchange(meaning, {});
    read_description(value);
    if (stated.target && meaning.target && stated.target != meaning.target) throw two_targets(ledger_);
    if (stated.target) meaning.target = stated.target;
    if (stated.denominator) meaning.denominator = stated.denominator;
    meaning.is_ratio = meaning.is_ratio || stated.denominator;
  } else if (is_among(key, {"target", "nucleus"})) {
    const std::vector<std::string_view> words = words_of(value, kBetweenWords);
    const std::optional<Target> target = words.size() == 1 ? Target::parse(words.front()) : std::nullopt;
    const std::vector<std::string_view> sides = words_of(value, " \t,;\"/:");
    const bool is_ratio = !target && words.size() == 1 && sides.size() == 2 && Target::parse(sides[0]) &&
                          Target::parse(sides[1]);
    if (target && meaning.target && target != meaning.target) throw two_targets(ledger_);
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
  }
  return true;
}

bool PlainNotes::read_coordinate(std::string_view name, std::string_view value) {
  const std::optional<double> number = parse_number(value.substr(0, value.find_first_of(" \t")));
  if (!number) return false;
  const Role role = column_role(name, {}).value_or(Role::ignore);
  const std::vector<std::string_view> words = words_of(value);
  const std::string in_unit = words.size() > 1 ? fmt::format("[{}]", words[1]) : std::string(name);
  if (!is_coordinate(role) || words.size() > 2 || !unit_of(in_unit)) return false;
  numbers_[role].first = name;
  numbers_[role].second.insert(*number * coordinate_unit(in_unit, role, ledger_, 0));
  return true;
}

void PlainNotes::require_agreement(const SettledMeaning& settled,
                                   const std::function<bool(Role)>& has_column) {
  const Observable& observable = settled.observable;
  const bool has_x_and_q2 = has_column(Role::x) && (has_column(Role::q2) || has_column(Role::q));
  for (const auto& [role, given] : numbers_) {
    if (given.second.size() == 1) coordinates.set(role, *given.second.begin(), given.first);
    if (given.second.size() == 1 || has_column(role) || (has_x_and_q2 && !observable.is_cross_section()))
      continue;
    throw ledger_.error(
        0, fmt::format("its comments give more than one {}, and each holds for all rows; make it a column",
                       shown(given.first)));
  }
  const std::string beam = said_["beam"] + " " + said_["lepton"];
  const int charge =
      (contains_any(beam, {"e+", "mu+", "positron"}) ? 1 : 0) - (contains_any(beam, {"e-", "mu-"}) ? 1 : 0);
  const bool is_neutrino = contains(beam, "neutrino") || trim(beam).starts_with("nu");
  if (charge * observable.lepton_charge < 0 || (is_neutrino && !observable.is_charged()))
    throw ledger_.error(0, fmt::format("its beam is {}, which does not fit {}; correct one of them",
                                       shown(trim(beam)), settled.name));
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
  if (!read_coordinate(name, value) && bears_on_numbers(key, value, options_))
    ledger_.warn(
        Topic::unused_key, 0,
        fmt::format("the comment {} is not used; a unit belongs in its column's name, as in 'stat%', and "
                    "the rest in the options",
                    shown(note)));
}

}  // namespace partonflow::detail::inline data
