// What the name of a measured quantity and its reaction say, as HEPData and people write them.
#include <fmt/format.h>

#include <cmath>

#include "data/meaning.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

/// The particles of one side of a reaction. Several in brackets, as "(NU + NUBAR)", are one entry.
std::vector<std::vector<std::string_view>> particles_of(std::string_view side) {
  std::vector<std::vector<std::string_view>> particles;
  while (!(side = trim(side)).empty()) {
    const bool is_group = side.front() == '(';
    const std::size_t end = std::min(side.find(is_group ? ')' : ' '), side.size());
    std::vector<std::string_view> words =
        is_group ? words_of(side.substr(0, end), "(, ") : std::vector{side.substr(0, end)};
    std::erase(words, "+");
    if (!words.empty()) particles.push_back(std::move(words));
    side.remove_prefix(std::min(end + 1, side.size()));
  }
  return particles;
}

bool is_neutrino(std::string_view word) {
  return take(word, {"numu", "nue", "nu"}) && is_among(word, {"", "bar"});
}
bool is_charged_lepton(std::string_view word) {
  return take(word, {"lepton", "muon", "mu", "e"}) && is_among(word, {"", "+", "-", "+-"});
}

void add_beam(Meaning& m, std::string_view word) {
  const Beam beam = !is_neutrino(word)      ? Beam::lepton
                    : word.ends_with("bar") ? Beam::antineutrino
                                            : Beam::neutrino;
  const int charge = word.ends_with("+-") ? 0 : word.ends_with('+') ? 1 : word.ends_with('-') ? -1 : 0;
  if (m.beam != Beam::unknown && (m.beam == Beam::lepton) != (beam == Beam::lepton))
    m.obstacle = "it joins data from neutrinos and from charged leptons";
  m.lepton_charge = m.beam == Beam::unknown || m.lepton_charge == charge ? charge : 0;
  m.beam = m.beam > Beam::lepton && beam > Beam::lepton && m.beam != beam ? Beam::both_neutrinos : beam;
}

/// A single letter is no element here, as C and B are quarks.
std::optional<Target> target_named(std::string_view word) {
  return word.size() > 1 || is_among(word, {"p", "d", "n"}) ? Target::parse(word) : std::nullopt;
}

std::optional<Target> reaction_target(const Meaning& m, int protons) {
  const auto found = std::ranges::find_if(m.reaction_targets,
                                          [&](const auto& own) { return own && own->protons == protons; });
  return found == m.reaction_targets.end() ? std::nullopt : *found;
}

/// N may be the neutron, nitrogen, or the nucleon of any target, so the reactions decide.
void read_letter_n(Meaning& m) {
  constexpr Target kNeutron{0, 1};
  if (const std::optional<Target> nitrogen = reaction_target(m, 7)) {
    m.target = nitrogen;
  } else if (m.reaction_targets.empty() || reaction_target(m, 0) || m.target == Target{2, 3} ||
             (!m.target && reaction_target(m, 1))) {
    m.target = kNeutron;
  } else if (m.target.value_or(kNeutron).nucleons <= 2) {
    m.target.reset();
  }
}

/// As "$e^{-}p \rightarrow e^{-}X$", in the words of HEPData.
std::string plain_reaction(std::string_view reaction) {
  std::string text = lower(reaction);
  if (!contains(text, "\\")) return text;
  text = without(text, {"$", "^", "{", "}", "_"});
  for (const auto& [from, to] : {std::pair<std::string_view, std::string_view>{"\\pm", "~"},
                                 {"+", "+ "},
                                 {"-", "- "},
                                 {"~", "+- "},
                                 {"\\rightarrow", " --> "},
                                 {"\\to", " --> "},
                                 {"\\mu", "mu"}}) {
    std::string replaced;
    for (std::string_view rest = text; !rest.empty();) {
      const bool is_there = take(rest, {from});
      replaced += is_there ? to : rest.substr(0, 1);
      rest.remove_prefix(is_there ? 0 : 1);
    }
    text = std::move(replaced);
  }
  return text;
}

/// The R that F2 was extracted with, and the formula of a variable, change nothing here.
bool says_nothing(std::string_view bracket) {
  return bracket.starts_with("r=") || bracket.starts_with("def=") || bracket == "p=1" ||
         is_among(bare_name(bracket), {"sig", "sigma", "x", "q2", "y", ""});
}

/// A bracket, or what follows the quantity in a name such as "F2charm".
void read_addition(Meaning& m, std::string_view text) {
  if (says_nothing(text)) return;
  const std::string word = bare_name(text.substr(text.find('=') + 1));
  const std::optional<Target> target = target_named(word);
  if (m.quantity == Quantity::sigma && (word.starts_with("red") || word == "r")) {
    m.is_reduced = true;
  } else if (quark_named(word) != 0 && word.size() > 1) {
    m.quark = quark_named(word);
  } else if (word == "n") {
    read_letter_n(m);
  } else if (target && (m.target.value_or(*target) == target || (word == "p" && m.target != Target{0, 1}))) {
    m.target = target;  // The proton's function may have been extracted from a compound.
  } else if (is_among(word, {"gammaz", "gz"}) && m.is_charged != true) {
    m.current = "_gZ";
  } else if (is_among(word, {"nc", "cc"}) && m.is_charged.value_or(word == "cc") == (word == "cc")) {
    m.is_charged = word == "cc";
  } else {
    m.obstacle = fmt::format(
        "the qualifier {} in its name is not understood; if it changes nothing, remove it", shown(text));
  }
}

