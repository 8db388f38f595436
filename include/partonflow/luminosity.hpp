#pragma once

#include <optional>
#include <string_view>

#include "partonflow/table.hpp"

namespace partonflow {

struct LuminosityOptions {
  std::optional<double> q = {};      ///< The factorisation scale in GeV. Default: the mass.
  std::optional<double> y_max = {};  ///< Counts only rapidities of the pair with |y| below this.
  std::optional<Table> other = {};   ///< The second hadron. Default: the same as the first.
};

/// The parton luminosity dL/dM^2 in GeV^-2, with its numerical error, for a pair of mass M in a collision at
/// sqrt_s, both in GeV. For partons a and b and tau = M^2/s, it is
///
///   1/s * integral from tau to 1 of dx/x [a(x) b(tau/x) + b(x) a(tau/x)] / (1 + delta_ab).
///
/// `channel` is two flavours or combinations, as in "u dbar" or "photon singlet". "gg", "gq" and "qq" stand
/// for "g g", "g singlet" and "singlet singlet", and "qqbar" sums "u ubar", "d dbar" and so on. Throws
/// RangeError if a table does not reach the x or the scale that it needs.
Moment luminosity(const Table& table, std::string_view channel, double mass, double sqrt_s,
                  const LuminosityOptions& options = {});

}  // namespace partonflow
