#pragma once

#include <memory>

#include "solver/attempt.hpp"

namespace partonflow::detail::inline solver {

/// Refines a discretisation until it meets `looseness` times the problem's accuracy, or until nothing more is
/// gained, and returns the best attempt. Throws BlowUpError.
std::shared_ptr<Attempt> search(const Problem& problem, const Source& source, GridCache& cache,
                                double looseness);

}  // namespace partonflow::detail::inline solver
