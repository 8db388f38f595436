#include "sets/lhapdf/search_path.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "partonflow/lhapdf.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

std::string data_path() {
  const char* variable = std::getenv("LHAPDF_DATA_PATH");
  if (variable == nullptr) variable = std::getenv("LHAPATH");
  return variable == nullptr ? "" : variable;
}

std::string remedy_for(const std::string& name, bool is_path) {
  if (is_path) return "check the path, or download the set with 'partonflow get NAME'";
  const std::vector<std::filesystem::path> folders = set_folders();
  const bool finds_downloads = !folders.empty() && folders.back() == user_set_folder();
  const std::string option =
      finds_downloads
          ? ""
          : " --directory " + (data_path().empty() || folders.empty() ? "." : folders.front().string());
  return fmt::format("download it with 'partonflow get {}{}', or give its path", name, option);
}

}  // namespace

std::filesystem::path find_set(const std::string& name) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  fs::path given = fs::path(name).lexically_normal();
  if (!given.has_filename() || given.extension() == ".info") given = given.parent_path();
  if (given.empty() || given.filename() == "." || given.filename() == "..")
    given = fs::weakly_canonical(given / ".", ignored);
  if (fs::exists(info_in(given), ignored)) return given;
  // Only a plain name is looked up, so that none leads out of the folders on the path.
  for (const fs::path& folder : given.has_parent_path() ? std::vector<fs::path>() : set_folders()) {
    if (fs::exists(info_in(folder / given), ignored)) return folder / given;
  }
  const bool is_printable = contains(shown(name), given.string());
  throw FileError(
      fmt::format(
          "the set {} is not in the working directory, on LHAPDF_DATA_PATH ({}) or among your downloads; {}",
          shown(name), data_path().empty() ? "not set" : data_path(),
          remedy_for(is_printable ? given.string() : "NAME", given.has_parent_path())),
      "input.lhapdf");
}

}  // namespace detail::inline sets::inline lhapdf

std::filesystem::path user_set_folder() {
  if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && *data == '/')
    return std::filesystem::path(data) / "LHAPDF";
  const char* home = std::getenv("HOME");
  return home == nullptr || *home == 0 ? "" : std::filesystem::path(home) / ".local/share/LHAPDF";
}

std::vector<std::filesystem::path> set_folders() {
  const std::string path = detail::data_path();
  std::vector<std::filesystem::path> folders;
  for (const std::string_view folder : detail::words_of(path, ":")) folders.emplace_back(folder);
  if (path.ends_with("::")) return folders;
  folders.insert(folders.end(), {"/usr/local/share/LHAPDF", "/usr/share/LHAPDF"});
  if (!user_set_folder().empty()) folders.push_back(user_set_folder());
  return folders;
}

}  // namespace partonflow
