#include "sets/theory_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <limits>

#include "qcd/kinds.hpp"

namespace partonflow::detail::inline sets {
namespace {

ThresholdRatios read_ratios(const Setting& block, const ThresholdRatios& given) {
  if (block && !block.is_map()) throw block.error("give it for each quark, as {charm: 2, bottom: 1.5}");
  block.allow({"charm", "bottom", "top"});
  return {block["charm"].number_or(given.charm), block["bottom"].number_or(given.bottom),
          block["top"].number_or(given.top)};
}

FlavourScheme read_flavours(const Setting& block, const FlavourScheme& given) {
  block.allow({"fixed", "charm", "bottom", "top", "masses", "threshold_over_mass", "intrinsic"});
  if (block["fixed"]) {
    if (block.entries().size() > 1) throw block.error("give either 'fixed' or masses");
    return FixedFlavours{block["fixed"].integer()};
  }
  if (!block.unless_null()) return given;
  VariableFlavours masses = std::holds_alternative<VariableFlavours>(given)
                                ? std::get<VariableFlavours>(given)
                                : VariableFlavours{};
  masses.charm = read_mass(block["charm"]).value_or(masses.charm);
  masses.bottom = read_mass(block["bottom"]).value_or(masses.bottom);
  masses.top = read_mass(block["top"]).value_or(masses.top);
  if (block["masses"]) masses.masses = read_mass_scheme(block["masses"]);
  masses.threshold_over_mass = read_ratios(block["threshold_over_mass"], masses.threshold_over_mass);
  if (block["intrinsic"]) masses.intrinsic = block["intrinsic"].flag();
  return masses;
}

std::variant<AlphaS, Lambda> read_reference(const Setting& block, const PartialTheory& base) {
  if (block["lambda"]) {
    if (block["value"] || block["Q"] || block["Q2"])
      throw block.error("give either lambda or a value with its scale");
    return Lambda{block["lambda"].number(), block["nf"].optional_integer()};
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
  block.allow({"value", "Q", "Q2", "nf", "lambda", "order", "flavours", "running"});
  std::variant<AlphaS, Lambda> coupling = read_reference(block, base);
  std::visit(
      [&](auto& chosen) {
        if (block["order"]) chosen.order = read_order(block["order"]);
        if (block["flavours"]) chosen.flavours = read_flavours(block["flavours"], base.theory.flavours);
      },
      coupling);
  if (!block["running"]) return coupling;
  auto* reference = std::get_if<AlphaS>(&coupling);
  if (reference == nullptr)
    throw block["running"].error(
        "a coupling from Lambda has a closed form; give a value with its scale, or remove this key");
  reference->running = static_cast<CouplingRunning>(block["running"].choice({"exact", "expanded"}));
  return coupling;
}

/// The singlet ones come first.
constexpr std::array<std::pair<const char*, int N3loKernels::*>, 7> kVariedKernels = {
    {{"qq", &N3loKernels::qq},
     {"qg", &N3loKernels::qg},
     {"gq", &N3loKernels::gq},
     {"gg", &N3loKernels::gg},
     {"plus", &N3loKernels::plus},
     {"minus", &N3loKernels::minus},
     {"sea", &N3loKernels::sea}}};

auto approximate_kernels(N3loSet set) {
  return std::span(kVariedKernels).first(set == N3loSet::of_2024 ? 7 : 4);
}

N3loKernels read_n3lo(const Setting& block, N3loKernels choice) {
  block.allow({"set", "variation"});
  if (block["set"]) choice.set = static_cast<N3loSet>(block["set"].choice({"2026", "2024"}));
  const Setting variation = block["variation"];
  if (variation.is_map()) {
    variation.allow({"qq", "qg", "gq", "gg", "plus", "minus", "sea"});
    for (const auto& [name, own] : kVariedKernels)
      choice.*own = variation[name].optional_integer().value_or(choice.*own);
  } else if (variation) {
    for (const auto& [name, own] : approximate_kernels(choice.set)) choice.*own = variation.integer();
  }
  return choice;
}

std::string n3lo_text(const N3loKernels& choice) {
  std::vector<std::string> variations;
  for (const auto& [name, own] : approximate_kernels(choice.set))
    variations.push_back(fmt::format("{}: {}", name, choice.*own));
  return fmt::format("{{set: {}, variation: {{{}}}}}", choice.set == N3loSet::of_2024 ? 2024 : 2026,
                     fmt::join(variations, ", "));
}

std::optional<Qed> read_qed(const Setting& block, Qed qed) {
  if (!block.is_map()) return block.flag() ? std::optional(qed) : std::nullopt;
  block.allow({"alpha", "Q", "Q2", "leptons"});
  const std::optional<Scale> scale = read_scale(block);
  if (scale.has_value() != static_cast<bool>(block["alpha"]))
    throw block.error("give alpha with its scale, as {alpha: 0.007817, Q: 91.1876}");
  if (scale) qed = {block["alpha"].number(), scale->q, qed.leptons};
  if (block["leptons"]) qed.leptons = block["leptons"].flag();
  return qed;
}

std::optional<Recombination> read_recombination(const Setting& block) {
  if (!block.is_map() && block.unless_null() && !block.is_list() && lower(block.text()) == "none")
    return std::nullopt;
  block.allow({"radius_fm", "k_ht"});
  return Recombination{block["radius_fm"].number(), block["k_ht"].optional_number()};
}

std::string flavours_text(const FlavourScheme& flavours) {
  if (const auto* fixed = std::get_if<FixedFlavours>(&flavours))
    return fmt::format("{{fixed: {}}}", fixed->nf);
  const auto& masses = std::get<VariableFlavours>(flavours);
  std::string text = fmt::format("charm: {}, bottom: {}, top: {}, masses: {}", masses.charm, masses.bottom,
                                 masses.top, mass_scheme_name(masses.masses));
  if (const ThresholdRatios& ratios = masses.threshold_over_mass; ratios != ThresholdRatios{}) {
    text += fmt::format(", threshold_over_mass: {{charm: {}, bottom: {}, top: {}}}", ratios.charm,
                        ratios.bottom, ratios.top);
  }
  return "{" + text + (masses.intrinsic ? ", intrinsic: true}" : "}");
}

std::string coupling_text(const Theory& theory, bool resolves_nf) {
  const Thresholds thresholds(running_flavours(theory));
  std::string text;
  std::optional<int> nf;
  if (const auto* reference = std::get_if<AlphaS>(&theory.alpha_s)) {
    text = fmt::format("value: {}, Q: {}", reference->value, reference->scale.q);
    nf = resolves_nf ? thresholds.nf_of(reference->scale, {}) : reference->scale.nf;
  } else {
    const auto& lambda = std::get<Lambda>(theory.alpha_s);
    text = fmt::format("lambda: {}", lambda.gev);
    nf = resolves_nf ? thresholds.nf_of(lambda) : lambda.nf;
  }
  if (nf) text += fmt::format(", nf: {}", *nf);
  std::visit(
      [&](const auto& coupling) {
        if (coupling.order) text += fmt::format(", order: {}", order_name(*coupling.order));
        if (coupling.flavours) text += ", flavours: " + flavours_text(*coupling.flavours);
      },
      theory.alpha_s);
  if (has_expanded_running(theory)) text += ", running: expanded";
  return "{" + text + "}";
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

std::optional<double> read_mass(const Setting& setting) {
  if (!setting) return std::nullopt;
  const std::string word = lower(setting.text());
  return word == ".inf" || word == "inf" || word == "infinity" ? std::numeric_limits<double>::infinity()
                                                               : setting.number();
}

MassScheme read_mass_scheme(const Setting& setting) {
  return static_cast<MassScheme>(setting.choice({"pole", "msbar"}));
}

const char* mass_scheme_name(MassScheme scheme) { return scheme == MassScheme::pole ? "pole" : "msbar"; }

Order read_order(const Setting& setting) {
  return static_cast<Order>(setting.choice({"LO", "NLO", "NNLO", "N3LO"}));
}

Kind read_kind(const Setting& setting) {
  if (const std::optional<Kind> kind = parse_kind(setting.text())) return *kind;
  std::vector<std::string> names;
  for (const KindEntry& entry : all_kinds()) names.emplace_back(entry.name);
  return all_kinds()[setting.choice(names)].kind;
}

PartialTheory read_theory(const Setting& block, PartialTheory base) {
  block.allow({"order", "alpha_s", "flavours", "mu_r2_over_mu_f2", "solution", "recombination", "kind",
               "n3lo", "qed"});
  Theory& theory = base.theory;
  if (block["kind"]) theory.kind = read_kind(block["kind"]);
  if (block["order"]) {
    theory.order = read_order(block["order"]);
    base.no_order = nullptr;
  }
  theory.flavours = read_flavours(block["flavours"], theory.flavours);
  if (block["alpha_s"]) {
    theory.alpha_s = read_alpha_s(block["alpha_s"], base);
    base.no_coupling = nullptr;
  }
  theory.mu_r2_over_mu_f2 = block["mu_r2_over_mu_f2"].number_or(theory.mu_r2_over_mu_f2);
  if (block["solution"])
    theory.solution = static_cast<Solution>(block["solution"].choice({"exact", "expanded", "truncated"}));
  if (block["n3lo"]) theory.n3lo = read_n3lo(block["n3lo"], theory.n3lo);
  if (block["qed"]) theory.qed = read_qed(block["qed"], theory.qed.value_or(Qed()));
  if (block["recombination"]) theory.recombination = read_recombination(block["recombination"]);
  return base;
}

std::vector<std::pair<std::string, std::string>> theory_entries(const Theory& theory, bool resolves_nf) {
  std::vector<std::pair<std::string, std::string>> entries = {
      {"kind", std::string(name_of(theory.kind))},
      {"order", order_name(theory.order)},
      {"alpha_s", coupling_text(theory, resolves_nf)},
      {"flavours", flavours_text(theory.flavours)},
      {"mu_r2_over_mu_f2", fmt::to_string(theory.mu_r2_over_mu_f2)},
      {"solution", solution_name(theory.solution)}};
  if (theory.order == Order::N3LO || theory.n3lo != N3loKernels())
    entries.emplace_back("n3lo", n3lo_text(theory.n3lo));
  if (const std::optional<Qed>& qed = theory.qed)
    entries.emplace_back("qed",
                         fmt::format("{{alpha: {}, Q: {}, leptons: {}}}", qed->alpha, qed->q, qed->leptons));
  if (theory.recombination) {
    const auto& [radius, k_ht] = *theory.recombination;
    entries.emplace_back("recombination", fmt::format("{{radius_fm: {}{}}}", radius,
                                                      k_ht ? fmt::format(", k_ht: {}", *k_ht) : ""));
  }
  return entries;
}

}  // namespace partonflow::detail::inline sets
