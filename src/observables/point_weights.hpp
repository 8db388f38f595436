#pragma once

#include "observables/flavour_weights.hpp"
#include "partonflow/dis.hpp"

namespace partonflow::detail::inline observables {

/// Throws InputError, with the card key.
void validate(const DisSettings& settings);
/// The same if the settings have a target, and the table is no proton's.
void require_proton(const TableData& table, const DisSettings& settings);

/// What a structure function is the sum of; `mass` is (2 M x / Q)^2. Throws InputError for those that have no
/// moments.
std::vector<Part> parts_of(Quantity quantity, double mass = 0);

/// A cross section is refused beyond this y.
inline constexpr double kLargestY = 1 + 1e-3;
/// The point's own y, or else that which follows from the energy, if there is one.
std::optional<double> inelasticity(const Observable& observable, const DisPoint& point,
                                   const DisSettings& settings);

/// The smallest x whose distributions a point needs: with target-mass corrections, Nachtmann's variable.
double nachtmann_x(double x, double q, const DisSettings& settings);

/// The weights at the x nodes that interpolate to x.
Row interpolation_row(const Layout& layout, double x);

/// The weights, as [flavour][x node], that give an observable from the distributions at mu_f. For one thread.
class PointWeights {
 public:
  /// Integrates the kernels that these points need.
  PointWeights(const Layout& layout, const DisSettings& settings, std::span<const DisPoint> points);
  FlavourWeights weights(const DisPoint& point, const ScaleWeights& at_its_scale) const;

 private:
  Row times(const Row& row, const KernelSum& kernel) const;

  const Layout& layout_;
  const DisSettings& settings_;
  mutable std::map<KernelSum, Buffer> matrices_;  ///< Row by row.
};

}  // namespace partonflow::detail::inline observables
