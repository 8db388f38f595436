#include "qcd/thresholds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "partonflow/errors.hpp"
#include "qcd/kinds.hpp"
#include "qcd/n3lo/formulas.hpp"
#include "settings/fields_enums.hpp"

namespace partonflow::detail::inline qcd {
namespace {

void require_positive(double value, const char* what, const char* key) {
  if (!std::isfinite(value) || value <= 0) {
    throw InputError(fmt::format("{} is {}; it must be a positive number", what, value), key);
  }
}

void validate_flavours(const FlavourScheme& flavours, const char* key) {
  if (const auto* fixed = std::get_if<FixedFlavours>(&flavours)) {
    if (fixed->nf < 3 || fixed->nf > 6) {
      throw InputError(fmt::format("the number of flavours is {}; it must be 3, 4, 5 or 6", fixed->nf), key);
    }
    return;
  }
  const auto& [charm, bottom, top, scheme, ratios, intrinsic] = std::get<VariableFlavours>(flavours);
  if (std::isnan(charm + bottom + top) || charm < 0 || charm > bottom || bottom > top) {
    throw InputError(
        fmt::format("the masses are {}, {} and {} GeV; they must obey 0 <= charm <= bottom <= top", charm,
                    bottom, top),
        key);
  }
  for (const double ratio : {ratios.charm, ratios.bottom, ratios.top})
    require_positive(ratio, "threshold_over_mass", key);
  if (const Thresholds at(flavours); at.scale(4) > at.scale(5) || at.scale(5) > at.scale(6)) {
    throw InputError(
        fmt::format("the thresholds lie at {}, {} and {} GeV; choose threshold_over_mass so that "
                    "they rise from charm to top",
                    at.scale(4), at.scale(5), at.scale(6)),
        key);
  }
}

void validate_kind(const Theory& theory) {
  if (static_cast<std::size_t>(theory.kind) >= all_kinds().size())
    throw InputError("this is no kind of distribution", "theory.kind");
  const KindEntry& kind = entry_of(theory.kind);
  if (theory.order > kind.highest_order()) {
    const char* highest = order_name(kind.highest_order());
    throw InputError(
        fmt::format("theory.kind is {}, whose kernels end at {}, but theory.order is {}; give the order {}",
                    kind.name, highest, order_name(theory.order), highest),
        "theory.order");
  }
  if (has_intrinsic_matching(theory) && kind.intrinsic_matching == nullptr) {
    throw InputError(
        fmt::format("there is no intrinsic matching where theory.kind is {}; leave 'intrinsic' out",
                    kind.name),
        "theory.flavours");
  }
  if (theory.recombination && !kind.recombines) {
    throw InputError(
        fmt::format("recombination has no meaning where theory.kind is {}; remove one of the two", kind.name),
        "theory.recombination");
  }
}

void validate_qed(const Theory& theory, const Qed& qed) {
  constexpr double kLargestAlpha = 0.02;
  require_positive(qed.q, "the scale of alpha", "theory.qed");
  if (!(qed.alpha > 0 && qed.alpha <= kLargestAlpha)) {
    throw InputError(fmt::format("alpha is {}; give a positive number up to {}, such as 0.007817", qed.alpha,
                                 kLargestAlpha),
                     "theory.qed");
  }
  if (theory.kind != Kind::unpolarised) {
    throw InputError(
        fmt::format("QED is for unpolarised distributions, but theory.kind is {}; leave 'qed' out",
                    name_of(theory.kind)),
        "theory.qed");
  }
  if (theory.recombination)
    throw InputError("QED does not go with recombination; remove one of the two", "theory.qed");
  if (theory.solution == Solution::truncated)
    throw InputError("QED does not go with the truncated solution; give exact or expanded",
                     "theory.solution");
}

}  // namespace

const char* solution_name(Solution solution) { return enum_name(solution); }

const char* order_name(Order order) { return enum_name(order); }

Order running_order(const Theory& theory) {
  return std::visit([&](const auto& coupling) { return coupling.order.value_or(theory.order); },
                    theory.alpha_s);
}

FlavourScheme running_flavours(const Theory& theory) {
  return std::visit([&](const auto& coupling) { return coupling.flavours.value_or(theory.flavours); },
                    theory.alpha_s);
}

void validate(const Theory& theory) {
  validate_kind(theory);
  validate_flavours(theory.flavours, "theory.flavours");
  validate_flavours(running_flavours(theory), "theory.alpha_s.flavours");
  if (const auto* reference = std::get_if<AlphaS>(&theory.alpha_s)) {
    require_positive(reference->value, "alpha_s", "theory.alpha_s");
    require_positive(reference->scale.q, "the scale of alpha_s", "theory.alpha_s");
  } else {
    require_positive(std::get<Lambda>(theory.alpha_s).gev, "Lambda", "theory.alpha_s");
  }
  require_positive(theory.mu_r2_over_mu_f2, "mu_r2_over_mu_f2", "theory.mu_r2_over_mu_f2");
  n3lo::validate(theory.n3lo);
  if (theory.qed) validate_qed(theory, *theory.qed);
  if (theory.recombination) {
    if (theory.solution == Solution::truncated) {
      throw InputError(
          "the truncated solution is for linear equations, and does not go with recombination; give exact or "
          "expanded",
          "theory.solution");
    }
    require_positive(theory.recombination->radius_fm, "the radius", "theory.recombination");
    if (!std::isfinite(theory.recombination->k_ht.value_or(0))) {
      throw InputError("k_ht must be a finite number", "theory.recombination");
    }
  }
}

Thresholds::Thresholds(const FlavourScheme& flavours) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  if (const auto* fixed = std::get_if<FixedFlavours>(&flavours)) {
    for (int nf = 4; nf <= 7; ++nf) masses_[nf - 3] = nf <= fixed->nf ? 0 : kNever;
  } else {
    const auto& variable = std::get<VariableFlavours>(flavours);
    masses_ = {0, variable.charm, variable.bottom, variable.top, kNever};
    const auto [charm, bottom, top] = variable.threshold_over_mass;
    ratios_ = {1, charm, bottom, top, 1};
    scheme_ = variable.masses;
  }
  fewest_ = nf_at(0);
  most_ = nf_at(std::numeric_limits<double>::max());
}

int Thresholds::nf_at(double q) const {
  int nf = 3;
  while (nf < 6 && q >= scale(nf + 1)) ++nf;
  return nf;
}

int Thresholds::nf_of(const Scale& scale, const std::string& key) const {
  if (!scale.nf) return nf_at(scale.q);
  if (*scale.nf < fewest_ || *scale.nf > most_) {
    throw InputError(
        fmt::format("nf is {}, but this theory has from {} to {} flavours", *scale.nf, fewest_, most_), key);
  }
  return *scale.nf;
}

int Thresholds::nf_of(const Lambda& lambda) const {
  return nf_of(Scale(lambda.gev, lambda.nf.value_or(std::clamp(4, fewest_, most_))), "theory.alpha_s");
}

}  // namespace partonflow::detail::inline qcd
