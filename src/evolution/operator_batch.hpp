#pragma once

#include "evolution/operator_data.hpp"

namespace partonflow::detail::inline evolution {

/// Where so many inputs miss the operator that it pays, a wider one is built, once, for the rest of the
/// batch. That depends on the inputs and their order alone, and not on the threads.
void run_operator_batch(const OperatorData& data, const Batch& batch);

}  // namespace partonflow::detail::inline evolution
