#pragma once

#include <filesystem>

#include "partonflow/input.hpp"

namespace partonflow {

/// Reads a text table with an x column and named flavours, as x f(x), and splines it in ln x.
/// Throws InputError with the line.
Input read_input_table(const std::filesystem::path& path, Scale scale);

}  // namespace partonflow
