#pragma once

#include <vector>

#include "evolution/input_origin.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// Takes the member as fragmentation functions, and returns its heavy quarks whose step at their threshold
/// is not the one that the matching makes from the gluon.
std::vector<HeavyStart> own_heavy_starts(const MemberData& member);

}  // namespace partonflow::detail::inline sets::inline lhapdf
