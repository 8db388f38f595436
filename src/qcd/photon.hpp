#pragma once

#include <string_view>

namespace partonflow::detail::inline qcd {

/// Reads "photon", "xphoton", "gamma" and "22", in any letter case.
bool is_photon(std::string_view name);

}  // namespace partonflow::detail::inline qcd
