#pragma once

#include "partonflow/compare.hpp"
#include "text/setting.hpp"

namespace partonflow::detail::inline card {

/// A data file with the options that hold for it.
struct DataFile {
  std::filesystem::path path;
  CompareOptions options;
};

/// The block `data`, with the caller's options and files.
struct DataBlock {
  /// The card's paths start from `folder`.
  DataBlock(const Setting& block, const std::filesystem::path& folder, const CompareOptions& given = {},
            const std::vector<std::filesystem::path>& more_files = {});

  CompareOptions common;
  std::vector<DataFile> files;
};

struct CardData;
/// The card itself, and the tables, sets and data that it names.
std::vector<std::filesystem::path> all_files(const CardData& card);

}  // namespace partonflow::detail::inline card
