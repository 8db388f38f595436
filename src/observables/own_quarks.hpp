#pragma once

#include "evolution/held_grid.hpp"
#include "observables/heavy_quarks.hpp"

namespace partonflow::detail::inline observables {

/// The heavy quarks that a table's input has of its own: what is left of each below its threshold, where it
/// does not depend on Q. A quark that the input lacks has no such part, nor has one that radiation explains.
struct OwnQuarks {
  int heaviest = 0;  ///< 0 if there are none.
  Buffer columns;    ///< [flavour][x node]
};

/// An input above the threshold is evolved down to it, which takes about as long as any other evolution.
OwnQuarks own_quarks(const TableData& table, const HeavyQuarks& heavy);

/// Those of each direction's tangent, without its factor, and then those of the solution.
std::vector<OwnQuarks> own_quarks_of_tangents(const DerivativeData& data, const HeavyQuarks& heavy);

/// Estimates of the absolute errors of the columns.
Buffer own_quark_errors(const TableData& table, const OwnQuarks& own);

/// An intrinsic matching has no stable inverse, and is undone only to first order. These smooth changes of
/// the columns stand for the rest: the size of what each does to a result adds to that result's error.
std::vector<Buffer> own_quark_shifts(const TableData& table, const OwnQuarks& own);

/// As Table::moment_with_error.
Moment own_quark_moment(const TableData& table, const OwnQuarks& own, const Partons& weights, double n);

}  // namespace partonflow::detail::inline observables
