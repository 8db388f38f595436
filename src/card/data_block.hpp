#pragma once

#include "predict/comparison.hpp"
#include "text/setting.hpp"

namespace partonflow::detail::inline card {

/// The block `data`, with the caller's options and files.
struct DataBlock {
  /// The card's paths start from `folder`.
  DataBlock(const Setting& block, const std::filesystem::path& folder, const CompareOptions& given = {},
            const std::vector<std::filesystem::path>& more_files = {});

  CompareOptions common;
  std::vector<ComparedFile> files;
};

struct CardData;
/// The card itself, and the tables, sets and data that it names.
std::vector<std::filesystem::path> all_files(const CardData& card);
/// After their cuts.
std::vector<DataSet> read_data_sets(const CardData& card, const DataBlock& block);

}  // namespace partonflow::detail::inline card
