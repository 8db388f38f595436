#pragma once

#include <mutex>

#include "sets/lhapdf/set_data.hpp"
#include "solver/grid_pair.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// Makes tables of members as they stand. They all get the grid of the first, so that one Predictor serves
/// them all. Safe to share between threads.
class MemberTabulator {
 public:
  /// `input` is the member's own, from any scale; it tells what the table is of.
  Table table(const MemberData& member, const Input& input, const Theory& theory, const Options& options,
              Interpolation interpolation);

 private:
  std::mutex mutex_;
  std::shared_ptr<const GridPair> grids_;
};

}  // namespace partonflow::detail::inline sets::inline lhapdf
