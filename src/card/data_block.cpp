#include "card/data_block.hpp"

#include "card/card_data.hpp"

namespace partonflow::detail::inline card {
namespace {

void read_options(const Setting& block, const std::filesystem::path& folder,
                  const std::vector<std::string>& keys, CompareOptions& options) {
  block.allow(keys);
  read_given_fields(block, options,
                    [&](const Setting& own, std::filesystem::path& path) { path = folder / own.text(); });
}

void override_with(const CompareOptions& caller, CompareOptions& options) {
  std::vector<std::string> names;
  for_each_field(caller, [&](const auto& field, const auto& value) {
    names.emplace_back(field.name);
    if (!field.is_default(value) || std::ranges::count(caller.given, names.back()) > 0)
      options.*field.member = value;
  });
  for (const std::string& name : caller.given) {
    if (std::ranges::count(names, name) == 0)
      throw InputError("CompareOptions::given names " + shown(name) + ", which is no field; " +
                       suggestion(name, names));
  }
  options.checkpoint = caller.checkpoint;
}

}  // namespace

DataBlock::DataBlock(const Setting& block, const std::filesystem::path& folder, const CompareOptions& given,
                     const std::vector<std::filesystem::path>& more_files) {
  read_options(block, folder, keys_of<CompareOptions>({"files"}), common);
  override_with(given, common);
  std::vector<std::string> file_keys = keys_of<CompareOptions>({"file", "commondata"});
  std::erase(file_keys, "chi2");  // One form holds for all files together.
  for (const Setting& entry : block["files"].is_empty() ? std::vector<Setting>() : block["files"].items()) {
    if (entry["file"] && entry["commondata"])
      throw entry.error("give either file or commondata in one entry");
    const Setting path = entry["commondata"] ? entry["commondata"] : entry.is_map() ? entry["file"] : entry;
    files.push_back({folder / path.text(), common});
    if (entry.is_map()) read_options(entry, folder, file_keys, files.back().options);
  }
  for (const std::filesystem::path& path : more_files) files.push_back({path, common});
}

std::vector<std::filesystem::path> all_files(const CardData& card) {
  std::vector<std::filesystem::path> paths = card.files;
  std::ranges::copy(paths_of(DataBlock(card.top()["data"], card.folder).files), std::back_inserter(paths));
  return paths;
}

}  // namespace partonflow::detail::inline card
