#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace partonflow::detail::inline text {

inline constexpr std::size_t kMegabyte = 1 << 20;

/// Throws FileError, or InputError beyond the limit.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// Throws InputError if writing `output`, a file or a folder, would replace one of `inputs` or a part of one.
void require_not_an_input(const std::filesystem::path& output,
                          const std::vector<std::filesystem::path>& inputs);
/// The same for a table of results, which must not take the name of a picture either.
void require_results_path(const std::filesystem::path& output,
                          const std::vector<std::filesystem::path>& inputs);

/// An unused name beside `path`, for what will replace it.
std::filesystem::path temporary_beside(const std::filesystem::path& path);

/// New content for a file, on the disk but not yet in its place. Throws WriteError.
class PendingFile {
 public:
  PendingFile(std::filesystem::path path, std::string_view content);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
};

/// Writes the file whole, or leaves it as it was.
inline void write_file(const std::filesystem::path& path, std::string_view content) {
  PendingFile(path, content).commit();
}

}  // namespace partonflow::detail::inline text
