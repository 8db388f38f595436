#pragma once

#include "evolution/physics.hpp"
#include "qcd/flavours14.hpp"

namespace partonflow::detail::inline evolution {

/// The error of a sum of flavours with weights, at one scale. It comes from the sum's own differences, so
/// what cancels in q - qbar cancels in its error too. Keeps a reference to the table.
class SumErrors {
 public:
  SumErrors(const TableData& table, const Position& position, const Flavours14& weights);

  /// `values` are the flavours there.
  double at(double u, const Flavours14& values);

 private:
  double from_x(Index slab, Index piece, Index node) const;
  double from_q(Index node) const;
  double from_input(Index slab, Index node) const;

  const TableData& table_;
  const Layout& layout_;
  Position position_;
  Flavours14 weights_;
  Index known_node_ = -1;  ///< Consecutive calls mostly share it.
  double known_from_x_ = 0;
};

}  // namespace partonflow::detail::inline evolution
