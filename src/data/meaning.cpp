#include "data/meaning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::array kFlavourEndings = {"", "_down", "_up", "_strange", "_charm", "_bottom", "_top"};

/// The start of its observables' names.
std::string stem_of(Quantity quantity) {
  const auto* const found = std::ranges::find(kStems, quantity, &Stem::second);
  return found == kStems.end() ? "" : std::string(found->first);
}

bool differ_by_x(Quantity one, Quantity other) {
  return Observable{one}.times_x() == other || Observable{other}.times_x() == one;
}

std::vector<Target> targets_named(const std::string& text) {
  std::vector<Target> targets;
  const std::vector<std::string_view> names = words_of(text, ":");
  for (const std::string_view name : names) {
    const std::optional<Target> target = Target::parse(name);
    if (target) targets.push_back(*target);
  }
  if (names.empty() || names.size() > 2 || targets.size() != names.size()) {
    throw InputError(
        fmt::format("--target {}: give proton, neutron, deuteron, an element such as Fe, Z/A such as 26/56, "
                    "or a ratio such as Ca:D",
                    shown(text)));
  }
  return targets;
}

std::string description_of(Quantity quantity) {
  if (quantity == Quantity::neutrino_sigma)
    return "cross sections in x and y, which are dsigma_nu or dsigma_nubar";
  return quantity == Quantity::sigma ? "cross sections in x and Q2"
                                     : "another quantity, " + stem_of(quantity);
}

/// What the file holds in place of that; empty if it may be so.
std::string other_than(const Meaning& m, const Observable& asked) {
  const bool is_sigma = asked.quantity == Quantity::sigma;
  if (m.quantity && m.quantity != asked.quantity && !differ_by_x(*m.quantity, asked.quantity))
    return description_of(*m.quantity);
  if (is_sigma && m.is_reduced.value_or(asked.is_reduced) != asked.is_reduced)
    return asked.is_reduced ? "d2sigma/dx dQ2, whose names start with dsigma"
                            : "reduced cross sections, whose names start with sigma";
  if (m.beam > Beam::lepton && (!asked.is_charged() || is_sigma))
    return "neutrino data, whose names end in _nu, _nubar or _nuavg";
  if (m.beam == Beam::lepton && asked.quantity == Quantity::neutrino_sigma)
    return "data from a beam of charged leptons";
  if (m.is_charged.value_or(asked.is_charged()) != asked.is_charged())
    return asked.is_charged() ? "data of the neutral current" : "data of the charged current";
  if (m.beam > Beam::lepton && asked.current != Current::w_average &&
      m.beam != (asked.current == Current::w_plus ? Beam::neutrino : Beam::antineutrino))
    return "data from another neutrino beam";
  if (m.current == "_gZ" && asked.current != Current::photon_z)
    return "the interference, whose names end in _gZ";
  if (is_sigma && m.lepton_charge == -asked.lepton_charge)
    return m.lepton_charge < 0 ? "data from an electron beam" : "data from a positron beam";
  if (m.quark != 0 && m.quark != asked.quark)
    return fmt::format("one flavour's part, whose names end in {}", kFlavourEndings[m.quark]);
  return {};
}

std::optional<std::string> implied_observable(const Meaning& m) {
  if (m.observable || !m.quantity) return m.observable;
  const std::string flavour = kFlavourEndings[m.quark];
  const std::string stem = stem_of(*m.quantity);
  if (Observable{*m.quantity}.kind() == Kind::polarised) return stem + flavour;
  if (m.quantity == Quantity::neutrino_sigma) {
    if (m.beam != Beam::neutrino && m.beam != Beam::antineutrino) return std::nullopt;
    return (m.beam == Beam::neutrino ? "dsigma_nu" : "dsigma_nubar") + flavour;
  }
  if (!m.is_charged) return std::nullopt;
  if (m.quantity == Quantity::sigma) {
    if (!m.is_reduced || m.lepton_charge == 0) return std::nullopt;
    return fmt::format("{}sigma_{}_{}{}", *m.is_reduced ? "" : "d", *m.is_charged ? "CC" : "NC",
                       m.lepton_charge > 0 ? "eplus" : "eminus", flavour);
  }
  // Tables that name one neutrino beam often hold the average of both.
  if (m.beam == Beam::both_neutrinos) return stem + "_nuavg" + flavour;
  if (*m.is_charged) return std::nullopt;
  if (!m.current.empty()) return stem + std::string(m.current) + flavour;
  const bool is_odd = m.quantity == Quantity::xf3 || m.quantity == Quantity::f3;
  return is_odd ? std::nullopt : std::optional(stem + flavour);
}

/// Observables that the file does not contradict.
std::string examples_for(const Meaning& m) {
  if (!m.quantity) return m.beam > Beam::lepton ? "F2_nuavg or dsigma_nu" : "F2, g1 or sigma_NC_eplus";
  const std::string stem = stem_of(*m.quantity);
  std::vector<std::string> found;
  for (const std::string& start :
       {stem, stem + "_NC", stem + "_nuavg", stem + "_nu", stem + "_nubar", std::string("dsigma_nu"),
        std::string("dsigma_nubar"), std::string("sigma_NC_eplus"), std::string("sigma_NC_eminus"),
        std::string("dsigma_NC_eplus"), std::string("dsigma_NC_eminus"), std::string("sigma_CC_eplus"),
        std::string("sigma_CC_eminus"), std::string("dsigma_CC_eplus"), std::string("dsigma_CC_eminus")}) {
    const std::string name = start + kFlavourEndings[m.quark];
    const std::optional<Observable> observable = Observable::parse(name);
    if (observable && found.size() < 4 && other_than(m, *observable).empty()) found.push_back(name);
  }
  return fmt::format("{}", fmt::join(found, " or "));
}

