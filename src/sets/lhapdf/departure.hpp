#pragma once

#include <optional>

#include "sets/lhapdf/set_data.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// Compares an evolution of the member with the member's own grid at a few points, and gives the likely
/// cause of a large difference. It gives nothing if the user has chosen another theory than the set's.
std::optional<Notice> departure_notice(const MemberData& member, const TableData& table);

}  // namespace partonflow::detail::inline sets::inline lhapdf
