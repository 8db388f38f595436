#pragma once

#include <string>
#include <vector>

namespace partonflow::detail {

std::vector<std::string> preset_names();

}  // namespace partonflow::detail
