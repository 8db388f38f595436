#pragma once

#include "io/delimited.hpp"
#include "partonflow/input.hpp"

namespace partonflow::detail {

Input input_from(const DelimitedTable& table, Scale scale);

/// The names of the flavours, for a message.
std::vector<std::string> flavour_names();

}  // namespace partonflow::detail
