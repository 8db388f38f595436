#pragma once

#include "partonflow/table.hpp"
#include "qcd/flavours14.hpp"

namespace partonflow::detail::inline evolution {

/// Throws InputError unless the table has a photon.
void require_photon(const Table& table);

/// The photon is zero in a table without one.
inline Flavours14 all_values(const Table& table, double x, const Scale& scale) {
  return {table.xf(x, scale), table.theory().qed ? table.xf(Flavour::photon, x, scale) : 0};
}

}  // namespace partonflow::detail::inline evolution
