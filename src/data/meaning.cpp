#include "data/meaning.hpp"

#include <fmt/format.h>

#include <cmath>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::array kFlavourEndings = {"", "_down", "_up", "_strange", "_charm", "_bottom", "_top"};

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

/// What the file holds in place of that; empty if it may be so.
std::string other_than(const Meaning& m, const Observable& asked) {
  const bool is_sigma = asked.quantity == Quantity::sigma;
  if (m.quantity && m.quantity != asked.quantity) return "another quantity";
  if (is_sigma && m.is_reduced.value_or(asked.is_reduced) != asked.is_reduced)
    return asked.is_reduced ? "d2sigma/dx dQ2, whose names start with dsigma"
                            : "reduced cross sections, whose names start with sigma";
  if (m.beam > Beam::lepton && (!asked.is_charged() || is_sigma))
    return "neutrino data, whose names end in _nu, _nubar or _nuavg";
  if (m.is_charged.value_or(asked.is_charged()) != asked.is_charged())
    return asked.is_charged() ? "data of the neutral current" : "data of the charged current";
  if (m.beam > Beam::lepton && asked.current != Current::w_average &&
      m.beam != (asked.current == Current::w_plus ? Beam::neutrino : Beam::antineutrino))
    return "data from another neutrino beam";
  if (is_sigma && m.lepton_charge == -asked.lepton_charge)
    return m.lepton_charge < 0 ? "data from an electron beam" : "data from a positron beam";
  if (m.quark != 0 && m.quark != asked.quark)
    return fmt::format("one flavour's part, whose names end in {}", kFlavourEndings[m.quark]);
  return {};
}

std::optional<std::string> implied_observable(const Meaning& m) {
  if (m.observable || !m.quantity || !m.is_charged) return m.observable;
  const std::string flavour = kFlavourEndings[m.quark];
  if (m.quantity == Quantity::sigma) {
    if (!m.is_reduced || m.lepton_charge == 0) return std::nullopt;
    return fmt::format("{}sigma_{}_{}{}", *m.is_reduced ? "" : "d", *m.is_charged ? "CC" : "NC",
                       m.lepton_charge > 0 ? "eplus" : "eminus", flavour);
  }
  const char* name = m.quantity == Quantity::f2    ? "F2"
                     : m.quantity == Quantity::fl  ? "FL"
                     : m.quantity == Quantity::xf3 ? "xF3"
                                                   : nullptr;
  if (name == nullptr) return std::nullopt;
  // Tables that name one neutrino beam often hold the average of both.
  if (m.beam == Beam::both_neutrinos) return name + ("_nuavg" + flavour);
  return *m.is_charged || m.quantity == Quantity::xf3 ? std::nullopt : std::optional(name + flavour);
}

}  // namespace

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

std::string Meaning::settle(const DataOptions& options, DataSet& data) const {
  const auto fail = [&](const std::string& why) {
    return InputError(fmt::format("{}: {}", data.file.string(), why));
  };
  if (const std::string why = contradiction(options); !why.empty())
    throw fail(why + "; correct the option, or leave it out");
  const std::optional<std::string> name = options.observable ? options.observable : implied_observable(*this);
  if (!name) {
    throw fail(fmt::format(
        "the file does not settle the observable; give --observable, such as {}",
        beam > Beam::lepton ? "F2_nu or xF3_nuavg" : "F2, xF3_nuavg, sigma_NC_eplus or dsigma_CC_eminus"));
  }
  std::vector<Target> targets = options.target ? targets_named(*options.target) : std::vector<Target>();
  for (const std::optional<Target>& own : {target, denominator}) {
    if (own && target && !options.target) targets.push_back(*own);
  }
  if (targets.size() < (is_ratio ? 2U : 1U))
    throw fail(fmt::format("the file does not settle the target; give --target, such as {}",
                           is_ratio ? "Ca:D" : "proton, deuteron or Fe"));
  data.target = targets.front();
  data.denominator = targets.size() > 1 ? std::optional(targets.back()) : std::nullopt;
  return *name;
}

void validate(const DataOptions& options) {
  if (options.observable && !is_observable(*options.observable)) {
    throw InputError(
        fmt::format("--observable {}: the names are like F2, F2_NC, xF3_nu, xF3_nuavg and sigma_NC_eplus",
                    shown(*options.observable)));
  }
  if (options.target) targets_named(*options.target);
  if (std::isnan(options.normalisation_error) || options.normalisation_error < 0 ||
      options.normalisation_error > 0.5) {
    throw InputError(fmt::format("the normalisation error is {}; give a fraction from 0 to 0.5, such as 0.03",
                                 options.normalisation_error));
  }
}

std::optional<Quantity> quantity_named(std::string_view word) {
  if (lower(word) == "xf3") return Quantity::xf3;
  const std::optional<Observable> observable = Observable::parse(word);
  return observable ? std::optional(observable->quantity) : std::nullopt;
}

std::string bare_name(std::string_view name) {
  std::string result;
  int depth = 0;
  for (const char c : lower(name)) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth == 0 && (is_letter(c) || is_digit(c) || c == '/')) result += c;
    if (depth == 0 && c == '\xB2') result += '2';  // The second byte of a superscript two.
  }
  return result;
}

}  // namespace partonflow::detail::inline data
