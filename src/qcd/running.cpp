#include "qcd/running.hpp"

#include <complex>

namespace partonflow::detail::inline qcd {
namespace {

/// By partial fractions. The cubic has one negative root and a complex pair.
double four_loop_integral(double y, const Beta& beta) {
  const auto slope_at = [&](auto at) { return (3 * beta.b0 * at + 2 * beta.b1) * at + beta.b2; };
  double root = -10;
  for (double change = 1; std::abs(change) > 1e-10; root -= change)
    change = (((beta.b0 * root + beta.b1) * root + beta.b2) * root + beta.b3) / slope_at(root);
  const double real = -(beta.b1 / beta.b0 + root) / 2;
  const std::complex pair(real, std::sqrt(-beta.b3 / (beta.b0 * root) - real * real));
  const auto term = [&](auto at) { return std::real(at * at * at / slope_at(at) * std::log(y - at)); };
  return y / beta.b0 + term(root) + 2 * term(pair);
}

}  // namespace

double running_integral(double y, const Beta& beta) {
  const auto [b0, b1, b2, b3] = beta;
  if (b1 == 0) return y / b0;
  if (b3 != 0) return four_loop_integral(y, beta);
  const double discriminant = 4 * b0 * b2 - b1 * b1;
  const double root = std::sqrt(std::abs(discriminant));
  const double slope = 2 * b0 * y + b1;
  const double inverse_integral = discriminant > 0 ? 2 / root * std::atan(slope / root)
                                                   : std::log((slope - root) / (slope + root)) / root;
  return y / b0 - b1 / (2 * b0 * b0) * std::log((b0 * y + b1) * y + b2) +
         (b1 * b1 / (2 * b0 * b0) - b2 / b0) * inverse_integral;
}

}  // namespace partonflow::detail::inline qcd
