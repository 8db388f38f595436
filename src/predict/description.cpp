#include "predict/description.hpp"

#include "evolution/flavour_problem.hpp"
#include "observables/heavy_quarks.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline predict {
namespace {

void describe_heavy_quarks(Entries& settings, const DisSettings& dis, const Theory& theory) {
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

}  // namespace

void describe_theory(Entries& settings, const std::string& prefix, const Theory& theory,
                     const std::optional<PdfMember>& of_set) {
  for (const auto& [key, value] : theory_entries(theory, true)) settings.emplace_back(prefix + key, value);
  if (!of_set) return;
  if (const std::optional<CouplingDeparture> departure = coupling_departure(of_set->data(), theory)) {
    settings.emplace_back(
        prefix + "alpha_s.departure",
        fmt::format("up to {:.1e} from the set's own, at Q = {:.4g}", departure->relative, departure->q));
  }
}

void describe_subject(Entries& settings, const Hadron& hadron, const std::string& input,
                      const std::optional<PdfMember>& of_set) {
  describe_theory(settings, "theory.", hadron.theory(), of_set);
  settings.emplace_back("input", input);
  if (hadron.first && !hadron.first->stands_as) {
    settings.emplace_back("input.Q", fmt::to_string(hadron.q_start));
    settings.emplace_back(
        "input.nf", fmt::to_string(starting_flavours(Thresholds(hadron.theory()), hadron.first->input)));
  }
  if (hadron.mass_number > 1) settings.emplace_back("nucleus.A", fmt::to_string(hadron.mass_number));
  if (hadron.mass_number > 1 && hadron.protons)
    settings.emplace_back("nucleus.Z", fmt::to_string(*hadron.protons));
}

std::string target_text(const std::optional<Target>& target) {
  return target ? yaml_of(*target) : "the input as it stands";
}

void describe_dis(Entries& settings, const DisSettings& dis, const Theory& theory) {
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

}  // namespace partonflow::detail::inline predict
