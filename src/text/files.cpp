#include "text/files.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>
#include <system_error>

#include "numerics/strings.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline text {
namespace {

namespace fs = std::filesystem;

std::string last_failure() { return std::generic_category().message(errno); }

[[noreturn]] void fail_to_write(const fs::path& path, const std::string& cause) {
  throw WriteError(fmt::format("{}: cannot write: {}", path.string(), cause));
}

/// Returns the cause of a failure, or nothing.
std::string store(const fs::path& path, std::string_view content, bool is_new_file) {
  std::FILE* file = std::fopen(path.c_str(), is_new_file ? "wbx" : "wb");
  if (file == nullptr) return last_failure();
  const bool stored =
      std::fwrite(content.data(), 1, content.size(), file) == content.size() && std::fflush(file) == 0;
  std::string cause = stored ? "" : last_failure();
  if (std::fclose(file) != 0 && stored) cause = last_failure();
  return cause;
}

}  // namespace

std::string read_bytes(const fs::path& path, std::size_t most_bytes) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file)
    throw FileError(fmt::format("{}: cannot open: {}; check the name", path.string(), last_failure()));
  std::error_code no_size;
  const std::uintmax_t size = fs::file_size(path, no_size);
  const auto too_large = [&] {
    return InputError(fmt::format("{}: the file exceeds the limit of {} MB for its kind", path.string(),
                                  most_bytes / kMegabyte));
  };
  if (!no_size && size > most_bytes) throw too_large();
  std::string bytes;
  bytes.reserve(no_size ? 0 : size);
  std::array<char, 1 << 14> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + count > most_bytes) throw too_large();
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0)
    throw FileError(fmt::format("{}: cannot read: {}", path.string(), last_failure()));
  return bytes;
}

void require_not_an_input(const fs::path& output, const std::vector<fs::path>& inputs) {
  std::error_code ignored;
  if (!fs::is_regular_file(output, ignored) && !fs::is_directory(output, ignored)) return;
  const fs::path target = fs::canonical(output, ignored);
  for (const fs::path& input : inputs) {
    const fs::path source = fs::canonical(input, ignored);
    const bool is_of_set = fs::equivalent(target.parent_path(), source, ignored) &&
                           (target.extension() == ".dat" || target.extension() == ".info");
    const bool holds_input = !source.empty() && std::ranges::mismatch(target, source).in1 == target.end();
    if (is_of_set || holds_input || fs::equivalent(target, source, ignored)) {
      throw InputError(
          fmt::format("{}: writing this would replace {}, which this run reads; choose another name",
                      output.string(), is_of_set ? "a file of the set " + input.string() : input.string()));
    }
  }
}

void require_results_path(const fs::path& output, const std::vector<fs::path>& inputs) {
  constexpr std::array<std::string_view, 13> kPictures = {".png",  ".pdf", ".svg", ".svgz", ".jpg",
                                                          ".jpeg", ".eps", ".ps",  ".gif",  ".tif",
                                                          ".tiff", ".bmp", ".webp"};
  if (std::ranges::count(kPictures, lower(output.extension().string())) > 0) {
    throw InputError(
        fmt::format("{0}: results are text, not a picture; write results.csv, and draw it with "
                    "'partonflow-plot results.csv -o {0}'",
                    output.string()));
  }
  require_not_an_input(output, inputs);
}

fs::path temporary_beside(const fs::path& path) {
  return path.parent_path() / fmt::format(".partonflow-{}-{:08x}", getpid(), std::random_device()());
}

PendingFile::PendingFile(fs::path path, std::string_view content) : path_(std::move(path)) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  // A device or a pipe cannot be replaced; a link stays, and its target is.
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    if (const std::string cause = store(path_, content, false); !cause.empty()) fail_to_write(path_, cause);
    return;
  }
  if (fs::exists(status) && fs::is_symlink(path_, ignored)) path_ = fs::canonical(path_);
  temporary_ = temporary_beside(path_);
  if (const std::string cause = store(temporary_, content, true); !cause.empty()) {
    fs::remove(temporary_, ignored);
    fail_to_write(path_, cause + "; any earlier file is unchanged");
  }
  if (fs::exists(status)) fs::permissions(temporary_, status.permissions(), ignored);
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void PendingFile::commit() {
  std::error_code failure;
  if (!temporary_.empty()) fs::rename(temporary_, path_, failure);
  if (failure) fail_to_write(path_, failure.message());
  temporary_.clear();
}

}  // namespace partonflow::detail::inline text
