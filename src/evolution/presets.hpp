#pragma once

#include <string>
#include <vector>

namespace partonflow::detail::inline evolution {

std::vector<std::string> preset_names();

}  // namespace partonflow::detail::inline evolution
