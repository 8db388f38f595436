#pragma once

#include <functional>
#include <string>

#include "data/ledger.hpp"

namespace partonflow::detail::inline data {

inline constexpr std::size_t kMostDataColumns = 4100;

/// Tells the format by the content.
DataSet parse_data(const std::string& text, const std::filesystem::path& file, const DataOptions& options);

/// Gives the text of a file in a folder, by its name.
using FolderReader = std::function<std::string(const std::string&)>;
/// A folder of NNPDF's commondata. The options' observable may be one of the folder's own names.
DataSet parse_commondata(const FolderReader& text_of, const std::filesystem::path& folder,
                         const DataOptions& options);

// Each of these fills in the points, the errors and the targets.

/// Also the text tables of the HERA combination.
void read_plain_table(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger);
void read_hepdata_csv(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger);
void read_hepdata_yaml(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger);
void read_xfitter(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger);
void read_commondata(const FolderReader& text_of, const DataOptions& options, DataSet& data, Ledger& ledger);

}  // namespace partonflow::detail::inline data
