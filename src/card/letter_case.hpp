#pragma once

#include <string>
#include <vector>

#include "text/setting.hpp"

namespace partonflow::detail::inline card {

/// A formula takes A for a if only that is defined, though the user may mean the mass number. This returns a
/// warning for each such name in a card that has been read without error.
std::vector<std::string> letter_case_warnings(const Setting& top, const std::vector<std::string>& parameters);

}  // namespace partonflow::detail::inline card
