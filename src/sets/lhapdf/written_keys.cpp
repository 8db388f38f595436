#include "sets/lhapdf/written_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "evolution/physics.hpp"
#include "partonflow/results.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

constexpr double kZMass = 91.1876;

/// With a decimal point, without which some YAML readers take 1e-05 for text.
std::string decimal(double value) {
  std::string text = fmt::format("{}", value);
  if (!contains(text, ".")) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

std::string scheme_keys(const FlavourScheme& flavours, const char* prefix) {
  constexpr double kFarAway = 1e10;
  const Thresholds thresholds(flavours);
  const auto family = [&](const char* key, double (Thresholds::*of)(int) const) {
    const auto at = [&](int nf) { return decimal(std::min((thresholds.*of)(nf), kFarAway)); };
    return fmt::format(
        "{0}{1}Up: 0\n{0}{1}Down: 0\n{0}{1}Strange: 0\n{0}{1}Charm: {2}\n{0}{1}Bottom: {3}\n{0}{1}Top: {4}\n",
        prefix, key, at(4), at(5), at(6));
  };
  return fmt::format("{0}FlavorScheme: {1}\n{0}NumFlavors: {2}\n{3}{4}", prefix,
                     std::holds_alternative<FixedFlavours>(flavours) ? "fixed" : "variable",
                     thresholds.most(), family("M", &Thresholds::mass),
                     thresholds.are_at_masses() ? "" : family("Threshold", &Thresholds::scale));
}

/// The coupling needs a knot at each Q knot, and two at each of its own thresholds.
std::string coupling_table(const Table& table, const SetKnots& knots) {
  const Coupling& coupling = physics_of(*table.data().layout).coupling;
  std::vector<double> scales;
  std::vector<double> values;
  const auto add = [&](double q, int running_nf) {
    scales.push_back(q);
    values.push_back(2 * kPi * coupling.a(2 * std::log(q), running_nf));
  };
  for (const KnotBlock& block : knots.blocks) {
    for (std::size_t j = 0; j < block.q.size(); ++j) {
      const int nf = coupling.running_nf(block.q[j], block.nf);
      for (int quark = j == 0 ? 7 : coupling.running_nf(block.q[j - 1], block.nf) + 1; quark <= nf; ++quark) {
        const double mass = coupling.running_thresholds().scale(quark);
        add(mass, quark - 1);
        if (mass < block.q[j]) add(mass, quark);
      }
      add(block.q[j], nf);
    }
  }
  return fmt::format("AlphaS_Type: ipol\nAlphaS_Qs: [{}]\nAlphaS_Vals: [{}]\n", decimals(scales, ", "),
                     decimals(values, ", "));
}

}  // namespace

std::string decimals(const std::vector<double>& values, const char* separator) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : separator) + decimal(value);
  return text;
}

std::string set_keys(const SetInfo& info, int particle, const SetKnots& knots,
                     const std::vector<int>& codes) {
  return fmt::format(
      "SetDesc: {}\nAuthors: {}\nReference: {}\nFormat: lhagrid1\nDataVersion: 1\nParticle: {}\nFlavors: "
      "[{}]\n"
      "ErrorType: {}\nErrorConfLevel: {}\nInterpolator: logcubic\nExtrapolator: continuation\nForcePositive: "
      "0\n"
      "XMin: {}\nXMax: 1.0\nQMin: {}\nQMax: {}\nPartonflow_Version: {}\n",
      in_quotes(info.description), in_quotes(info.authors), in_quotes(info.reference), particle,
      fmt::join(codes, ", "), in_quotes(info.error_type.empty() ? "none" : info.error_type),
      decimal(info.confidence_level), decimal(knots.x.front()), decimal(knots.blocks.front().q.front()),
      decimal(knots.blocks.back().q.back()), in_quotes(version()));
}

std::string flavour_keys(const Theory& theory) {
  return fmt::format("{}MZ: {}\n{}", theory.kind == Kind::fragmentation ? "SetType: fragfn\n" : "", kZMass,
                     scheme_keys(theory.flavours, ""));
}

std::string theory_keys(const Table& table, const SetKnots& knots) {
  const Theory& theory = table.theory();
  std::vector<std::string> entries;
  for (const auto& [key, value] : theory_entries(theory, false))
    entries.push_back(fmt::format("{}: {}", key, value));
  const bool has_twin = theory.recombination && table.data().layout->columns >= 2 * kFlavourCount;
  return fmt::format("OrderQCD: {}\nAlphaS_OrderQCD: {}\nAlphaS_MZ: {}\n{}{}{}: \"{{{}}}\"\n{}",
                     static_cast<int>(theory.order), static_cast<int>(running_order(theory)),
                     decimal(alpha_s(theory, kZMass)), scheme_keys(running_flavours(theory), "AlphaS_"),
                     coupling_table(table, knots), kTheoryKey, fmt::join(entries, ", "),
                     has_twin ? fmt::format("{}: true\n", kTwinKey) : "");
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
