#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sets/lhapdf/set_data.hpp"

// Most sets do not say what kind of distributions they hold, but the way they change with Q does.
namespace partonflow::detail::inline sets::inline lhapdf {

/// What a member's numbers say of its kind.
class KindEvidence {
 public:
  /// `momentum` is the sum over all flavours at the starting scale.
  KindEvidence(const MemberData& member, double momentum);

  /// The kind whose evolution the grid follows clearly better than that of `assumed`, if there is one.
  std::optional<Kind> rather_than(Kind assumed) const;
  /// Empty unless the numbers speak against the kind of a run.
  std::string warning(Kind of_run) const;

 private:
  std::string name_;
  double momentum_;
  /// By kind: the share of the change in the low moments that its kernels do not explain. Empty if the grid
  /// has no two scales to compare.
  std::vector<double> misfits_;
};

}  // namespace partonflow::detail::inline sets::inline lhapdf
