#pragma once

#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// As PdfMember::input. With `is_coupling_given`, another coupling than the set's draws no warning.
Input member_input(const std::shared_ptr<const MemberData>& member, const Scale& scale,
                   Interpolation interpolation, bool is_coupling_given);

}  // namespace partonflow::detail::inline sets::inline lhapdf
