#include "sets/lhapdf/set_coupling.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "evolution/input_origin.hpp"
#include "qcd/multiloop_coupling.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// LHAPDF takes a family of keys such as AlphaS_MCharm only if it is there for all six quarks.
std::optional<VariableFlavours> whole_family(const Metadata& metadata, const std::string& prefix) {
  for (const char* quark : {"Down", "Up", "Strange", "Charm", "Bottom", "Top"}) {
    if (!metadata[prefix + quark]) return std::nullopt;
  }
  return VariableFlavours{metadata[prefix + "Charm"].number(), metadata[prefix + "Bottom"].number(),
                          metadata[prefix + "Top"].number()};
}

VariableFlavours running_masses(const Metadata& metadata) {
  return whole_family(metadata, "AlphaS_M")
      .value_or(
          VariableFlavours{stated_mass(metadata, 4), stated_mass(metadata, 5), stated_mass(metadata, 6)});
}

/// For the types ode and analytic, AlphaS_OrderQCD counts loops.
int stated_loops(const Metadata& metadata) {
  return std::clamp(metadata["AlphaS_OrderQCD"].optional_integer().value_or(kMostLoops), 0, kMostLoops);
}

std::vector<CouplingPiece> read_coupling_pieces(const Metadata& metadata) {
  const std::vector<Setting> scales = metadata["AlphaS_Qs"].items();
  const std::vector<Setting> values = metadata["AlphaS_Vals"].items();
  if (scales.size() != values.size() || scales.size() < 2) {
    throw metadata["AlphaS_Vals"].error(
        fmt::format("there are {} values for {} scales", values.size(), scales.size()));
  }
  std::vector<CouplingPiece> pieces;
  for (std::size_t i = 0; i < scales.size(); ++i) {
    const double q = scales[i].number();
    // A repeated scale starts a new piece.
    if (pieces.empty() || q <= pieces.back().q_to) pieces.push_back({q});
    pieces.back().q_to = q;
    pieces.back().log_q.push_back(std::log(q));
    pieces.back().values.push_back(values[i].number());
  }
  return pieces;
}

double tabulated_alpha_s(const Metadata& metadata, double q) {
  const std::vector<CouplingPiece>& pieces =
      metadata.coupling_pieces.get([&] { return read_coupling_pieces(metadata); });
  const double low = pieces.front().q_from;
  const double high = pieces.back().q_to;
  if (std::isnan(q) || q < low * (1 - kKnotSlack) || q > high * (1 + kKnotSlack)) {
    throw RangeError(fmt::format(
        "Q = {} GeV is outside the set's table of alpha_s, which covers {} to {} GeV", q, low, high));
  }
  // A threshold belongs to the upper piece.
  const CouplingPiece& piece = *std::prev(std::find_if(
      pieces.begin() + 1, pieces.end(), [q](const CouplingPiece& one) { return one.q_from > q; }));
  if (piece.values.size() == 1) return piece.values.front();
  const Stencil at = stencil(piece.log_q, std::log(q), true);
  double sum = 0;
  for (std::size_t k = 0; k < at.count; ++k) sum += at.weights[k] * piece.values[at.first + k];
  return sum;
}

double analytic_alpha_s(const Metadata& metadata, double q) {
  const Thresholds thresholds(stated_running_flavours(metadata));
  const auto lambda = [&](int nf) { return metadata[fmt::format("AlphaS_Lambda{}", nf)]; };
  std::vector<int> known;
  for (int nf = 3; nf <= 5; ++nf) {
    if (lambda(nf)) known.push_back(nf);
  }
  if (known.empty())
    throw metadata["AlphaS_MZ"].error("the set states neither this nor a Lambda; give theory.alpha_s");
  if (stated_loops(metadata) == 0) return 0.118;  // LHAPDF's constant, whatever AlphaS_MZ says.
  const int nf = std::min(std::clamp(thresholds.nf_at(std::nextafter(q, 0)), known.front(), known.back()),
                          thresholds.most());
  const auto above = std::ranges::upper_bound(known, nf);
  return closed_form_alpha_s(q, lambda(above == known.begin() ? nf : above[-1]).number(), nf,
                             stated_loops(metadata));
}

double integrated_alpha_s(const Metadata& metadata, double q) {
  const std::optional<AlphaS> reference = stated_reference(metadata);
  if (!reference)
    throw metadata["AlphaS_MZ"].error(
        "the set states neither this nor AlphaS_Reference; give theory.alpha_s");
  const Thresholds thresholds(stated_running_flavours(metadata));
  const int loops = stated_loops(metadata);
  double value = reference->value;
  double at = reference->scale.q;
  int nf = thresholds.nf_at(at);
  while (loops > 0 && nf != thresholds.nf_at(q)) {
    const int next = nf < thresholds.nf_at(q) ? nf + 1 : nf - 1;
    const int quark = std::max(nf, next);
    value = run_alpha_s(value, at, thresholds.scale(quark), nf, loops);
    at = thresholds.scale(quark);
    value = decoupled_alpha_s(value, thresholds.log_ratio(quark), nf, next, loops);
    nf = next;
  }
  return loops > 0 ? run_alpha_s(value, at, q, nf, loops) : value;
}

}  // namespace

