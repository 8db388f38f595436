#include "qcd/multiloop_coupling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "partonflow/errors.hpp"
#include "partonflow/theory.hpp"
#include "qcd/constants.hpp"

namespace partonflow::detail::inline qcd {
namespace {

/// As Beta. Five loops: Baikov, Chetyrkin and Kuehn, arXiv:1606.08659.
std::array<double, kMostLoops> beta_terms(int nf, int loops) {
  const Beta beta = beta_function(nf, 4);
  const double n = nf;
  std::array<double, kMostLoops> terms = {
      beta.b0, beta.b1, beta.b2, beta.b3,
      (537147.67 + n * (-186161.95 + n * (17567.758 + n * (-231.27767 - n * 1.8424744)))) / 32};
  std::fill(terms.begin() + loops, terms.end(), 0.0);
  return terms;
}

double checked(double alpha_s, double q) {
  if (alpha_s > 0 && alpha_s < 4) return alpha_s;
  throw RangeError(
      fmt::format("the scale {:.6g} GeV is at the Landau pole of the coupling; use a higher scale", q));
}

/// alpha_s with `light` flavours over that with one more, for a = alpha_s / pi of the latter:
/// Chetyrkin, Kuehn and Sturm, hep-ph/0512060.
double decoupling(double a, double l, double light, int power) {
  const std::array terms = {
      -l / 6, 11.0 / 72 + l * (-11.0 / 24 + l / 36),
      0.972057 - 0.0846515 * light +
          l * (-955.0 / 576 + 67.0 / 576 * light + l * (53.0 / 576 - light / 36 - l / 216)),
      5.17035 - light * (1.00993 + 0.0219784 * light) +
          l * (-8.42914 + light * (1.30983 + 0.0367852 * light) +
               l * (0.629919 + light * (-0.143036 + 0.00371335 * light) +
                    l * (-0.181617 + light * (-0.0244985 + light / 324) + l / 1296)))};
  double sum = 0;
  for (int k = std::min(power, 4) - 1; k >= 0; --k) sum = a * (terms[k] + sum);
  return 1 + sum;
}

}  // namespace

double run_alpha_s(double alpha_s, double from, double to, int nf, int loops) {
  if (loops < kMostLoops)
    return partonflow::alpha_s({static_cast<Order>(loops - 1), AlphaS{alpha_s, from}, FixedFlavours{nf}}, to);
  // Runge-Kutta in 1/a, which is nearly a straight line in ln Q^2.
  constexpr int kSteps = 200;
  const std::array<double, kMostLoops> b = beta_terms(nf, loops);
  const auto slope = [&](double y) { return b[0] + (b[1] + (b[2] + (b[3] + b[4] / y) / y) / y) / y; };
  const double h = 2 * std::log(to / from) / kSteps;
  double y = 2 * kPi / alpha_s;
  for (int step = 0; step < kSteps; ++step) {
    const double k1 = slope(y);
    const double k2 = slope(y + h * k1 / 2);
    const double k3 = slope(y + h * k2 / 2);
    y += h * (k1 + 2 * (k2 + k3) + slope(y + h * k3)) / 6;
    checked(2 * kPi / y, to);
  }
  return 2 * kPi / y;
}

// Chetyrkin, Kniehl and Steinhauser, hep-ph/9706430, (3).
double closed_form_alpha_s(double q, double lambda, int nf, int loops) {
  const std::array<double, kMostLoops> b = beta_terms(nf, loops);
  const double c1 = b[1] / b[0];
  const double c2 = b[2] / b[0];
  const double l = std::log(2 * std::log(q / lambda));
  const double lowest = 1 / (2 * b[0] * std::log(q / lambda));
  const std::array terms = {
      1.0, -c1 * l, c1 * c1 * (l * l - l - 1) + c2,
      c1 * c1 * c1 * (-l * l * l + 2.5 * l * l + 2 * l - 0.5) - 3 * c1 * c2 * l + b[3] / b[0] / 2};
  double sum = 0;
  for (int k = std::min(loops, 4) - 1; k >= 0; --k) sum = lowest * (terms[k] + sum);
  return checked(2 * kPi * sum, q);
}

double decoupled_alpha_s(double alpha_s, double log, int nf_from, int nf_to, int power) {
  if (nf_to < nf_from) return alpha_s * decoupling(alpha_s / kPi, log, nf_to, power);
  double above = alpha_s;
  for (int i = 0; i < 30; ++i) above = alpha_s / decoupling(above / kPi, log, nf_from, power);
  return above;
}

}  // namespace partonflow::detail::inline qcd
