#pragma once

#include "data/meaning.hpp"
#include "text/setting.hpp"

namespace partonflow::detail::inline data {

/// What an entry of `implemented_observables` measures. The format has no key for that, so it is read from
/// the names, the labels and the names of the FK tables. `theory` is the entry's own, or its variant's.
Meaning commondata_meaning(const std::string& set_name, const Setting& observable, const Setting& theory);

}  // namespace partonflow::detail::inline data
