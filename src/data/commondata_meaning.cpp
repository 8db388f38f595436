#include "data/commondata_meaning.hpp"

#include <fmt/format.h>

namespace partonflow::detail::inline data {
namespace {

/// As P, D, PB or FE, or with the lepton before it, as in EP and MUD.
std::optional<Target> target_in(std::string_view word) {
  std::string_view nucleon = word;
  if (take(nucleon, {"mu", "e"}) && is_among(nucleon, {"p", "d", "n"})) return Target::parse(nucleon);
  return is_among(word, {"nu", "nb"}) ? std::nullopt : Target::parse(word);
}

/// As NMC_NC_EM_D_F2, where the target stands before the quantity.
std::optional<Target> target_of_tables(const Setting& tables) {
  const std::vector<Setting> names = tables.items();
  const std::string name = names.empty() ? "" : lower(names.front().text());
  const std::vector<std::string_view> words = words_of(name, "_");
  return words.size() < 4 ? std::nullopt : target_in(words[words.size() - 2]);
}

/// A set's name is EXPERIMENT_CURRENT_ENERGY, and then at times its target.
std::optional<Target> target_of_set(const std::vector<std::string_view>& set,
                                    const std::string& description) {
  if (is_among(set[0], {"hera", "h1", "zeus"})) return Target{};
  if (const std::optional<Target> target = set.size() > 3 ? target_in(set[3]) : std::nullopt) return target;
  const std::vector<std::string_view> words = words_of(description, " .,");
  const auto word = std::ranges::find(words, "target");
  return word == words.begin() || word == words.end() ? std::nullopt : Target::parse(*(word - 1));
}

/// One word of a name such as EM-SIGMARED. False if it is not known.
bool read_word(Meaning& m, std::string_view word) {
  if (is_among(word, {"em", "ep"})) {
    m.lepton_charge = word == "ep" ? 1 : -1;
  } else if (is_among(word, {"nu", "nb"})) {
    m.beam = word == "nu" ? Beam::neutrino : Beam::antineutrino;
  } else if (is_among(word, {"charm", "bottom"})) {
    m.quark = quark_named(word);
  } else if (word == "g1f1ratio") {
    m.quantity = Quantity::g1_over_f1;
  } else if (word != "hepdata") {
    Meaning named{.is_charged = m.is_charged};
    named.read_name(word == "sigmared" ? "sigma_red" : word);
    if (m.quantity || !named.quantity || named.target || !named.obstacle.empty()) return false;
    m.quantity = named.quantity;
    m.is_reduced = named.is_reduced;
    m.quark = std::max(m.quark, named.quark);
  }
  return true;
}

void read_cross_section(Meaning& m, const std::vector<std::string_view>& set) {
  if (m.quantity != Quantity::sigma) return;
  // The combinations of heavy quarks average over the beams, and differ from either by the small term in xF3.
  if (m.lepton_charge == 0 && set.back() == "eavg") m.lepton_charge = 1;
  if (m.beam == Beam::lepton) return;
  m.quantity = Quantity::neutrino_sigma;
  if (set[0] != "chorus") m.doubt = "each neutrino experiment has its own normalisation of SIGMARED";
}

/// Many labels name only the experiment, and some the quantity.
bool label_disagrees(const Meaning& m, const std::string& label) {
  Meaning own{.is_charged = m.is_charged, .beam = m.beam};
  const std::size_t formula = std::min(label.find('$'), label.size());
  own.read_name(trim(std::string_view(label).substr(formula)));
  if (!own.quantity || !own.obstacle.empty() || own.quantity == Quantity::sigma) return false;
  return own.quantity != m.quantity || own.is_ratio != m.is_ratio ||
         (own.target && m.target && own.target != m.target);
}

}  // namespace

Meaning commondata_meaning(const std::string& set_name, const Setting& observable, const Setting& theory) {
  const std::string set_text = lower(set_name);
  const std::vector<std::string_view> set = words_of(set_text, "_");
  const std::string name = observable["observable_name"].text();
  const std::string process = observable["process_type"].text();
  if (!lower(process).starts_with("dis") || set.size() < 3 || !is_among(set[1], {"nc", "cc"})) {
    return {.obstacle =
                fmt::format("{} has the process {}, and only inclusive lepton scattering can be predicted",
                            shown(set_name), shown(process))};
  }
  Meaning m{.is_charged = set[1] == "cc", .beam = Beam::lepton};
  const std::string words = lower(name);
  for (const std::string_view word : words_of(words, "-_")) {
    if (!read_word(m, word)) m.obstacle = fmt::format("{} is not among the observables", shown(name));
  }
  read_cross_section(m, set);
  const std::string label = observable["observable"]["label"].text_or("");
  const std::string description = lower(observable["observable"]["description"].text_or(""));
  if (m.quantity == Quantity::g1_over_f1 && bare_name(label).starts_with("a1")) m.quantity = Quantity::a1;
  const bool has_charm = contains_any(label, {"_{c}", "_c", "^c", "^{c}", "\\mu\\mu"}) ||
                         contains_any(description + lower(process), {"charm", "dimuon"});
  if (has_charm && (m.quark != 4 || m.beam != Beam::lepton))
    m.obstacle = fmt::format("its label {} shows charm or dimuons, which are not inclusive", shown(label));
  m.target = target_of_set(set, description);

  const std::string operation = lower(theory["operation"].text_or("null"));
  const std::vector<Setting> tables =
      theory["FK_tables"].is_empty() ? std::vector<Setting>() : theory["FK_tables"].items();
  const bool is_asymmetry = m.quantity && Observable{*m.quantity}.is_spin_asymmetry();
  if (operation == "ratio" && tables.size() == 2 && !is_asymmetry) {
    m.is_ratio = true;
    m.target = target_of_tables(tables[0]);
    m.denominator = m.target ? target_of_tables(tables[1]) : std::nullopt;
  } else if (operation != "null" && !(is_asymmetry && operation == "ratio")) {
    m.obstacle = fmt::format("its theory has the operation {}, and only ratio is known", shown(operation));
  }
  if (label_disagrees(m, label))
    m.doubt = fmt::format("its label {} does not agree with its names", shown(label));
  if (theory["conversion_factor"].unless_null().number_or(1) != 1)
    m.doubt = "its conversion_factor is not applied, as it belongs to NNPDF's tables";
  return m;
}

}  // namespace partonflow::detail::inline data