/// As "(1/E)*D2(SIG)/DX/DY" or "((10**38)/E)*D2(SIG)/DX/DY". False if it is no derivative of a cross section.
bool read_derivative(Meaning& m, std::string_view name) {
  const std::string text = bare_name(without(lower(name), {"(p=1)", "\\frac", "(", ")", "/"}));
  const std::size_t at = std::min(text.find("d2sig"), text.find("dsig"));
  if (at == std::string::npos) return false;
  std::string_view before = std::string_view(text).substr(0, at);
  std::string_view variables = std::string_view(text).substr(at);
  take(variables, {"d2sigma", "dsigma", "d2sig", "dsig"});
  if (take(variables, {"nc", "cc"})) read_addition(m, text.substr(text.size() - variables.size() - 2, 2));
  m.quantity = Quantity::sigma;
  m.is_reduced = false;
  if (before.empty() && is_among(variables, {"dxdq2", "dq2dx"})) return true;
  const bool is_in_y = take(variables, {"dxdy", "dydx"});
  if (take(before, {"1038"})) m.factor = 1e-38;
  take(before, {"1"});
  m.lacks_energy = !take(before, {"enu", "e"}) && !take(variables, {"enu", "e"});
  take(before, {"a"});  // Per nucleon, as all are.
  if (is_in_y && before.empty() && variables.empty() && m.beam != Beam::lepton)
    m.quantity = Quantity::neutrino_sigma;
  else
    m.obstacle =
        "the cross sections among the observables are those in x and Q2, and a neutrino's in x and y";
  return true;
}

/// A name without a stroke, such as "X*F3", "G1P" or "SIG(REDUCED)".
void read_function(Meaning& m, std::string_view name, bool has_area) {
  const std::string bare = bare_name(name);
  std::string_view rest = bare;
  if (take(rest, {"reducedcrosssection", "reducedxsection", "tildesigma", "tildesig"})) {
    m.quantity = Quantity::sigma;
    m.is_reduced = true;
  } else if (take(rest, {"sigma", "sig"})) {
    m.quantity = Quantity::sigma;
    if (take(rest, {"reduced", "red", "r"})) m.is_reduced = true;
    if (has_area && !m.is_reduced) m.is_reduced = false;
  } else if (take(rest, {"g2", "xg2", "a2", "qbar", "apar", "aperp"})) {
    m.obstacle = fmt::format("{} is not among the observables", shown(name));
    return;
  } else if (rest.starts_with("2xf1")) {
    rest.remove_prefix(4);
    m.quantity = Quantity::xf1;
    m.factor = 0.5;
  } else {
    const auto is_start = [&](const Stem& stem) { return take(rest, {lower(stem.first)}); };
    const auto* const stem = std::ranges::find_if(kStems, is_start);
    // Many words start with R.
    if (stem == kStems.end() || (stem->second == Quantity::r && !is_among(rest, {"", "p", "n", "d"}))) return;
    m.quantity = stem->second;
  }
  // As in F2^{nu N}. The reactions name the beam.
  if (m.beam > Beam::lepton) take(rest, {"numu", "nu"});
  const bool is_charm_pair =
      contains(name, "cc") ? m.is_charged != true : m.is_charged == false && m.quantity != Quantity::sigma;
  if (rest == "c") rest = reaction_target(m, 6) ? "carbon" : "charm";
  // Without a reaction, the cc of a cross section may be charm or the charged current.
  if (rest == "cc" && m.quantity == Quantity::sigma && !m.is_charged) rest = "";
  if (rest == "cc" && is_charm_pair) rest = "charm";
  read_addition(m, rest == "b" ? "bottom" : rest);
  for (const std::string& bracket : brackets_of(name)) read_addition(m, bracket);
  if (name.starts_with('-')) m.obstacle = "its name has a minus sign; turn the values round, and remove it";
}

/// One side of a ratio, which names its own target if any. Here a single letter may be an element.
Meaning side_of(const Meaning& whole, std::string_view name) {
  Meaning side{.is_charged = whole.is_charged, .beam = whole.beam};
  // In a ratio N is the neutron, unless a reaction is on nitrogen.
  if (reaction_target(whole, 6) || reaction_target(whole, 7)) side.reaction_targets = whole.reaction_targets;
  const std::vector<std::string> brackets = brackets_of(name);
  if (brackets.size() == 1) side.target = Target::parse(brackets[0].substr(brackets[0].find('=') + 1));
  if (side.target == Target{0, 1} && reaction_target(whole, 7)) side.target = reaction_target(whole, 7);
  read_function(side, side.target ? name.substr(0, name.find('(')) : name, false);
  return side;
}

