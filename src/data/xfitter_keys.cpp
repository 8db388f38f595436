#include "data/xfitter_keys.hpp"

#include <fmt/format.h>

#include <cmath>

namespace partonflow::detail::inline data {

XfitterKeys::XfitterKeys(NamelistFile::Group keys, Ledger& ledger) : keys_(std::move(keys)), ledger_(ledger) {
  read_parameters();
  const std::string expression = first_of("theorexpr");
  const std::string term = first_of("termname");
  if (values("termname").size() > 1 || (!expression.empty() && expression != term) ||
      !first_of("theoryinfofile").empty() || !first_of("kfactornames").empty() ||
      !is_among(first_of("theorytype"), {"", "expression"})) {
    meaning_of_reaction();  // Most such files are of another process, which is the better thing to say.
    throw ledger_.error(0,
                        "its theory is a formula of several terms or has K factors, and only a plain "
                        "observable can be predicted; remove them if they do not apply");
  }
}

const std::vector<std::string>& XfitterKeys::values(const std::string& key) {
  static const std::vector<std::string> kNone;
  const auto found = keys_.find(key);
  return found == keys_.end() ? kNone : **used_.insert(&found->second).first;
}

std::string XfitterKeys::first_of(const std::string& key) {
  const std::vector<std::string>& all = values(key);
  return all.empty() ? "" : lower(all.front());
}

bool XfitterKeys::truth_of(const std::string& key, const std::string& word) const {
  const std::string letter = lower(word.substr(word.starts_with('.') ? 1 : 0, 1));
  if (letter != "t" && letter != "f")
    throw ledger_.error(0, fmt::format("{} has the value {}; give true or false", key, shown(word)));
  return letter == "t";
}

/// Older files have CInfo with DataInfo, and later ones TermInfo.
void XfitterKeys::read_parameters() {
  const std::vector<std::string>& names = values("cinfo");
  const std::vector<std::string>& numbers = values("datainfo");
  if (names.size() > numbers.size())
    throw ledger_.error(0, "CInfo has more names than DataInfo has values; complete it");
  if (names.size() < numbers.size())
    ledger_.warn(Topic::unused_key, 0,
                 "DataInfo has more values than CInfo has names, and the last are not used");
  if (parse_number(first_of("ninfo")).value_or(INFINITY) < static_cast<double>(names.size()))
    ledger_.warn(Topic::unused_key, 0,
                 "CInfo has more names than NInfo; all are used, though xFitter stops at NInfo");
  for (std::size_t i = 0; i < names.size(); ++i) parameters_[bare_name(names[i])] = {names[i], numbers[i]};
  const std::string terms = values("terminfo").empty() ? "" : values("terminfo").front();
  for (const std::string_view term : words_of(terms, ":")) {
    const std::size_t equals = std::min(term.find('='), term.size());
    const std::string name(trim(term.substr(0, equals)));
    parameters_[bare_name(name)] = {name, std::string(trim(term.substr(std::min(equals + 1, term.size()))))};
  }
}

std::string XfitterKeys::word(const std::string& name) {
  const auto found = parameters_.find(name);
  if (found == parameters_.end()) return "";
  found->second.is_used = true;
  return lower(found->second.text);
}

std::optional<double> XfitterKeys::number(const std::string& name) {
  if (!parameters_.contains(name)) return std::nullopt;
  if (const std::optional<double> value = parse_number(word(name))) return value;
  throw ledger_.error(
      0, fmt::format("{} is {}; it must be a number", parameters_[name].name, shown(word(name))));
}

/// The reactions are those of theory_dispatcher.f, with the neutrinos of xFitter's nuclear release.
Meaning XfitterKeys::meaning_of_reaction() {
  const std::string reaction = first_of("reaction");
  const std::string source = first_of("termsource");
  Meaning m{.quantity = Quantity::sigma, .is_charged = false, .beam = Beam::lepton, .current = "_NC"};
  std::string_view rest = reaction;
  if (take(rest, {"nc e+-p", "cc e+-p", "muon p"})) {
    m.is_charged = reaction.starts_with("cc");
    rest = trim(rest);
    m.quark = is_among(rest, {"charm", "beauty"}) ? quark_named(rest) : 0;
    if (is_among(rest, {"f2", "fl"})) m.quantity = rest == "f2" ? Quantity::f2 : Quantity::fl;
    if (rest == "integrated")
      m.obstacle = "its cross sections are integrated over bins, and only those at points can be predicted";
    if (is_among(rest, {"", "charm", "beauty", "f2", "fl", "integrated"})) {
      if (source.ends_with("disnc") || source.ends_with("discc")) m.is_charged = source.ends_with("discc");
      return m;
    }
  } else if (is_among(reaction, {"f2p", "f2d"})) {
    m.spell_out("F2");
    m.target = Target::parse(reaction.substr(2));
    return m;
  } else if (is_among(reaction, {"neutrino+p f2", "neutrino+p xf3"})) {
    m.spell_out(reaction.ends_with("f2") ? "F2_nuavg" : "xF3_nuavg");
    return m;
  } else if (is_among(reaction, {"neutrino+p cc", "antineutrino+p cc"})) {
    // The values are d2sigma/dx dy in pb.
    m.spell_out(reaction.starts_with("anti") ? "dsigma_nubar" : "dsigma_nu");
    m.lacks_energy = true;
    return m;
  } else if (source.ends_with("disnc") || source.ends_with("discc")) {
    m.is_charged = source.ends_with("discc");
    return m;
  }
  throw ledger_.error(
      0, fmt::format("the reaction {} is no inclusive lepton scattering, which is all that can be predicted",
                     shown(reaction.empty() ? source : reaction)));
}

void XfitterKeys::read_type(Meaning& m) {
  const std::string type = word("type");
  const std::string flavour = word("flav");
  const std::optional<double> reduced = number("reduced");
  const double charge = number("echarge").value_or(0);
  if (!is_among(type, {"", "sigred", "signonred", "f2", "fl"}) ||
      !is_among(flavour, {"", "incl", "c", "b"}) ||
      (m.observable && (!type.empty() || quark_named(flavour) != 0)))
    m.obstacle =
        "its type or its flavour is not among the observables; only sigred, signonred, F2 and FL are";
  if (m.lacks_energy && reduced > 0)
    m.obstacle = "a neutrino's reduced cross section is not among the observables";
  if (m.observable) return;
  if (is_among(type, {"f2", "fl"})) m.quantity = type == "f2" ? Quantity::f2 : Quantity::fl;
  if (type.starts_with("sig")) m.quantity = Quantity::sigma;
  // Where the file does not say, xFitter reduces the neutral current's alone.
  m.is_reduced = type.starts_with("sig") ? type == "sigred" : reduced ? *reduced > 0 : m.is_charged == false;
  m.lepton_charge = charge > 0 ? 1 : charge < 0 ? -1 : 0;
  if (!flavour.empty()) m.quark = quark_named(flavour);
}

std::optional<Target> XfitterKeys::nucleus(const std::string& which) {
  const std::optional<double> a = number("a" + which);
  const std::optional<double> z = number("z" + which);
  if (!a && !z) return std::nullopt;
  if (!a || !z)
    throw ledger_.error(0, fmt::format("a nucleus needs both A{0} and Z{0}; give the other", which));
  if (*z < 0 || *z > *a || *a < 1 || *a > 1000)
    throw ledger_.error(0, fmt::format("Z = {} and A = {} are no nucleus; correct DataInfo", *z, *a));
  return Target{static_cast<int>(std::lround(*z)), static_cast<int>(std::lround(*a))};
}

void XfitterKeys::read_targets(Meaning& m) {
  m.target = nucleus("1").value_or(m.target.value_or(Target{}));
  // An evolution has a name of the user's choice, such as "proton-QCDNUM" or "lead".
  if (const std::string evolution = word("evolution"); !evolution.empty() && !parameters_.contains("a1")) {
    m.target = Target::parse(evolution.substr(0, evolution.find_first_of("-_ ")));
    if (!m.target) m.doubt = fmt::format("the target of the evolution {} is not known", shown(evolution));
  }
  m.is_ratio = number("ratio").value_or(0) != 0;
  if (m.is_ratio) m.denominator = nucleus("2");
  // Without a ratio xFitter does not read the second nucleus.
  word("a2");
  word("z2");
  if (number("pernucleus").value_or(0) != 0)
    m.factor = (m.is_ratio ? number("a2").value_or(1) : 1) / number("a1").value_or(1);
}

Meaning XfitterKeys::meaning() {
  Meaning m = meaning_of_reaction();
  read_type(m);
  read_targets(m);
  return m;
}

Coordinates XfitterKeys::beam() {
  Coordinates at;
  for (const char* name : {"sqrt", "sqrts", "energy"})
    at.set(Role::sqrt_s, number(name).value_or(0), "sqrt(S)");
  if (const std::optional<double> polarisation = number("epolarity"))
    at.set(Role::polarisation, *polarisation, "e polarity");
  return at;
}

/// Each flag names the experiment whose correction for the neutron excess the data have had.
bool XfitterKeys::is_isoscalar() {
  const std::array flags = {number("nmc"), number("slac"), number("emc")};
  return std::ranges::any_of(flags, [](const std::optional<double>& flag) { return flag.value_or(0) != 0; });
}

void XfitterKeys::account_for_the_rest() {
  for (const auto& [key, own] : keys_) {
    if (!used_.contains(&own)) ledger_.pass_over(Place::xfitter_key, key, 0);
  }
  for (const auto& [bare, parameter] : parameters_) {
    if (!parameter.is_used) ledger_.pass_over(Place::xfitter_info, parameter.name, 0);
  }
}

}  // namespace partonflow::detail::inline data
