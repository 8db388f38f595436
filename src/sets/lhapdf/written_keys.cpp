#include "sets/lhapdf/written_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "evolution/physics.hpp"
#include "partonflow/results.hpp"
#include "sets/lhapdf/coupling_table.hpp"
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

std::string coupling_keys(const Table& table, const SetKnots& knots) {
  std::vector<double> wanted = {kZMass};
  for (const KnotBlock& block : knots.blocks) wanted.insert(wanted.end(), block.q.begin(), block.q.end());
  const CouplingTable written =
      coupling_table(physics_of(*table.data().layout).coupling, knots.blocks.front().q.front(), wanted);
  return fmt::format("AlphaS_Type: ipol\nAlphaS_Qs: [{}]\nAlphaS_Vals: [{}]\n", decimals(written.q, ", "),
                     decimals(written.alpha_s, ", "));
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
                     coupling_keys(table, knots), kTheoryKey, fmt::join(entries, ", "),
                     has_twin ? fmt::format("{}: true\n", kTwinKey) : "");
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
