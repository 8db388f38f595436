#pragma once

#include "workload.hpp"

// HOPPET, through its own C interface. It keeps one table, in global state.
namespace partonflow::bench::hoppet {

bool is_available();
/// With dlnlnQ = dy / 4 and interpolation order -6.
void set_up(const Workload& workload, double dy);
void evolve(const Workload& workload);
void prepare_operators(const Workload& workload);
void evolve_cached(const Workload& workload);
Partons xf(double x, double q);

}  // namespace partonflow::bench::hoppet
