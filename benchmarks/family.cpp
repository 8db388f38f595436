#include "family.hpp"

#include <cmath>

namespace partonflow::bench {
namespace {

/// An x with the logarithms that all its powers share.
struct Powers {
  explicit Powers(double at) : x(at), log_x(std::log(at)), log_rest(std::log1p(-at)) {}
  /// p[0] x^p[1] (1 - x)^p[2]
  double operator()(const double* p) const { return p[0] * std::exp(p[1] * log_x + p[2] * log_rest); }

  double x;
  double log_x;
  double log_rest;
};

Partons from_parts(double gluon, double up_valence, double down_valence, double ubar, double dbar,
                   double strange) {
  return {{0, 0, 0, strange, ubar, dbar, gluon, down_valence + dbar, up_valence + ubar, strange, 0, 0, 0}};
}

Partons les_houches(double x, const double* p) {
  const Powers at(x);
  const double valence = at(p + 3);
  const double sea = at(p + 6);
  return from_parts(at(p), valence, p[9] * valence * (1 - x), sea * (1 - x), sea, p[10] * sea * (2 - x));
}

/// As HERAPDF, with a gluon that is negative at small x.
Partons two_gluon_terms(double x, const double* p) {
  const Powers at(x);
  const double down_type = at(p + 17);
  return from_parts(at(p) - at(p + 3), at(p + 6) * (1 + p[9] * x * x), at(p + 10),
                    at(p + 13) * (1 + p[16] * x), 0.6 * down_type, 0.4 * down_type);
}

/// Six distributions, each with three parameters of its powers and `Count` of its polynomial.
template <double (*Polynomial)(double x, const double* p), int Count>
Partons with_polynomials(double x, const double* p) {
  const Powers at(x);
  const auto part = [&](int k) { return at(p + k * (3 + Count)) * Polynomial(x, p + k * (3 + Count) + 3); };
  return from_parts(part(0), part(1), part(2), part(3), part(4), part(5));
}

/// As CT, in the square root of x.
double bernstein(double x, const double* p) {
  const double y = std::sqrt(x);
  const double rest = 1 - y;
  return rest * rest * (p[0] * rest + 3 * p[1] * y) + y * y * (3 * p[2] * rest + y);
}

/// As MSHT, in 1 - 2 sqrt(x).
double chebyshev(double x, const double* p) {
  const double y = 1 - 2 * std::sqrt(x);
  const double second = 2 * y * y - 1;
  return 1 + p[0] * y + p[1] * second + p[2] * y * (2 * second - 1) + p[3] * (2 * second * second - 1);
}

/// As MRS and JAM.
double root_and_linear(double x, const double* p) { return 1 + p[0] * std::sqrt(x) + p[1] * x; }
/// As ABMP, where the power of x itself changes with x.
double changing_power(double x, const double* p) { return std::pow(x, x * (p[0] + p[1] * x)); }

Partons pion(double x, const double* p) {
  const Powers at(x);
  const double valence = at(p + 3);
  const double sea = at(p + 6);
  Partons xf = from_parts(at(p), valence, 0, sea, sea, sea);
  xf[Flavour::dbar] += valence;
  return xf;
}

}  // namespace

std::span<const Form> family() {
  // clang-format off
  static const std::vector<Form> forms = {
      {"les-houches", std::sqrt(2.0), les_houches, {1.7, -0.1, 5, 5.1072, 0.8, 3, 0.1939875, -0.1, 6, 0.6, 0.2}},
      {"negative-gluon", std::sqrt(1.9), two_gluon_terms,
       {2.3, -0.06, 5.6,  0.17, -0.38, 25,  5.5, 0.81, 4.8, 9.9,  6.3, 1.03, 4.9,  0.16, -0.13, 7.1, 1.6,
        0.27, -0.13, 9.6}},
      {"bernstein", 1.3, with_polynomials<bernstein, 3>,
       {2.7, 0.05, 3.1, 0.7, 1.2, 0.3,    3.4, 0.76, 3.0, 1.5, -0.15, 1.7,   0.5, 0.76, 3.0, 2.6, 1.8, 2.7,
        0.4, -0.02, 7.7, 0.6, 0.2, 0.9,   0.4, -0.02, 7.7, 0.6, 0.3, 1.2,    0.3, -0.02, 10.3, 0.5, 0.5, 0.2}},
      {"chebyshev", 1.0, with_polynomials<chebyshev, 4>,
       {2.4, 0.25, 3.3, 0.2, 0.3, -0.1, 0.05,        2.9, 0.7, 2.9, -0.4, -0.15, 0.05, 0.03,
        1.3, 0.7, 3.6, 0.15, -0.25, 0.1, 0.02,       0.2, -0.05, 7.3, -0.5, 0.2, -0.1, 0.06,
        0.25, -0.05, 8.4, -0.55, 0.1, -0.05, 0.04,   0.09, -0.05, 5.6, -0.3, 0.25, 0.05, -0.02}},
      {"pion", std::sqrt(1.9), pion, {0.9, 0.1, 2.6,  1.1, 0.75, 0.95,  0.6, 0.5, 8}},
      {"steep-gluon", 2.0, with_polynomials<root_and_linear, 2>,
       {1.5, -0.3, 6.1, -3.1, 10.1,     2.7, 0.59, 4.0, -0.76, 4.2,     0.25, 0.34, 4.4, 8.6, 0.3,
        0.33, -0.07, 10.1, -3.4, 9.3,   0.35, -0.07, 10.1, -3.4, 11.3,  0.17, -0.07, 10.1, -3.4, 10.3}},
      {"changing-power", 1.8, with_polynomials<changing_power, 2>,
       {1.9, -0.15, 6.4, -0.5, 1.0,     2.4, 0.62, 3.4, -0.4, -0.9,     1.0, 0.55, 4.5, -1.2, 0.8,
        0.13, -0.2, 7.8, 0.4, -1.1,     0.14, -0.2, 6.9, -0.8, 1.5,     0.07, -0.23, 6.5, 0.3, 0.6}},
      {"valence-like-gluon", 1.1, with_polynomials<root_and_linear, 2>,
       {6.5, 0.65, 4.3, -0.6, 0.4,      2.1, 0.55, 3.2, 0.5, 3.6,       1.2, 0.6, 4.1, 0.9, 2.2,
        0.16, -0.08, 8.6, 0.5, 1.2,     0.16, -0.08, 8.1, 1.4, 3.0,     0.08, -0.04, 7.2, -0.4, 1.5}}};
  // clang-format on
  return forms;
}

}  // namespace partonflow::bench
