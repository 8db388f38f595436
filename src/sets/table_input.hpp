#pragma once

#include "partonflow/input.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline sets {

Input input_from(const DelimitedTable& table, Scale scale);

/// The names of the flavours, for a message.
std::vector<std::string> flavour_names();

}  // namespace partonflow::detail::inline sets
