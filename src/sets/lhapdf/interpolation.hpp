#pragma once

#include <vector>

#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// A member at one Q, by LHAPDF's rule. Both steps of that are linear, so the one in Q may come first.
class LhapdfSlice {
 public:
  LhapdfSlice(const MemberData& member, const Subgrid& subgrid, double q);

  /// Above the last knot it is continued to zero at x = 1.
  Flavours14 operator()(double x) const;

 private:
  LhapdfRule rule_;
  bool is_cubic_ = true;
  std::vector<double> x_;
  std::vector<Flavours14> values_;
};

/// The one that holds a scale; on a threshold, the side that its nf names.
const Subgrid& subgrid_for(const MemberData& member, const Scale& scale);

}  // namespace partonflow::detail::inline sets::inline lhapdf
