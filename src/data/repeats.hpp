#pragma once

#include <span>

#include "partonflow/data.hpp"
#include "settings/notices.hpp"

namespace partonflow::detail::inline data {

/// For messages. A set that a program has made has no file.
std::string file_or_name(const DataSet& set);

/// On files and points that come twice in one chi-square, and on sources that were meant to be shared but are
/// spelt differently. The time is linear in the number of points and of sources.
Notices repeats_in(std::span<const DataSet> data);

}  // namespace partonflow::detail::inline data
