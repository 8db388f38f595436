// The resolved settings at the head of a result.
#include <fmt/format.h>

#include "evolution/flavour_problem.hpp"
#include "io/card/card_data.hpp"

namespace partonflow::detail {
namespace {

using Settings = std::vector<std::pair<std::string, std::string>>;

const char* name_of(Order order) { return std::array{"LO", "NLO", "NNLO"}[static_cast<int>(order)]; }

void describe_theory(Settings& settings, const Theory& theory) {
  const Thresholds thresholds(theory);
  settings.emplace_back("theory.order", name_of(theory.order));
  if (const auto* reference = std::get_if<AlphaS>(&theory.alpha_s)) {
    settings.emplace_back("theory.alpha_s",
                          fmt::format("{{value: {}, Q: {}, nf: {}}}", reference->value, reference->scale.q,
                                      thresholds.nf_of(reference->scale, {})));
  } else {
    const auto& lambda = std::get<Lambda>(theory.alpha_s);
    settings.emplace_back("theory.alpha_s",
                          fmt::format("{{lambda: {}, nf: {}}}", lambda.gev, thresholds.nf_of(lambda)));
  }
  const auto* masses = std::get_if<VariableFlavours>(&theory.flavours);
  settings.emplace_back(
      "theory.flavours",
      masses == nullptr
          ? fmt::format("{{fixed: {}}}", thresholds.most())
          : fmt::format("{{charm: {}, bottom: {}, top: {}, masses: {}}}", masses->charm, masses->bottom,
                        masses->top, masses->masses == MassScheme::pole ? "pole" : "msbar"));
  settings.emplace_back("theory.mu_r2_over_mu_f2", fmt::to_string(theory.mu_r2_over_mu_f2));
  settings.emplace_back("theory.solution", theory.solution == Solution::exact ? "exact" : "expanded");
  if (theory.recombination) {
    const auto& [radius, k_ht] = *theory.recombination;
    settings.emplace_back("theory.recombination", fmt::format("{{radius_fm: {}{}}}", radius,
                                                              k_ht ? fmt::format(", k_ht: {}", *k_ht) : ""));
  }
}

std::string target_text(const std::optional<Target>& target) {
  return target ? fmt::format("{{Z: {}, A: {}}}", target->protons, target->nucleons)
                : "the input as it stands";
}

void describe_dis(Settings& settings, const DisSettings& dis, const Theory& theory) {
  settings.emplace_back("structure_functions",
                        fmt::format("{{order: {}, mu_r2_over_Q2: {}, mu_f2_over_Q2: {}, target_mass: {}, "
                                    "nucleon_mass: {}, sin2_theta_w: {}, z_mass: {}{}}}",
                                    name_of(dis.order.value_or(theory.order)), dis.mu_r2_over_q2,
                                    dis.mu_f2_over_q2, dis.target_mass, dis.nucleon_mass, dis.sin2_theta_w,
                                    dis.z_mass, dis.sqrt_s ? fmt::format(", sqrt_s: {}", *dis.sqrt_s) : ""));
  settings.emplace_back("structure_functions.ckm",
                        fmt::format("[[{:.6g}], [{:.6g}], [{:.6g}]]", fmt::join(dis.ckm[0], ", "),
                                    fmt::join(dis.ckm[1], ", "), fmt::join(dis.ckm[2], ", ")));
  if (dis.target) settings.emplace_back("structure_functions.target", target_text(dis.target));
}

}  // namespace

Settings describe(const CardData& card, const Theory& theory, const Input& input, bool with_dis) {
  Settings settings;
  if (!card.description.empty()) settings.emplace_back("description", card.description);
  describe_theory(settings, theory);
  settings.emplace_back("input", card.subject.block.description);
  settings.emplace_back("input.Q", fmt::to_string(input.scale.q));
  settings.emplace_back("input.nf", fmt::to_string(starting_flavours(Thresholds(theory), input)));
  if (input.mass_number > 1) settings.emplace_back("nucleus.A", fmt::to_string(input.mass_number));
  if (card.subject.nucleon) settings.emplace_back("nucleus.nucleon", card.subject.nucleon->description);
  if (card.denominator) {
    settings.emplace_back("denominator", card.denominator->block.description);
    settings.emplace_back("denominator.target", target_text(card.denominator->target));
  }
  if (with_dis) describe_dis(settings, card.dis, theory);
  return settings;
}

}  // namespace partonflow::detail
