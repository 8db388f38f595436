// Section numbers are those of Miyama and Kumano, hep-ph/9508246.
#include "qcd/parametrisations.hpp"

#include <cmath>

namespace partonflow::detail::inline qcd {
namespace {

using std::pow;

struct Sea {
  double up;
  double down;
  double strange;
  double charm = 0;
};

Partons from_parts(double gluon, double up_valence, double down_valence, const Sea& sea) {
  return {{0, 0, sea.charm, sea.strange, sea.up, sea.down, gluon, down_valence + sea.down,
           up_valence + sea.up, sea.strange, sea.charm, 0, 0}};
}

Partons isoscalar(double gluon, double valence, double sea) {
  return from_parts(gluon, valence / 2, valence / 2, {sea / 6, sea / 6, sea / 6});
}

double calcium_sea(double x) { return 6.423 * pow(x, 0.600) * pow(1 - x, 8.13) * (1 - 0.568 * x); }

}  // namespace

// hep-ph/0204316
Partons les_houches(double x) {
  const double rest = 1 - x;
  const double rise = pow(x, -0.1);
  const double valence = x * rise * rise * rest * rest * rest;
  const double fifth = rest * rest * rest * rest * rest;
  const double sea = 0.1939875 * rise * fifth * rest;
  return from_parts(1.7 * rise * fifth, 5.1072 * valence, 3.06432 * valence * rest,
                    {sea * rest, sea, 0.2 * sea * (1 + rest)});
}

// hep-ph/0511119
Partons les_houches_polarised(double x) {
  const double valence = pow(x, 0.7) * pow(1 - x, 3);
  const double sea = pow(x, 0.3) * pow(1 - x, 7);
  return from_parts(1.5 * std::sqrt(x) * pow(1 - x, 5), 1.3 * valence * (1 + 3 * x),
                    -0.5 * valence * (1 - x) * (1 + 4 * x), {-0.045 * sea, -0.055 * sea, -0.025 * sea});
}

// Sections 5.20, 5.22 and 6.2.
Partons mrs_g(double x) {
  const auto shape = [&](double a, double b, double c, double d, double e) {
    return a * pow(x, b) * (1 + c * std::sqrt(x) + d * x) * pow(1 - x, e);
  };
  constexpr double kCharmShare = 0.02;
  const double sea = shape(1.74, -0.067, -3.45, 10.3, 10.1);
  const double light = (1 - kCharmShare) * sea;
  const double asymmetry = shape(0.043, 0.3, 0, 64.9, 10.1);
  return from_parts(
      shape(1.51, -0.301, -4.14, 10.1, 6.06), shape(2.704, 0.593, -0.76, 4.20, 3.96),
      shape(0.2513, 0.335, 8.63, 0.32, 4.41),
      {(0.4 * light - asymmetry) / 2, (0.4 * light + asymmetry) / 2, 0.1 * light, kCharmShare * sea / 2});
}

// Section 6.2.
Partons sk_nucleon(double x) {
  return isoscalar(16.11 * pow(x, 0.839) * pow(1 - x, 5.29) * (1 - 0.597 * x),
                   1.967 * pow(x, 0.501) * pow(1 - x, 3.89) * (1 + 9.27 * x),
                   2.058 * pow(x, 0.294) * pow(1 - x, 11.2) * (1 + 7.95 * x));
}

// Section 5.21.
Partons sk_calcium(double x) {
  return isoscalar(179.2 * pow(x, 1.95) * pow(1 - x, 7.32) * (1 - 0.619 * x),
                   1.840 * pow(x, 0.472) * pow(1 - 0.984 * x, 4.06) * (1 + 9.33 * x), calcium_sea(x));
}

// Section 5.22.
double sk_calcium_down(double x) {
  return 1.773 * pow(x, 0.656) * pow(1 - 0.956 * x, 5.23) * (1 + 3.01 * x) + calcium_sea(x) / 3;
}

}  // namespace partonflow::detail::inline qcd
