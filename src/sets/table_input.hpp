#pragma once

#include "partonflow/input.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline sets {

Input input_from(const DelimitedTable& table, Scale scale);

/// The names of the flavours, for a message.
std::vector<std::string> flavour_names();
/// What to write in an input in place of a name that is no flavour.
std::string flavour_advice(const std::string& name);

}  // namespace partonflow::detail::inline sets
