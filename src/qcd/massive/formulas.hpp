#pragma once

#include <array>

#include "numerics/cut_kernels.hpp"

// Coefficient functions with a heavy quark of pole mass m, in powers of a = alpha_s / 2 pi, at xi = Q^2 /
// m^2.
namespace partonflow::detail::inline qcd::massive {

/// A neutral current that couples to the heavy quark and makes a pair, at mu = m. `axial` is that coupling's
/// share of the whole. The terms in a^2 are known up to kLargestXi.
CutKernels pair_production(double xi, double axial, bool with_second_order);
inline constexpr double kLargestXi = 2500;

/// The places of its kernels for F2, which those for FL follow. The last is a bound on the error of the
/// second.
inline constexpr Index kFirstOrder = 0;
inline constexpr Index kGluon = 1;
inline constexpr Index kSinglet = 2;
inline constexpr Index kGluonError = 3;
inline constexpr Index kPairKernels = 4;
inline constexpr double kSingletOverGluonError = 0.2;

/// The terms in a^2 of a light quark's F2, FL and xF3 in which a gluon makes a real heavy pair.
CutKernels pair_from_light_quark(double xi);

/// A current that is absorbed by one quark, to order a. Its z is that of x exp(regular.shift).
struct QuarkScattering {
  /// Each is for F2, FL and xF3. At order a, the quark has lowest times `plus` for its plus distributions.
  std::array<double, 3> lowest{};
  std::array<double, 3> delta{};
  std::array<double, 2> plus{};
  CutKernels regular;  ///< The quark's three, then the gluon's if it has any.
};

/// A charged current that turns a light quark into a heavy one, at mu = Q.
QuarkScattering single_production(double xi);

/// A neutral current on a heavy quark of the hadron. `axial` is that coupling's share of the whole.
QuarkScattering heavy_to_heavy(double xi, double axial);

/// A charged current that turns a heavy quark of the hadron into a light one.
QuarkScattering heavy_to_light(double xi);

}  // namespace partonflow::detail::inline qcd::massive
