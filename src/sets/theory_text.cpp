#include "sets/theory_text.hpp"

#include <cmath>

namespace partonflow::detail::inline sets {
namespace {

void read_ratios(const Setting& block, ThresholdRatios& ratios) {
  if (!block.is_map()) throw block.error("give it for each quark, as {charm: 2, bottom: 1.5}");
  read_fields(block, ratios);
}

void read_flavours(const Setting& block, FlavourScheme& flavours) {
  block.allow(keys_of<VariableFlavours>(keys_of<FixedFlavours>()));
  if (block["fixed"]) {
    if (block.entries().size() > 1) throw block.error("give either 'fixed' or masses");
    read_given_fields(block, flavours.emplace<FixedFlavours>());
  } else if (block.unless_null()) {
    if (!std::holds_alternative<VariableFlavours>(flavours)) flavours = VariableFlavours();
    read_given_fields(block, std::get<VariableFlavours>(flavours), &read_ratios);
  }
}

/// Chooses the form of the coupling and its scale, and what it keeps of the base's coupling.
std::variant<AlphaS, Lambda> read_reference(const Setting& block, const PartialTheory& base) {
  if (block["lambda"]) {
    if (block["value"] || block["Q"] || block["Q2"])
      throw block.error("give either lambda or a value with its scale");
    return Lambda();
  }
  const bool changes_running_alone =
      (block["order"] || block["flavours"] || block["running"]) && !block["value"] && !read_scale(block);
  if (changes_running_alone && !base.no_coupling) return base.theory.alpha_s;
  const double value = block["value"].number();
  if (const std::optional<Scale> scale = read_scale(block)) return AlphaS{value, *scale};
  if (!base.reference_scale) throw block["Q"].error("give the scale of this value, such as Q: 91.1876");
  const auto* own = std::get_if<AlphaS>(&base.theory.alpha_s);
  const CouplingRunning running = own != nullptr ? own->running : CouplingRunning::exact;
  return std::visit(
      [&](const auto& old) {
        return AlphaS{value, *base.reference_scale, old.order, old.flavours, running};
      },
      base.theory.alpha_s);
}

std::variant<AlphaS, Lambda> read_alpha_s(const Setting& block, const PartialTheory& base) {
  if (!block.is_map())
    throw block.error("give it with its scale, as {value: 0.118, Q: 91.1876}, or as {lambda: 0.255}");
  block.allow(keys_of<AlphaS>({"Q2", "lambda"}));
  std::variant<AlphaS, Lambda> coupling = read_reference(block, base);
  const auto read_own_flavours = [&](const Setting& setting, std::optional<FlavourScheme>& flavours) {
    read_flavours(setting, flavours.emplace(base.theory.flavours));
  };
  std::visit([&](auto& chosen) { read_given_fields(block, chosen, read_own_flavours); }, coupling);
  if (block["running"] && std::holds_alternative<Lambda>(coupling))
    throw block["running"].error(
        "a coupling from Lambda has a closed form; give a value with its scale, or remove this key");
  return coupling;
}

void read_n3lo(const Setting& block, N3loKernels& choice) {
  block.allow({"set", "variation"});
  read_given_fields(block, choice);
  const Setting variation = block["variation"];
  if (variation.is_map()) {
    std::vector<std::string> keys = keys_of<N3loKernels>();
    std::erase(keys, "set");
    variation.allow(keys);
    read_given_fields(variation, choice);
  } else if (variation) {
    for (const auto& [key, place] : variations_in(choice.set)) choice.*place = variation.integer();
  }
}

std::optional<Qed> read_qed(const Setting& block, Qed qed) {
  if (!block.is_map()) return block.flag() ? std::optional(qed) : std::nullopt;
  block.allow(keys_of<Qed>({"Q2"}));
  const std::optional<Scale> scale = read_scale(block);
  if (scale.has_value() != static_cast<bool>(block["alpha"]))
    throw block.error("give alpha with its scale, as {alpha: 0.007817, Q: 91.1876}");
  read_given_fields(block, qed);
  if (scale) qed.q = scale->q;
  return qed;
}

std::optional<Recombination> read_recombination(const Setting& block) {
  if (!block.is_map() && block.unless_null() && !block.is_list() && lower(block.text()) == "none")
    return std::nullopt;
  Recombination terms;
  read_fields(block, terms);
  terms.radius_fm = block["radius_fm"].number();  // A card must give it.
  return terms;
}

}  // namespace

Theory PartialTheory::whole() const {
  for (const std::exception_ptr& lack : {no_order, no_coupling}) {
    if (lack) std::rethrow_exception(lack);
  }
  return theory;
}

std::optional<Scale> read_scale(const Setting& block) {
  if (block["Q"] && block["Q2"]) throw block["Q2"].error("give either Q or Q2");
  const Setting given = block["Q"] ? block["Q"] : block["Q2"];
  if (!given) {
    if (block["nf"]) throw block["nf"].error("nf belongs to a scale; give Q or Q2 beside it");
    return std::nullopt;
  }
  if (given.number() <= 0) throw given.error("a scale must be positive");
  return Scale(block["Q"] ? given.number() : std::sqrt(given.number()), block["nf"].optional_integer());
}

PartialTheory read_theory(const Setting& block, PartialTheory base) {
  read_fields(
      block, base.theory,
      ByType{[](const Setting& own, FlavourScheme& flavours) { read_flavours(own, flavours); },
             [](const Setting& own, N3loKernels& choice) { read_n3lo(own, choice); },
             [](const Setting& own, std::optional<Qed>& qed) { qed = read_qed(own, qed.value_or(Qed())); },
             [](const Setting& own, std::optional<Recombination>& terms) { terms = read_recombination(own); },
             // The coupling is read last, because its own flavours start from those of the theory.
             [](const Setting& /*own*/, std::variant<AlphaS, Lambda>& /*coupling*/) {}});
  if (block["order"]) base.no_order = nullptr;
  if (block["alpha_s"]) {
    base.theory.alpha_s = read_alpha_s(block["alpha_s"], base);
    base.no_coupling = nullptr;
  }
  return base;
}

Entries theory_entries(Theory theory, bool resolves_nf) {
  if (resolves_nf) {
    const Thresholds thresholds(running_flavours(theory));
    std::visit(ByType{[&](AlphaS& given) { given.scale.nf = thresholds.nf_of(given.scale, {}); },
                      [&](Lambda& given) { given.nf = thresholds.nf_of(given); }},
               theory.alpha_s);
  }
  Entries entries = header_entries(theory);
  if (theory.order != Order::N3LO && theory.n3lo == N3loKernels())
    std::erase_if(entries, [](const auto& entry) { return entry.first == "n3lo"; });
  return entries;
}

}  // namespace partonflow::detail::inline sets
