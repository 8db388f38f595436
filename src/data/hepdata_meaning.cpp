// What a series of HEPData measures.
#include <fmt/format.h>

#include "data/hepdata_series.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

int quark_named(std::string_view word) {
  if (is_among(word, {"charm", "charmbar", "cq", "cqbar", "ccbar", "cbarc", "c"})) return 4;
  return is_among(word,
                  {"bottom", "bottombar", "beauty", "beautybar", "bq", "bqbar", "bbbar", "bbarb", "bb", "b"})
             ? 5
             : 0;
}

/// As "E+ P --> E+ X".
void read_reaction(SeriesMeaning& m, std::string_view reaction) {
  const std::string lowered = lower(reaction);
  const std::vector<std::string_view> words = words_of(lowered);
  if (words.size() < 5 || words[2] != "-->") {
    m.doubt = fmt::format("the reaction {} is not understood", shown(reaction));
    return;
  }
  // HEPData's N is the neutron, and its NUCLEON may be any target.
  const std::optional<Target> target = Target::parse(words[1]);
  if (m.beam == Beam::unknown && !m.is_ratio) m.target = target;
  if (m.target != target && !m.is_ratio) m.target.reset();
  const bool is_neutrino = words[0].starts_with("nu");
  if (!is_neutrino && !is_among(words[0], {"e+", "e-", "e", "e+-", "mu+", "mu-", "mu", "muon", "lepton"}))
    m.obstacle = fmt::format("{} is no scattering of a lepton", shown(reaction));
  const Beam beam = !is_neutrino                ? Beam::lepton
                    : words[0].ends_with("bar") ? Beam::antineutrino
                                                : Beam::neutrino;
  const int charge = is_among(words[0], {"e+", "mu+"}) ? 1 : is_among(words[0], {"e-", "mu-"}) ? -1 : 0;
  m.lepton_charge = m.beam == Beam::unknown || m.lepton_charge == charge ? charge : 0;
  m.beam = m.beam > Beam::lepton && beam > Beam::lepton && m.beam != beam ? Beam::both_neutrinos : beam;
  m.is_charged = is_neutrino != words[3].starts_with("nu");
  if (is_neutrino && !*m.is_charged)
    m.obstacle = "the neutral current of neutrinos is not among the observables";
  for (const std::string_view product : std::span(words).subspan(4)) {
    if (quark_named(product) != 0 && product.size() > 1)
      m.quark = quark_named(product);
    else if (product != "x")
      m.obstacle = fmt::format("{} is not inclusive", shown(reaction));
  }
  if (words.back() != "x") m.obstacle = fmt::format("{} is not inclusive", shown(reaction));
}

/// What stands in round brackets, as in "F2(C=CHARM)" or "SIG(REDUCED)".
std::vector<std::string> brackets_of(std::string_view name) {
  std::vector<std::string> found;
  int depth = 0;
  for (const char c : lower(name)) {
    if (c == ')') --depth;
    if (depth == 1 && c == ',')
      found.emplace_back();
    else if (depth > 0)
      found.back() += c;
    if (c == '(' && ++depth == 1) found.emplace_back();
  }
  return found;
}

void read_bracket(SeriesMeaning& m, std::string_view text) {
  const std::string word = bare_name(text.substr(text.find('=') + 1));
  const std::optional<Target> target =
      word.size() > 1 || is_among(word, {"p", "d", "n"}) ? Target::parse(word) : std::nullopt;
  // The R that F2 was extracted with, and the formula of a variable, change nothing here.
  if (text.starts_with("r=") || text.starts_with("def=") || word == "sig" ||
      is_among(word, {"x", "q2", "y", ""}))
    return;
  if (word.starts_with("red") || word == "r") {
    m.is_reduced = true;
  } else if (quark_named(word) != 0 && word.size() > 1) {
    m.quark = quark_named(word);
  } else if (target && m.target.value_or(*target) == target) {
    m.target = target;
  } else if (!(word == "nc" && m.is_charged == false) && !(word == "cc" && m.is_charged == true)) {
    m.obstacle = fmt::format(
        "the qualifier {} in its name is not understood; if it changes nothing, remove it", shown(text));
  }
}