std::string observable_of(const Meaning& m, const DataOptions& options, Ledger& ledger) {
  const std::optional<std::string> name = options.observable ? options.observable : implied_observable(m);
  const std::optional<Observable> parsed = name ? Observable::parse(*name) : std::nullopt;
  if (!name || !parsed) {
    const std::string examples = name ? "" : examples_for(m);
    if (examples.empty()) throw ledger.error(0, "what the file measures is not among the observables");
    throw ledger.error(0,
                       fmt::format("{}the file does not settle the observable; give --observable, such as {}",
                                   m.doubt.empty() ? "" : m.doubt + ", and ", examples));
  }
  if (!m.quantity || m.quantity == parsed->quantity) return *name;
  std::string own = stem_of(*m.quantity) + name->substr(stem_of(parsed->quantity).size());
  ledger.warn(
      Topic::notes, 0,
      fmt::format("the file holds {}, which differs from {} by a factor x, so that is compared", own, *name));
  return own;
}

}  // namespace

int quark_named(std::string_view word) {
  if (is_among(word, {"charm", "charmbar", "cq", "cqbar", "ccbar", "cbarc", "c"})) return 4;
  return is_among(word,
                  {"bottom", "bottombar", "beauty", "beautybar", "bq", "bqbar", "bbbar", "bbarb", "bb", "b"})
             ? 5
             : 0;
}

double SettledMeaning::factor_from(std::string_view column, const Ledger& ledger, std::size_t line) const {
  const bool is_neutrino = observable.quantity == Quantity::neutrino_sigma;
  const bool is_area = is_neutrino || (observable.quantity == Quantity::sigma && !observable.is_reduced);
  const int power = !is_area || lacks_energy ? 0 : is_neutrino ? -1 : -2;
  const std::optional<Unit> unit = unit_of(column);
  const std::optional<double> own = unit ? unit->factor(is_area, power) : std::nullopt;
  if (unit && own && (unit->picobarn != 0 || !lacks_energy))
    return *own * (is_neutrino && unit->picobarn != 0 ? kNeutrinoUnitsInPicobarn : 1);
  throw ledger.error(line,
                     fmt::format("the units of {} are not known, or not those of {}; {}", shown(column), name,
                                 !is_area       ? "leave them out if it has none"
                                 : lacks_energy ? "give it in pb"
                                 : is_neutrino  ? "give it in pb/GeV"
                                                : "give it in pb/GeV^2"));
}

void Meaning::spell_out(const std::string& name) {
  const Observable parsed = Observable::parse(name).value();
  observable = name;
  quantity = parsed.quantity;
  is_reduced = parsed.is_reduced;
  lepton_charge = parsed.lepton_charge;
  quark = parsed.quark;
  // A bare F2 may be any current's.
  if (contains(name, "_")) is_charged = parsed.is_charged();
  if (parsed.is_charged() && quantity != Quantity::sigma)
    beam = parsed.current == Current::w_plus    ? Beam::neutrino
           : parsed.current == Current::w_minus ? Beam::antineutrino
                                                : Beam::both_neutrinos;
}

std::string Meaning::contradiction(const DataOptions& options) const {
  if (options.observable) {
    const std::string other = other_than(*this, Observable::parse(*options.observable).value());
    if (!other.empty())
      return fmt::format("--observable is {}, but the file holds {}", shown(*options.observable), other);
  }
  if (!options.target || !target) return {};
  const std::vector<Target> asked = targets_named(*options.target);
  const bool has_same_below =
      denominator ? asked.size() > 1 && *denominator == asked.back() : is_ratio || asked.size() == 1;
  if (target == asked.front() && has_same_below) return {};
  return fmt::format("the file names another target than {}", shown(*options.target));
}

SettledMeaning Meaning::settle(const DataOptions& options, DataSet& data, Ledger& ledger) const {
  if (!obstacle.empty()) throw ledger.error(0, obstacle);
  if (const std::string why = contradiction(options); !why.empty())
    throw ledger.error(0, why + "; correct the option, or leave it out");
  const std::string name = observable_of(*this, options, ledger);
  std::vector<Target> targets = options.target ? targets_named(*options.target) : std::vector<Target>();
  for (const std::optional<Target>& own : {target, denominator}) {
    if (own && target && !options.target) targets.push_back(*own);
  }
  if (targets.size() < (is_ratio ? 2U : 1U))
    throw ledger.error(0, fmt::format("the file does not settle the target; give --target, such as {}",
                                      is_ratio ? "Ca:D" : "proton, deuteron or Fe"));
  data.target = targets.front();
  data.denominator = targets.size() > 1 ? std::optional(targets.back()) : std::nullopt;
  if (!doubt.empty())
    ledger.warn(Topic::meaning, 0,
                fmt::format("{}, so check the choice of {} and of the target", doubt, name));
  return {name, Observable::parse(name).value(), factor, lacks_energy, data.denominator.has_value()};
}

void validate(const DataOptions& options) {
  if (options.observable && !is_observable(*options.observable)) {
    throw InputError(fmt::format(
        "--observable {}: the names are like F2, F2_NC, xF3_nuavg, g1, A1, sigma_NC_eplus and dsigma_nu",
        shown(*options.observable)));
  }
  if (options.target) targets_named(*options.target);
  if (std::isnan(options.normalisation_error) || options.normalisation_error < 0 ||
      options.normalisation_error > 0.5) {
    throw InputError(fmt::format("the normalisation error is {}; give a fraction from 0 to 0.5, such as 0.03",
                                 options.normalisation_error));
  }
}

}  // namespace partonflow::detail::inline data
