#pragma once

#include <vector>

#include "qcd/thresholds.hpp"
#include "sets/knot_columns.hpp"
#include "sets/lhapdf/set_data.hpp"

// A member between its knots, as well as the knots allow.
namespace partonflow::detail::inline sets::inline lhapdf {

/// Cards give a set's lowest scale to five digits or so, and a polynomial in Q reaches that far beyond.
inline constexpr double kStartSlack = 1e-4;

/// A polynomial in ln ln Q through the Q knots around a scale that have its number of flavours.
class QInterpolant {
 public:
  /// Keeps a reference to the member.
  QInterpolant(const MemberData& member, const Thresholds& thresholds, const Scale& scale);

  const Subgrid& subgrid() const { return *subgrid_; }
  /// Places in the subgrid, nearest first.
  const std::vector<std::size_t>& knots() const { return knots_; }
  /// Of each knot, for the value at q and for its signed error.
  std::vector<double> weights(double q) const { return weights(q, knots_.size()); }
  std::vector<double> error_weights(double q) const;

 private:
  std::vector<double> weights(double q, std::size_t count) const;

  const Subgrid* subgrid_;
  double pole_;
  std::vector<std::size_t> knots_;
};

/// The ln Q^2 from which a member's ln ln Q counts.
double pole_below(const MemberData& member);

/// These reconstruct a column for each of `flavours`, at one Q knot or at any scale.
std::shared_ptr<const KnotColumns> smooth_slice(const MemberData& member, const Subgrid& subgrid,
                                                std::size_t knot, std::span<const Flavour> flavours);
std::shared_ptr<const KnotColumns> smooth_slice(const MemberData& member, const Scale& scale,
                                                std::span<const Flavour> flavours);

/// Where a set's knots limit a result.
std::string set_advice(const std::string& name, const KnotColumns::Weakness& found);

}  // namespace partonflow::detail::inline sets::inline lhapdf
