#pragma once

#include <filesystem>
#include <string>

namespace partonflow::detail::inline sets::inline lhapdf {

inline std::filesystem::path info_in(const std::filesystem::path& folder) {
  return folder / (folder.filename().string() + ".info");
}

/// The folder of a set, from its name or its path. Throws FileError, which says how to get it.
std::filesystem::path find_set(const std::string& name);

}  // namespace partonflow::detail::inline sets::inline lhapdf