void read_ratio(Meaning& m, std::string_view above_name, std::string_view below_name) {
  const auto letters = [](std::string_view name) {
    return without(bare_name(without(lower(name), {"(", ")", "name=", "c="})), {"sigma", "sig"});
  };
  if (letters(above_name) == "l" && letters(below_name) == "t") {
    m.quantity = Quantity::r;
    return;
  }
  const Meaning above = side_of(m, above_name);
  const Meaning below = side_of(m, below_name);
  const bool is_asymmetry = above.quantity == Quantity::g1 && below.quantity == Quantity::f1;
  if (is_asymmetry && (above.target == below.target || !below.target) && above.quark == below.quark) {
    m.quantity = Quantity::g1_over_f1;
    if (above.target) m.target = above.target;
  } else if (above.quantity && above.quantity == below.quantity && above.quark == below.quark) {
    // Experiments quote a ratio of cross sections as that of F2.
    if (above.quantity != Quantity::sigma) m.quantity = above.quantity;
    if (!m.quantity && m.is_charged == false && above.quark == 0) m.observable = "F2";
    m.is_ratio = true;
    m.target = below.target ? above.target : std::nullopt;
    m.denominator = above.target ? below.target : std::nullopt;
    // Where the sides differ in something else than a target that is known, the options must name both.
    if (!m.target && !(above.obstacle.empty() && below.obstacle.empty()))
      m.doubt = "the targets of its ratio are not understood";
    const auto is_other_nucleus = [&](const std::optional<Target>& own) {
      return own && own->nucleons > 3 && own != m.target && own != m.denominator;
    };
    if (m.target && std::ranges::any_of(m.reaction_targets, is_other_nucleus))
      m.doubt = "its name and its reactions have different targets";
    m.quark = std::max(m.quark, above.quark);
    if (!m.target) return;
  } else if (above.quantity && below.quantity) {
    m.obstacle = "its ratio is not among the observables";
  }
  m.quark = std::max(m.quark, above.quark);
  for (const Meaning* side : {&above, &below}) {
    if (!side->obstacle.empty()) m.obstacle = side->obstacle;
  }
}

std::size_t stroke_outside_brackets(std::string_view name) {
  int depth = 0;
  for (std::size_t i = 0; i < name.size(); ++i) {
    depth += name[i] == '(' ? 1 : name[i] == ')' ? -1 : 0;
    if (depth == 0 && name[i] == '/') return i;
  }
  return std::string_view::npos;
}

}  // namespace

void Meaning::read_reaction(std::string_view reaction) {
  const std::string text = plain_reaction(reaction);
  const std::size_t arrow = std::min({text.find("-->"), text.find(" ->"), text.size()});
  const auto initial = particles_of(std::string_view(text).substr(0, arrow));
  const auto products = particles_of(std::string_view(text).substr(std::min(arrow + 3, text.size())));
  if (initial.size() != 2 || products.size() < 2) {
    doubt = fmt::format("the reaction {} is not understood", shown(reaction));
    return;
  }
  // HEPData's N is the neutron, and its NUCLEON may be any target.
  const std::optional<Target> named = initial[1].size() == 1 ? Target::parse(initial[1][0]) : std::nullopt;
  reaction_targets.push_back(named);
  if (beam == Beam::unknown) target = named;
  if (target != named) target.reset();
  for (const std::string_view word : initial[0]) add_beam(*this, word);
  const auto is_lepton = [](std::string_view word) { return is_neutrino(word) || is_charged_lepton(word); };
  const bool changes_charge = is_neutrino(initial[0][0]) != is_neutrino(products[0][0]);
  if (is_charged.value_or(changes_charge) != changes_charge)
    obstacle = "it joins the neutral and the charged current";
  is_charged = changes_charge;
  if (beam > Beam::lepton && !changes_charge)
    obstacle = "the neutral current of neutrinos is not among the observables";
  for (const auto& product : std::span(products).subspan(1)) {
    if (quark_named(product[0]) != 0 && product[0].size() > 1)
      quark = quark_named(product[0]);
    else if (product[0] != "x")
      obstacle = fmt::format("{} is not inclusive", shown(reaction));
  }
  if (products.back()[0] != "x" || !is_lepton(products[0][0]))
    obstacle = fmt::format("{} is not inclusive", shown(reaction));
  if (!std::ranges::all_of(initial[0], is_lepton) || is_lepton(initial[1][0]))
    obstacle = fmt::format("{} is no scattering of a lepton on a nucleon", shown(reaction));
}

void Meaning::read_name(std::string_view name) {
  const std::string_view words = without_unit(name);
  const std::size_t stroke = stroke_outside_brackets(words);
  if (read_derivative(*this, words)) return;
  if (stroke == std::string_view::npos)
    read_function(*this, words, unit_of(name).value_or(Unit{}).picobarn != 0);
  else
    read_ratio(*this, trim(words.substr(0, stroke)), trim(words.substr(stroke + 1)));
  if (!quantity && !is_ratio) doubt = fmt::format("the name {} is not understood", shown(name));
}

}  // namespace partonflow::detail::inline data
