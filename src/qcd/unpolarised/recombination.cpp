// Equation numbers are those of Miyama and Kumano, hep-ph/9508246.
#include "qcd/unpolarised/recombination.hpp"

#include <cmath>

#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd {
namespace {

// (2.19c)
constexpr Kernel kGluon{[](X z) { return 8 * sq(kPi) / (sq(kCA) - 1) * sq(kCA) * z.over_x; }};
// (2.19a)
constexpr Kernel kQuark{nullptr, {}, 2 * sq(2 * kPi) / (kCA * (sq(kCA) - 1)) * (4.0 / 15 * sq(kCA) - 0.6)};
// (2.19a) with (B.14)
constexpr Kernel kHigherTwist{[](X z) { return 2 * 2 * z.x * poly(z.x, -2, 15, -30, 18); }};

}  // namespace

RecombinationKernels mueller_qiu() { return {sum_of(kGluon), sum_of(kQuark), sum_of(kHigherTwist)}; }

double recombination_strength(double radius_fm, int mass_number) {
  return 9.0 / 8 / (kPi * sq(radius_fm / kHbarC)) * std::cbrt(mass_number);
}

}  // namespace partonflow::detail::inline qcd
