#pragma once

#include <optional>
#include <vector>

#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail {

/// A member at one Q, by LHAPDF's rule. Both steps of that are linear, so the one in Q may come first.
class LhapdfSlice {
 public:
  /// With `other`, that one of Subgrid::others takes the place of the gluon.
  LhapdfSlice(const MemberData& member, const Subgrid& subgrid, double q,
              std::optional<std::size_t> other = {});

  /// Above the last knot it is continued to zero at x = 1.
  Partons operator()(double x) const;

 private:
  double coordinate(double value) const;

  bool is_logarithmic_ = true;
  bool is_cubic_ = true;
  Partons least_;  ///< From ForcePositive.
  std::array<double, 2> last_x_{};
  std::vector<double> knots_;
  std::vector<Partons> values_;
};

/// The one that holds a scale; on a threshold, the side that its nf names.
const Subgrid& subgrid_for(const MemberData& member, const Scale& scale);

}  // namespace partonflow::detail
