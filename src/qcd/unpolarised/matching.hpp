#pragma once

#include "partonflow/theory.hpp"
#include "qcd/kernels.hpp"

namespace partonflow::detail {

Matching matching_nnlo(MassScheme scheme);

}  // namespace partonflow::detail
