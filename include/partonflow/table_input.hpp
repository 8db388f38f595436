#pragma once

#include <filesystem>

#include "partonflow/input.hpp"

namespace partonflow {

/// Reads a text table with an x column and named flavours, as x f(x). Results include the error of
/// interpolating between its rows. Throws InputError with the line.
Input read_input_table(const std::filesystem::path& path, Scale scale);

}  // namespace partonflow