/// As "F2(CA)/F2(DEUT)".
void read_ratio_of_targets(SeriesMeaning& m, const std::vector<std::string>& brackets) {
  const auto target = [](std::string_view text) { return Target::parse(text.substr(text.find('=') + 1)); };
  if (brackets.size() != 2) return;
  m.target = target(brackets.front());
  m.denominator = target(brackets.back());
  if (m.target && m.denominator) return;
  if (brackets.front() == "l" && brackets.back() == "t") m.obstacle = "R is not among the observables";
  m.target = m.denominator = std::nullopt;
}

/// The bare name without the marks of LaTeX, as "f2", "sigred" or "d2sig/dx/dq2".
std::string plain_name(std::string name) {
  for (const std::string_view mark : {"\\mathrm", "\\rm", "\\text", "\\overline"}) {
    for (std::size_t at = 0; (at = name.find(mark)) != std::string::npos;)
      name.replace(at, mark.size(), mark == "\\overline" ? "bar" : "");
  }
  name = bare_name(name);
  if (const std::size_t at = name.find("sigma"); at != std::string::npos) name.erase(at + 3, 2);
  return name;
}

/// Takes the first of the words off the front of a name.
bool take(std::string_view& name, std::initializer_list<std::string_view> words) {
  const auto* const word =
      std::ranges::find_if(words, [&](std::string_view start) { return name.starts_with(start); });
  if (word != words.end()) name.remove_prefix(word->size());
  return word != words.end();
}

void read_name(SeriesMeaning& m, std::string_view rest, bool has_area) {
  if (take(rest, {"d2sig", "d2"})) {
    std::string variables(rest);
    std::erase(variables, '/');
    m.quantity = Quantity::sigma;
    m.is_reduced = false;
    if (!is_among(variables, {"dxdq2", "dq2dx"}))
      m.obstacle = "only the cross section in x and Q2 is among the observables";
    return;
  }
  if (take(rest, {"reducedcrosssection", "tildesig", "sigreduced", "sigred", "sigr"})) {
    m.quantity = Quantity::sigma;
    m.is_reduced = true;
  } else if (take(rest, {"sig"})) {
    m.quantity = Quantity::sigma;
    if (has_area) m.is_reduced = false;
  } else {
    for (const std::string_view name : {"f2", "fl", "xf3", "xf1", "xg1"}) {
      if (!m.quantity && take(rest, {name})) m.quantity = quantity_named(name);
    }
  }
  if (m.quantity && !rest.empty()) {
    if (rest == "cc" && m.is_charged == false) rest = "charm";
    read_bracket(m, rest.size() == 1 && quark_named(rest) != 0 ? (rest == "c" ? "charm" : "bottom") : rest);
  }
}

}  // namespace

SeriesMeaning meaning_of(const HepDataSeries& series) {
  SeriesMeaning m;
  const std::string without_unit = series.name.substr(0, series.name.rfind('['));
  const std::string name = plain_name(without_unit);
  const std::size_t stroke = name.find('/');
  m.is_ratio = stroke != std::string::npos && !name.starts_with("d");
  for (const NamedText& qualifier : series.qualifiers) {
    if (bare_name(qualifier.name) == "re" || bare_name(qualifier.name) == "reaction")
      read_reaction(m, qualifier.text);
  }
  const std::vector<std::string> brackets = brackets_of(without_unit);
  if (m.is_ratio && name.substr(0, stroke) != name.substr(stroke + 1)) {
    m.doubt = fmt::format("the ratio {} is not understood", shown(series.name));
    return m;
  }
  read_name(m, std::string_view(name).substr(0, m.is_ratio ? stroke : name.size()),
            contains(lower(series.name.substr(without_unit.size())), "b"));
  if (m.is_ratio) {
    // Experiments quote a ratio of cross sections as that of F2.
    if (m.quantity == Quantity::sigma) m.quantity.reset();
    read_ratio_of_targets(m, brackets);
    return m;
  }
  if (!m.quantity) m.doubt = fmt::format("the name {} is not understood", shown(series.name));
  for (const std::string& bracket : m.quantity ? brackets : std::vector<std::string>())
    read_bracket(m, bracket);
  return m;
}

}  // namespace partonflow::detail::inline data
