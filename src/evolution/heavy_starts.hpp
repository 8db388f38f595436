#pragma once

#include <array>
#include <span>

#include "evolution/input_origin.hpp"
#include "solver/table_data.hpp"

// A heavy quark's own function travels to its threshold in that quark's columns, which do not evolve until
// there. So one linear evolution serves, and only the result must leave the function out below the threshold.
namespace partonflow::detail::inline evolution {

/// Empty unless the theory is of fragmentation functions.
std::span<const HeavyStart> heavy_starts_of(const Theory& theory, const Input& input);

/// Those of the quark and its antiquark in a table.
std::array<Index, 2> columns_of_quark(int quark);

/// Writes the start's `sample` or `errors` into those columns of `values`, which lie as [x][column].
void put_heavy_start(const HeavyStart& start, const Input::Sampler& sample, std::span<const double> x,
                     double* values, Index columns);

/// Clears those columns where the quark is not active, and warns if the run's threshold is not the set's.
void finish_heavy_starts(const Input& input, TableData& table);

}  // namespace partonflow::detail::inline evolution
