#pragma once

#include <string>

#include "partonflow/data.hpp"

// Each fills in the points, the errors and the targets of a data set that has its file and its options'
// fields.
namespace partonflow::detail {

/// Also the text tables of the HERA combination.
void read_plain_table(const std::string& text, const DataOptions& options, DataSet& data);
void read_hepdata_csv(const std::string& text, const DataOptions& options, DataSet& data);
void read_hepdata_yaml(const std::string& text, const DataOptions& options, DataSet& data);
void read_xfitter(const std::string& text, const DataOptions& options, DataSet& data);

}  // namespace partonflow::detail
