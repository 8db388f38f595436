// The theory and the coupling that a set's metadata state. Omitted masses take LHAPDF's defaults.
#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "io/lhapdf/set_data.hpp"
#include "numerics/spline.hpp"
#include "qcd/coupling.hpp"

namespace partonflow::detail {
namespace {

constexpr std::array<std::pair<const char*, double>, 3> kHeavyQuarks = {
    {{"Charm", 1.29}, {"Bottom", 4.19}, {"Top", 172.9}}};

double z_mass(const Metadata& metadata) { return metadata["MZ"].number_or(91.1876); }

int most_flavours(const Metadata& metadata) {
  int listed = metadata["Flavors"] ? 3 : 6;
  for (const Setting& code : metadata["Flavors"] ? metadata["Flavors"].items() : std::vector<Setting>()) {
    if (code.integer() <= 6) listed = std::max(listed, code.integer());
  }
  return std::clamp(metadata["NumFlavors"].optional_integer().value_or(6), 3, listed);
}

enum class CouplingType { table, ode, analytic };

CouplingType coupling_type(const Metadata& metadata) {
  const Setting type = metadata["AlphaS_Type"];
  return type ? static_cast<CouplingType>(type.choice({"ipol", "ode", "analytic"})) : CouplingType::analytic;
}

/// For these two types LHAPDF counts loops, and gives 0 a constant coupling.
Order running_order(const Metadata& metadata) {
  const Setting order = metadata["AlphaS_OrderQCD"];
  return order ? static_cast<Order>(std::clamp(order.integer(), 1, 3) - 1) : stated_order(metadata);
}

double tabulated_alpha_s(const Metadata& metadata, double q) {
  const std::vector<Setting> scales = metadata["AlphaS_Qs"].items();
  const std::vector<Setting> values = metadata["AlphaS_Vals"].items();
  if (scales.size() != values.size() || scales.size() < 2) {
    throw metadata["AlphaS_Vals"].error(
        fmt::format("there are {} values for {} scales", values.size(), scales.size()));
  }
  if (std::isnan(q) || q < scales.front().number() * (1 - 1e-6) || q > scales.back().number() * (1 + 1e-6)) {
    throw RangeError(
        fmt::format("Q = {} GeV is outside the set's table of alpha_s, which covers {} to {} GeV", q,
                    scales.front().number(), scales.back().number()));
  }
  // A repeated scale starts a new subgrid, and a threshold belongs to the upper one.
  std::vector<double> knots;
  std::size_t first = 0;
  for (std::size_t i = 0; i < scales.size(); ++i) {
    if (i > 0 && scales[i].number() <= scales[i - 1].number()) {
      if (scales[i].number() > q) break;
      knots.clear();
      first = i;
    }
    knots.push_back(std::log(scales[i].number()));
  }
  if (knots.size() == 1) return values[first].number();
  const Stencil at = stencil(knots, std::log(q), true);
  double sum = 0;
  for (std::size_t k = 0; k < at.count; ++k) sum += at.weights[k] * values[first + at.first + k].number();
  return sum;
}

double analytic_alpha_s(const Metadata& metadata, double q) {
  const int active = Thresholds({.flavours = stated_flavours(metadata)}).nf_at(q);
  for (const int nf : {active, active - 1, active - 2, active - 3, active + 1, active + 2}) {
    if (const Setting lambda = metadata[fmt::format("AlphaS_Lambda{}", nf)]) {
      return alpha_s({running_order(metadata), Lambda{lambda.number()}, FixedFlavours{nf}}, q);
    }
  }
  throw metadata["AlphaS_MZ"].error("the set states neither this nor a Lambda; give theory.alpha_s");
}

}  // namespace

Order stated_order(const Metadata& metadata) {
  if (!metadata["OrderQCD"])
    throw metadata["OrderQCD"].error("the set does not state its order; give theory.order");
  const int order = metadata["OrderQCD"].integer();
  if (order < 0 || order > 2)
    throw metadata["OrderQCD"].error("this is not LO, NLO or NNLO; give theory.order");
  return static_cast<Order>(order);
}

AlphaS stated_alpha_s(const Metadata& metadata) {
  if (metadata["AlphaS_MZ"]) return {metadata["AlphaS_MZ"].number(), z_mass(metadata)};
  if (coupling_type(metadata) == CouplingType::ode) {
    return {metadata["AlphaS_Reference"].number(), metadata["AlphaS_MassReference"].number()};
  }
  return {set_alpha_s(metadata, z_mass(metadata)), z_mass(metadata)};
}

std::variant<VariableFlavours, FixedFlavours> stated_flavours(const Metadata& metadata) {
  const int most = most_flavours(metadata);
  const Setting scheme = metadata["FlavorScheme"];
  if (scheme && lower(scheme.text()) == "fixed") return FixedFlavours{most};
  std::array<double, 3> masses{};
  for (int k = 0; k < 3; ++k) {
    const auto& [name, usual] = kHeavyQuarks[k];
    masses[k] = 4 + k <= most ? metadata[fmt::format("M{}", name)].number_or(usual)
                              : std::numeric_limits<double>::infinity();
  }
  return VariableFlavours{masses[0], masses[1], masses[2]};
}

std::vector<std::string> theory_warnings(const Metadata& metadata) {
  std::vector<std::string> warnings;
  const bool is_fixed = std::holds_alternative<FixedFlavours>(stated_flavours(metadata));
  for (int k = 0; 4 + k <= most_flavours(metadata) && !is_fixed; ++k) {
    const auto& [name, usual] = kHeavyQuarks[k];
    const Setting mass = metadata[fmt::format("M{}", name)];
    const double threshold = metadata[fmt::format("Threshold{}", name)].number_or(mass.number_or(usual));
    if (!mass)
      warnings.push_back(fmt::format("{}: M{} is not stated; its own theory takes LHAPDF's {} GeV",
                                     metadata.set->name, name, usual));
    if (std::abs(threshold / mass.number_or(usual) - 1) > 1e-4) {
      warnings.push_back(
          fmt::format("{0}: Threshold{1} differs from M{1}, but thresholds here lie at the masses",
                      metadata.set->name, name));
    }
  }
  return warnings;
}

double set_alpha_s(const Metadata& metadata, double q) {
  const CouplingType type = coupling_type(metadata);
  if (type == CouplingType::table) return tabulated_alpha_s(metadata, q);
  if (type == CouplingType::analytic) return analytic_alpha_s(metadata, q);
  return alpha_s({running_order(metadata), stated_alpha_s(metadata), stated_flavours(metadata)}, q);
}

}  // namespace partonflow::detail
