#pragma once

#include <cmath>

#include "qcd/constants.hpp"

// Solutions of the coupling's equation for one number of flavours. T is a number or a Series.
namespace partonflow::detail::inline qcd {

/// ln(mu^2), up to a constant, as a function of y = 1/a: the integral of y^3 / (b0 y^3 + b1 y^2 + b2 y + b3).
double running_integral(double y, const Beta& beta);

/// With L = ln(mu^2 / Lambda^2): Chetyrkin, Kniehl and Steinhauser, hep-ph/9706430, (3).
template <class T>
T closed_form(const T& over_l, const T& log_l, const Beta& beta) {
  const double c1 = beta.b1 / (beta.b0 * beta.b0);
  const double c2 = beta.b2 / std::pow(beta.b0, 3);
  T bracket = T(1.0) - c1 * (log_l * over_l);
  if (beta.b2 != 0)
    bracket = bracket + (c1 * c1 * (log_l * log_l - log_l - T(1.0)) + T(c2)) * over_l * over_l;
  if (beta.b3 != 0) {
    const T numerator = c1 * c1 * c1 * (log_l * (T(2.0) + log_l * (T(2.5) - log_l)) - T(0.5)) -
                        3 * c1 * c2 * log_l + T(beta.b3 / (2 * std::pow(beta.b0, 4)));
    bracket = bracket + numerator * over_l * over_l * over_l;
  }
  return (1 / beta.b0) * (over_l * bracket);
}

/// The expansion about the one-loop coupling a0 / d, where d = 1 + b0 a0 ln(mu^2 / mu0^2).
template <class T>
T expanded_coupling(double a0, const T& d, const Beta& beta) {
  using std::log;
  const double b1 = beta.b1 / beta.b0;
  const double c2 = b1 * b1 - beta.b2 / beta.b0;
  const T one(1.0);
  const T lowest = T(a0) / d;
  const T v1 = b1 * log(d);
  const T next = lowest * (one - lowest * v1);
  if (beta.b2 == 0) return next;
  // The form of EKO, arXiv:2202.02338, which keeps some higher terms.
  if (beta.b3 == 0)
    return lowest * (one - c2 * (lowest * (lowest - T(a0))) + b1 * (next * log((1 / a0) * next)));
  // lowest / a = 1 + v1 lowest + v2 lowest^2 + v3 lowest^3
  const double c3 = (2 * b1 * beta.b2 - beta.b3) / beta.b0 - b1 * b1 * b1;
  const T v2 = b1 * v1 + c2 * (one - d);
  const T v3 = b1 * (v2 - 0.5 * (v1 * v1)) - c2 * v1 + (c3 / 2) * (one - d * d);
  return next + lowest * lowest * lowest * (v1 * v1 - v2 + lowest * (v1 * (2.0 * v2 - v1 * v1) - v3));
}

}  // namespace partonflow::detail::inline qcd
