// Glueck, Kretzer and Reya, hep-ph/9603304, with their plus distributions reduced to the usual two.
#include <cmath>

#include "qcd/massive/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::massive {

QuarkScattering single_production(double xi) {
  const double lambda = xi / (1 + xi);
  const double e = 1 / (1 + xi);  // 1 - lambda
  const double shift = std::log1p(1 / xi);
  const double log_e = -std::log1p(xi);
  const std::array<double, 3> lowest = {1, e, lambda};
  const std::array plus = {2 * kCF * (shift - 1 - log_e), 4 * kCF};

  const double k = log_e / xi;
  const double vertex = -4 - 2 * kZeta2 + 1.5 * shift - (1 + (1 + lambda) * k) / (2 * lambda) -
                        2 * dilogarithm_of(-xi) + (log_e + lambda) / (2 * sq(lambda));
  const std::array delta = {kCF * vertex, kCF * (e * vertex + lambda * k), kCF * lambda * (vertex - k)};

  const auto at = [=](double v, double* out) {
    const double z = std::exp(-v);
    const double rest = -std::expm1(-v);
    const double y = e + lambda * rest;  // 1 - lambda z
    const double log_rest = std::log(rest);
    const double log_y_over_e = std::log1p(xi * rest);
    const double quark = ((1 + z * z) * v - 2 * log_y_over_e) / rest + rest / (2 * y * y) +
                         (1 + z) * (log_y_over_e + log_e - shift - 2 * log_rest);
    out[0] = z * kCF * (quark + 2 * (1 + z) + (2 * lambda - 1 - z) / y);
    out[1] = z * kCF * (e * (quark + 3 - 2 / y) + (1 + lambda) * z);
    out[2] = z * kCF * lambda * (quark + 1 + z + rest / y);

    const double both = z * rest;
    const double splitting = 1 - 2 * both;
    const double collinear = splitting * (log_rest + v + (shift - log_e) / 2);
    const double recoil = z * (log_y_over_e + v);
    out[3] = z * (collinear + 8 * both - 1 +
                  e * (1 / y - 6 * (1 + 2 * lambda) * both + 6 * lambda * (1 - 2 * lambda * z) * recoil));
    out[4] = z * (4 * (2 - lambda) * both +
                  e * (collinear - 2 * (3 + 4 * lambda) * both + 4 * lambda * (1 - 2 * lambda * z) * recoil));
    out[5] = z * lambda *
             (splitting * (log_rest - log_y_over_e + (shift - log_e) / 2) +
              2 * e * (both - (1 - (1 + lambda) * z) * recoil));
  };
  return {lowest, delta, plus, {shift, 6, at}};
}

}  // namespace partonflow::detail::inline qcd::massive
