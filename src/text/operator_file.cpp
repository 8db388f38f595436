#include <fmt/core.h>

#include "partonflow/errors.hpp"
#include "partonflow/operator.hpp"
#include "text/files.hpp"

namespace partonflow {

void Operator::save(const std::filesystem::path& path) const { detail::write_file(path, to_bytes()); }

Operator Operator::load(const std::filesystem::path& path, const std::optional<Theory>& expected) {
  constexpr std::size_t kLargestOperator = 4096 * detail::kMegabyte;
  const std::string bytes = detail::read_bytes(path, kLargestOperator);
  try {
    Operator loaded = from_bytes(bytes);
    if (expected && *expected != loaded.theory())
      throw InputError("the operator is for another theory; prepare it again");
    return loaded;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace partonflow
