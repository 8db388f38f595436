#pragma once

#include <optional>
#include <vector>

#include "sets/lhapdf/set_data.hpp"

// A set's own coupling, as LHAPDF 6.5 takes it from the metadata.
namespace partonflow::detail::inline sets::inline lhapdf {

enum class CouplingType { table, ode, analytic };

CouplingType coupling_type(const Metadata& metadata);
double z_mass(const Metadata& metadata);
/// The mass of quark 4, 5 or 6; LHAPDF's default if it is left out.
double stated_mass(const Metadata& metadata, int quark);
double stated_threshold(const Metadata& metadata, int quark);
/// From the masses and thresholds of charm, bottom and top. Those beyond `most` flavours are never active.
VariableFlavours flavours_up_to(int most, std::array<double, 3> masses,
                                const std::array<double, 3>& thresholds);
/// "Charm", "Bottom" or "Top", as in the keys.
const char* heavy_name(int quark);

/// AlphaS_MZ or AlphaS_Reference with its scale, if the set has either.
std::optional<AlphaS> stated_reference(const Metadata& metadata);
/// The flavours and the order of the running, by the AlphaS_ keys.
FlavourScheme stated_running_flavours(const Metadata& metadata);
std::optional<Order> stated_running_order(const Metadata& metadata);

/// Throws InputError if the metadata do not define it.
double set_alpha_s(const Metadata& metadata, double q);

/// The coupling at the knots of its table, or else of the grid, within the grid's range. Empty if the
/// metadata do not define it.
std::vector<AlphaS> coupling_samples(const MemberData& member);

}  // namespace partonflow::detail::inline sets::inline lhapdf
