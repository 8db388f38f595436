#pragma once

#include <string>
#include <vector>

#include "partonflow/lhapdf.hpp"
#include "sets/lhapdf/knots.hpp"

// The metadata of a written set, as lines of YAML.
namespace partonflow::detail::inline sets::inline lhapdf {

std::string decimals(const std::vector<double>& values, const char* separator);

/// What the set says of itself, but for the number of its members.
std::string set_keys(const SetInfo& info, int particle, const SetKnots& knots, const std::vector<int>& codes);
/// What all members must share.
std::string flavour_keys(const Theory& theory);
/// What can differ from member to member.
std::string theory_keys(const Table& table, const SetKnots& knots);

}  // namespace partonflow::detail::inline sets::inline lhapdf
