// The resolved settings at the head of a result.
#include <fmt/format.h>

#include "card/card_data.hpp"
#include "evolution/flavour_problem.hpp"
#include "observables/heavy_quarks.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline card {
namespace {

using Settings = std::vector<std::pair<std::string, std::string>>;

void describe_theory(Settings& settings, const std::string& prefix, const Theory& theory,
                     const Member& member) {
  for (const auto& [key, value] : theory_entries(theory, true)) settings.emplace_back(prefix + key, value);
  if (!member.of_set) return;
  if (const std::optional<CouplingDeparture> departure = coupling_departure(member.of_set->data(), theory)) {
    settings.emplace_back(
        prefix + "alpha_s.departure",
        fmt::format("up to {:.1e} from the set's own, at Q = {:.4g}", departure->relative, departure->q));
  }
}

std::string target_text(const std::optional<Target>& target) {
  return target ? yaml_of(*target) : "the input as it stands";
}

void describe_heavy_quarks(Settings& settings, const DisSettings& dis, const Theory& theory) {
  const HeavyQuarks heavy(theory, dis);
  settings.emplace_back("structure_functions.scheme", name_of(heavy.scheme));
  if (heavy.quarks.empty()) return;
  std::string masses;
  for (int flavour = heavy.quarks.front().flavour; flavour <= 6; ++flavour) {
    const auto quark = std::ranges::find(heavy.quarks, flavour, &HeavyQuark::flavour);
    masses += fmt::format("{}: {}, ", heavy_quark_name(flavour),
                          quark == heavy.quarks.end() ? "inf" : fmt::to_string(quark->mass));
  }
  settings.emplace_back("structure_functions.masses",
                        fmt::format("{{{}scheme: {}}}", masses, enum_name(heavy.mass_scheme)));
  if (heavy.scheme != HeavyScheme::fixed_flavour)
    settings.emplace_back("structure_functions.damping", fmt::to_string(dis.damping));
}

void describe_dis(Settings& settings, const DisSettings& dis, const Theory& theory) {
  constexpr int kCkmDigits = 6;
  DisSettings resolved = dis;
  resolved.order = dis.order.value_or(theory.order);
  settings.emplace_back("structure_functions", yaml_of(resolved));
  settings.emplace_back("structure_functions.ckm", yaml_of(dis.ckm, kCkmDigits));
  if (theory.kind == Kind::fragmentation)
    settings.emplace_back("structure_functions.z_width", fmt::to_string(dis.z_width));
  if (theory.kind == Kind::unpolarised)
    settings.emplace_back("structure_functions.cross_sections",
                          yaml_of(header_entries(dis, HeaderPart::cross_sections)));
  describe_heavy_quarks(settings, dis, theory);
  if (dis.isoscalar) settings.emplace_back("structure_functions.isoscalar", "true");
  if (dis.target) settings.emplace_back("structure_functions.target", target_text(dis.target));
}

}  // namespace

Settings describe(const CardData& card, bool with_dis) {
  const Member member = card.subject.first();
  const Input& input = member.input;
  const Theory theory = card.theory(card.subject, member);
  Settings settings;
  if (!card.description.empty()) settings.emplace_back("description", card.description);
  for (std::size_t p = 0; p < card.parameters.size(); ++p)
    settings.emplace_back("parameters." + card.numbers.names[p], fmt::to_string(card.numbers.values[p]));
  describe_theory(settings, "theory.", theory, member);
  settings.emplace_back("input", card.subject.block.description);
  if (card.subject.block.evolves) {
    settings.emplace_back("input.Q", fmt::to_string(input.scale.q));
    settings.emplace_back("input.nf", fmt::to_string(starting_flavours(Thresholds(theory), input)));
  }
  if (input.mass_number > 1) settings.emplace_back("nucleus.A", fmt::to_string(input.mass_number));
  if (card.subject.nucleon) settings.emplace_back("nucleus.nucleon", card.subject.nucleon->description);
  if (card.denominator) {
    settings.emplace_back("denominator", card.denominator->block.description);
    settings.emplace_back("denominator.target", target_text(card.denominator->target));
    const Member below = card.denominator->first();
    if (const Theory own = card.theory(*card.denominator, below); own != theory)
      describe_theory(settings, "denominator.theory.", own, below);
  }
  for (const Hadron& nucleus : card.nuclei) {
    const Member own = nucleus.first();
    const std::string key = fmt::format("nuclei.{}", own.input.mass_number);
    settings.emplace_back(key, nucleus.block.description);
    settings.emplace_back(key + ".Q", fmt::to_string(own.input.scale.q));
    if (nucleus.nucleon) settings.emplace_back(key + ".nucleon", nucleus.nucleon->description);
    if (card.theory(nucleus, own) != theory)
      describe_theory(settings, key + ".theory.", card.theory(nucleus, own), own);
  }
  if (with_dis) describe_dis(settings, card.dis, theory);
  return settings;
}

void warn_of_approximations(Results& results, std::optional<double> asked, double reached) {
  if (!asked || reached <= *asked) return;
  results.warnings.push_back(
      fmt::format("the massive coefficient functions at order alpha_s^2 are approximations, which limit the "
                  "structure functions to {:.1e} here, not {:.1e}; leave the accuracy out, or see --errors",
                  std::min(reached, 1.0), *asked));
}

void describe_accuracy(Results& results, std::optional<double> asked, double reached, double floor) {
  results.settings.emplace_back("accuracy", asked ? fmt::format("{:g}", *asked) : "what the input allows");
  results.settings.emplace_back("accuracy.reached", fmt::format("{:.1e}", std::min(reached, 1.0)));
  results.settings.emplace_back(
      "accuracy.measure",
      fmt::format("error over the value or {:g} of the largest flavour, at the points below", floor));
}

}  // namespace partonflow::detail::inline card
