#pragma once

#include <string>

#include "partonflow/data.hpp"

namespace partonflow::detail::inline data {

inline constexpr std::size_t kMostDataColumns = 4100;

/// Tells the format by the content.
DataSet parse_data(const std::string& text, const std::filesystem::path& file, const DataOptions& options);

// Each of these fills in the points, the errors and the targets.

/// Also the text tables of the HERA combination.
void read_plain_table(const std::string& text, const DataOptions& options, DataSet& data);
void read_hepdata_csv(const std::string& text, const DataOptions& options, DataSet& data);
void read_hepdata_yaml(const std::string& text, const DataOptions& options, DataSet& data);
void read_xfitter(const std::string& text, const DataOptions& options, DataSet& data);

}  // namespace partonflow::detail::inline data
