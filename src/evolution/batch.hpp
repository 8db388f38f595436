#pragma once

#include <functional>
#include <vector>

#include "partonflow/evolver.hpp"

namespace partonflow::detail::inline evolution {

/// Evolves consecutive inputs. Each thread has its own, and so may keep its memory between groups.
using GroupWorker = std::function<std::vector<Table>(std::span<const Input>)>;

/// Throws InputError unless both are set.
void require_functions(const Batch& batch);

/// Runs a batch in groups that do not depend on the number of threads. If several inputs fail, it rethrows
/// the failure of the first group.
void run_batch(const Batch& batch, std::size_t group_size, const std::function<GroupWorker()>& make_worker);

/// Makes the results from `first` on.
using RangeWorker = std::function<std::vector<Table>(std::size_t first, std::size_t count)>;

/// The same where the workers find their own inputs; Batch::input is not used.
void run_ranges(const Batch& batch, std::size_t group_size, const std::function<RangeWorker()>& make_worker);

/// A batch over `inputs` that appends its results to `results`.
Batch collecting_batch(std::span<const Input> inputs, int threads, std::vector<Table>& results);

}  // namespace partonflow::detail::inline evolution
