#include <charconv>

#include "numerics/strings.hpp"
#include "partonflow/dis.hpp"

namespace partonflow {

namespace {

struct Element {
  std::string_view symbol;
  std::string_view word;
  int nucleons;
};

/// By rising Z. The mass numbers are the rounded atomic weights, or those by which experiments' targets go.
// clang-format off
constexpr std::array<Element, 118> kElements = {{
    {"h", "hydrogen", 1}, {"he", "helium", 4}, {"li", "lithium", 6}, {"be", "beryllium", 9},
    {"b", "boron", 11}, {"c", "carbon", 12}, {"n", "nitrogen", 14}, {"o", "oxygen", 16},
    {"f", "fluorine", 19}, {"ne", "neon", 20}, {"na", "sodium", 23}, {"mg", "magnesium", 24},
    {"al", "aluminium", 27}, {"si", "silicon", 28}, {"p", "phosphorus", 31}, {"s", "sulfur", 32},
    {"cl", "chlorine", 35}, {"ar", "argon", 40}, {"k", "potassium", 39}, {"ca", "calcium", 40},
    {"sc", "scandium", 45}, {"ti", "titanium", 48}, {"v", "vanadium", 51}, {"cr", "chromium", 52},
    {"mn", "manganese", 55}, {"fe", "iron", 56}, {"co", "cobalt", 59}, {"ni", "nickel", 59},
    {"cu", "copper", 64}, {"zn", "zinc", 65}, {"ga", "gallium", 70}, {"ge", "germanium", 73},
    {"as", "arsenic", 75}, {"se", "selenium", 79}, {"br", "bromine", 80}, {"kr", "krypton", 84},
    {"rb", "rubidium", 85}, {"sr", "strontium", 88}, {"y", "yttrium", 89}, {"zr", "zirconium", 91},
    {"nb", "niobium", 93}, {"mo", "molybdenum", 96}, {"tc", "technetium", 98}, {"ru", "ruthenium", 101},
    {"rh", "rhodium", 103}, {"pd", "palladium", 106}, {"ag", "silver", 108}, {"cd", "cadmium", 112},
    {"in", "indium", 115}, {"sn", "tin", 119}, {"sb", "antimony", 122}, {"te", "tellurium", 128},
    {"i", "iodine", 127}, {"xe", "xenon", 131}, {"cs", "caesium", 133}, {"ba", "barium", 137},
    {"la", "lanthanum", 139}, {"ce", "cerium", 140}, {"pr", "praseodymium", 141}, {"nd", "neodymium", 144},
    {"pm", "promethium", 145}, {"sm", "samarium", 150}, {"eu", "europium", 152}, {"gd", "gadolinium", 157},
    {"tb", "terbium", 159}, {"dy", "dysprosium", 163}, {"ho", "holmium", 165}, {"er", "erbium", 167},
    {"tm", "thulium", 169}, {"yb", "ytterbium", 173}, {"lu", "lutetium", 175}, {"hf", "hafnium", 178},
    {"ta", "tantalum", 181}, {"w", "tungsten", 184}, {"re", "rhenium", 186}, {"os", "osmium", 190},
    {"ir", "iridium", 192}, {"pt", "platinum", 195}, {"au", "gold", 197}, {"hg", "mercury", 201},
    {"tl", "thallium", 204}, {"pb", "lead", 208}, {"bi", "bismuth", 209}, {"po", "polonium", 209},
    {"at", "astatine", 210}, {"rn", "radon", 222}, {"fr", "francium", 223}, {"ra", "radium", 226},
    {"ac", "actinium", 227}, {"th", "thorium", 232}, {"pa", "protactinium", 231}, {"u", "uranium", 238},
    {"np", "neptunium", 237}, {"pu", "plutonium", 244}, {"am", "americium", 243}, {"cm", "curium", 247},
    {"bk", "berkelium", 247}, {"cf", "californium", 251}, {"es", "einsteinium", 252}, {"fm", "fermium", 257},
    {"md", "mendelevium", 258}, {"no", "nobelium", 259}, {"lr", "lawrencium", 266}, {"rf", "rutherfordium", 267},
    {"db", "dubnium", 268}, {"sg", "seaborgium", 269}, {"bh", "bohrium", 270}, {"hs", "hassium", 269},
    {"mt", "meitnerium", 278}, {"ds", "darmstadtium", 281}, {"rg", "roentgenium", 282}, {"cn", "copernicium", 285},
    {"nh", "nihonium", 286}, {"fl", "flerovium", 289}, {"mc", "moscovium", 290}, {"lv", "livermorium", 293},
    {"ts", "tennessine", 294}, {"og", "oganesson", 294}}};
// clang-format on

constexpr std::array<std::pair<std::string_view, Target>, 11> kOtherNames = {{{"p", {1, 1}},
                                                                              {"proton", {1, 1}},
                                                                              {"n", {0, 1}},
                                                                              {"neutron", {0, 1}},
                                                                              {"d", {1, 2}},
                                                                              {"deut", {1, 2}},
                                                                              {"deuteron", {1, 2}},
                                                                              {"deuterium", {1, 2}},
                                                                              {"tritium", {1, 3}},
                                                                              {"aluminum", {13, 27}},
                                                                              {"sulphur", {16, 32}}}};

/// As "fe", "iron", "he3" or "3he".
std::optional<Target> element_named(std::string_view word) {
  const std::size_t first = word.find_first_not_of("0123456789");
  if (first == std::string_view::npos) return std::nullopt;
  const std::string_view letters = word.substr(first, word.find_first_of("0123456789", first) - first);
  const std::string_view digits = first > 0 ? word.substr(0, first) : word.substr(letters.size());
  const auto* const element = std::ranges::find_if(
      kElements, [&](const Element& e) { return letters == e.symbol || letters == e.word; });
  if (element == kElements.end() || letters.size() + digits.size() != word.size()) return std::nullopt;
  Target target{static_cast<int>(element - kElements.begin()) + 1, element->nucleons};
  if (digits.empty()) return target;
  // H2 is as often the molecule as the isotope.
  const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), target.nucleons);
  const bool is_isotope = read.ec == std::errc() && read.ptr == digits.data() + digits.size() &&
                          word != "h2" && target.nucleons >= 1.5 * target.protons - 0.5 &&
                          target.nucleons <= 3 * target.protons;
  return is_isotope ? std::optional(target) : std::nullopt;
}

}  // namespace

std::optional<Target> Target::parse(std::string_view name) {
  // A capital N is a nucleon or nitrogen.
  if (detail::trim(name) == "N") return std::nullopt;
  const std::string word = detail::lower(detail::trim(name));
  for (const auto& [other, named] : kOtherNames) {
    if (word == other) return named;
  }
  if (const std::optional<Target> element = element_named(word)) return element;
  Target target;
  const char* end = word.data() + word.size();
  const auto protons = std::from_chars(word.data(), end, target.protons);
  if (protons.ec != std::errc() || protons.ptr == end || *protons.ptr != '/') return std::nullopt;
  const auto nucleons = std::from_chars(protons.ptr + 1, end, target.nucleons);
  return nucleons.ec == std::errc() && nucleons.ptr == end ? std::optional(target) : std::nullopt;
}

}  // namespace partonflow
