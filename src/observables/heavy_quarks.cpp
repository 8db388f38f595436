#include "observables/heavy_quarks.hpp"

#include <fmt/core.h>

#include <cmath>

#include "numerics/strings.hpp"
#include "partonflow/errors.hpp"
#include "qcd/thresholds.hpp"
#include "settings/fields_enums.hpp"

namespace partonflow {
namespace detail::inline observables {
namespace {

constexpr const char* kSchemeKey = "structure_functions.scheme";
constexpr const char* kMassesKey = "structure_functions.masses";
constexpr double kLightestHeavyQuark = 0.01;  ///< GeV

HeavyScheme with_variant(HeavyScheme scheme, Order order) {
  if (scheme == HeavyScheme::fonll && order != Order::LO)
    return order == Order::NLO ? HeavyScheme::fonll_a : HeavyScheme::fonll_c;
  const Order needed = scheme == HeavyScheme::fonll_c ? Order::NNLO : Order::NLO;
  if (scheme > HeavyScheme::fonll && order != needed) {
    throw InputError(fmt::format("{} is for {}, but the order is {}; give FONLL, which follows the order",
                                 name_of(scheme), order_name(needed), order_name(order)),
                     kSchemeKey);
  }
  return scheme;
}

}  // namespace

const char* heavy_quark_name(int flavour) { return std::array{"charm", "bottom", "top"}.at(flavour - 4); }

HeavyQuarks::HeavyQuarks(const Theory& theory, const DisSettings& settings) : scheme(settings.scheme) {
  if (static_cast<std::size_t>(scheme) >= kNames<HeavyScheme>.size())
    throw InputError("this is no scheme", kSchemeKey);
  if (scheme == HeavyScheme::massless) return;
  if (theory.kind != Kind::unpolarised) {
    throw InputError(fmt::format("{} is for unpolarised distributions, but theory.kind is {}; give massless",
                                 name_of(scheme), name_of(theory.kind)),
                     kSchemeKey);
  }
  const Order order = settings.order.value_or(theory.order);
  if (order == Order::N3LO) {
    throw InputError(
        fmt::format(
            "{} ends at NNLO, but the order is N3LO; give massless, or structure_functions.order: NNLO",
            name_of(scheme)),
        kSchemeKey);
  }
  scheme = with_variant(scheme, order);
  loops = scheme == HeavyScheme::fonll_b ? 3 : loops_of(order);
  matches_own_quarks = has_intrinsic_matching(theory) && theory.order != Order::LO;
  const Thresholds thresholds(theory);
  const HeavyMasses& given = settings.masses;
  mass_scheme = given.scheme.value_or(thresholds.scheme());
  double lighter = kLightestHeavyQuark;
  for (int flavour = thresholds.fewest() + 1; flavour <= 6; ++flavour) {
    const std::optional<double> own = std::array{given.charm, given.bottom, given.top}[flavour - 4];
    const double mass = own.value_or(thresholds.mass(flavour));
    const char* name = heavy_quark_name(flavour);
    if (!(mass >= lighter) || (std::isinf(mass) && flavour <= thresholds.most())) {
      throw InputError(
          fmt::format("the {} mass is {} GeV; give masses that rise from {} GeV on, and a finite one "
                      "for each quark that becomes active",
                      name, mass, kLightestHeavyQuark),
          kMassesKey);
    }
    if (!own && std::isfinite(mass) && mass_scheme != thresholds.scheme()) {
      throw InputError(
          fmt::format("the theory's {} mass is in the other scheme; give that mass here too", name),
          kMassesKey);
    }
    if (std::isfinite(mass)) quarks.push_back({flavour, mass, thresholds.scale(flavour)});
    lighter = mass;
  }
  if (quarks.empty()) {
    throw InputError(
        fmt::format("{} needs the mass of a quark beyond the {} light ones, and the theory has none; "
                    "give them as {{charm: 1.51, bottom: 4.92}}",
                    name_of(scheme), thresholds.fewest()),
        kMassesKey);
  }
}

}  // namespace detail::inline observables

std::string_view name_of(HeavyScheme scheme) { return detail::enum_name(scheme); }

std::optional<HeavyScheme> parse_heavy_scheme(std::string_view name) {
  std::string word = detail::lower(detail::trim(name));
  if (word == "fixed-flavor") word = "fixed-flavour";
  for (std::size_t k = 0; k < detail::kNames<HeavyScheme>.size(); ++k) {
    if (detail::lower(detail::kNames<HeavyScheme>[k]) == word) return static_cast<HeavyScheme>(k);
  }
  return std::nullopt;
}

}  // namespace partonflow