CouplingType coupling_type(const Metadata& metadata) {
  const Setting type = metadata["AlphaS_Type"];
  return type ? static_cast<CouplingType>(type.choice({"ipol", "ode", "analytic"})) : CouplingType::analytic;
}

double z_mass(const Metadata& metadata) { return metadata["MZ"].number_or(91.1876); }

const char* heavy_name(int quark) { return std::array{"Charm", "Bottom", "Top"}[quark - 4]; }

double stated_mass(const Metadata& metadata, int quark) {
  return metadata[fmt::format("M{}", heavy_name(quark))].number_or(std::array{1.29, 4.19, 172.9}[quark - 4]);
}

double stated_threshold(const Metadata& metadata, int quark) {
  return metadata[fmt::format("Threshold{}", heavy_name(quark))].number_or(stated_mass(metadata, quark));
}

VariableFlavours flavours_up_to(int most, std::array<double, 3> masses,
                                const std::array<double, 3>& thresholds) {
  std::array<double, 3> ratios = {1, 1, 1};
  for (int k = 0; k < 3; ++k) {
    const double ratio = thresholds[k] / masses[k];
    if (k + 4 > most) {
      masses[k] = std::numeric_limits<double>::infinity();
    } else if (!std::isnormal(ratio)) {
      masses[k] = thresholds[k];
    } else if (std::abs(ratio - 1) > 1e-4) {
      // Rounded so that a knot on the threshold is not below it.
      ratios[k] = masses[k] * ratio > thresholds[k] ? std::nextafter(ratio, 0) : ratio;
    }
  }
  return {masses[0], masses[1], masses[2], MassScheme::pole, {ratios[0], ratios[1], ratios[2]}};
}

std::optional<AlphaS> stated_reference(const Metadata& metadata) {
  const bool has_own = metadata["AlphaS_Reference"] && metadata["AlphaS_MassReference"];
  if (has_own && (coupling_type(metadata) == CouplingType::ode || !metadata["AlphaS_MZ"]))
    return AlphaS{metadata["AlphaS_Reference"].number(), metadata["AlphaS_MassReference"].number()};
  if (metadata["AlphaS_MZ"]) return AlphaS{metadata["AlphaS_MZ"].number(), z_mass(metadata)};
  return std::nullopt;
}

FlavourScheme stated_running_flavours(const Metadata& metadata) {
  const auto own_or_common = [&](const std::string& key) {
    return metadata["AlphaS_" + key] ? metadata["AlphaS_" + key] : metadata[key];
  };
  const int most = std::clamp(own_or_common("NumFlavors").optional_integer().value_or(5), 3, 6);
  if (lower(own_or_common("FlavorScheme").text_or("")) == "fixed") return FixedFlavours{most};
  const VariableFlavours masses = running_masses(metadata);
  const VariableFlavours thresholds = whole_family(metadata, "AlphaS_Threshold")
                                          .value_or(whole_family(metadata, "Threshold").value_or(masses));
  return flavours_up_to(most, {masses.charm, masses.bottom, masses.top},
                        {thresholds.charm, thresholds.bottom, thresholds.top});
}

std::optional<Order> stated_running_order(const Metadata& metadata) {
  const int highest = metadata["OrderQCD"].text_or("") == "3" ? 3 : 2;
  if (coupling_type(metadata) != CouplingType::table)
    return static_cast<Order>(std::clamp(stated_loops(metadata) - 1, 0, highest));
  const std::optional<int> order = metadata["AlphaS_OrderQCD"].optional_integer();
  return order ? std::optional(static_cast<Order>(std::clamp(*order, 0, highest))) : std::nullopt;
}

double set_alpha_s(const Metadata& metadata, double q) {
  const CouplingType type = coupling_type(metadata);
  if (type == CouplingType::table) return tabulated_alpha_s(metadata, q);
  if (!std::isfinite(q) || q <= 0)
    throw RangeError(fmt::format("Q is {}; it must be a positive number of GeV", q));
  return type == CouplingType::analytic ? analytic_alpha_s(metadata, q) : integrated_alpha_s(metadata, q);
}

std::vector<AlphaS> coupling_samples(const MemberData& member) {
  const Metadata& metadata = member.metadata;
  std::vector<AlphaS> samples;
  try {
    if (coupling_type(metadata) != CouplingType::table) {
      for (const Subgrid& subgrid : member.subgrids) {
        for (const double q : subgrid.q) samples.push_back({set_alpha_s(metadata, q), q});
      }
      return samples;
    }
    const std::vector<Setting> scales = metadata["AlphaS_Qs"].items();
    const std::vector<Setting> values = metadata["AlphaS_Vals"].items();
    for (std::size_t i = 0; i < scales.size() && scales.size() == values.size(); ++i) {
      const double q = scales[i].number();
      if (q > 0.99 * member.q_min() && q < 1.01 * member.q_max() && values[i].number() > 0)
        samples.push_back({values[i].number(), q});
    }
    return samples;
  } catch (const InputError&) {
    return {};  // `partonflow check` names the fault.
  }
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
