// Kretzer and Schienbein, hep-ph/9805233, (2) and (8), for two equal masses and for a massless
// final quark. The mass is the unit, and the poles at z = 1 are taken out as plus distributions.
#include <cmath>

#include "qcd/massive/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::massive {
namespace {

/// The quark before and after it has absorbed a neutral boson, without a gluon.
struct Recoil {
  explicit Recoil(double xi)
      : root(std::sqrt(1 + 4 / xi)),
        stretch((1 + root) / 2),
        rapidity(std::log1p(xi * stretch)),
        over_speed((1 + 2 / xi) / root),
        soft(2 * (over_speed * rapidity - 1)) {}

  double root;        ///< Their Delta over Q^2.
  double stretch;     ///< The quark's momentum fraction over x: their (6).
  double rapidity;    ///< Between the two.
  double over_speed;  ///< 1 / tanh(rapidity)
  double soft;        ///< A soft gluon comes with 2 CF a times this over 1 - z.
};

/// The soft gluons and that part of the vertex which keeps the form of the lowest order: their S + C_R-.
double soft_and_vertex(const Recoil& r, double xi) {
  const double log = std::log(xi + 4);
  const double of_soft =
      2 + r.soft * log +
      2 * r.over_speed * (r.rapidity - sq(r.rapidity) - dilogarithm_of(-std::expm1(-2 * r.rapidity)));
  const double larger = r.stretch / r.root;
  const double of_vertex = r.rapidity * (r.root + r.over_speed * (2 + 2 * std::log(xi) - log)) -
                           2 * std::log(xi) - 4 +
                           2 * r.over_speed * (dilogarithm_of(larger) - dilogarithm_of(1 - larger));
  return of_soft + of_vertex;
}

/// A real gluon's terms in F2, FL and xF3. The final quark and the gluon have the squared mass 1 + s.
std::array<double, 3> real_gluon(double s, double xi, double axial) {
  const double p = xi + 4;
  const double d2 = sq(s + xi) + 4 * xi;  // Their Delta'^2
  const double d = std::sqrt(d2);
  const double log = std::log1p(d * (s + xi + 2 + d) / (2 * (1 + s))) / d;
  const double pole = 1 / (2 * sq(1 + s));
  const double f2 = log * poly(s, 2 * xi * sq(p) * (xi + 2), 2 * xi * p * (3 * xi + 8), poly(xi, -8, 14, 7),
                               4 * (xi - 1), 1) -
                    pole * poly(s, 8 * xi * sq(p), 16 * xi * p * (xi + 5), poly(xi, -16, 244, 84, 7),
                                poly(xi, -32, 54, 7), -18 - xi, -1);
  const double fl = 4 * xi *
                    (log * poly(s, 2 * p * (xi + 2), 6 * xi + 16, 3) -
                     pole * (1 + s) * poly(s, 8 * p, 8 * (xi + 6), 14 - xi, -1));
  const double f2_axial =
      4 * sq(s) / xi *
      (log * (d2 - 6 * xi) + pole * poly(s, xi * poly(xi, 4, 8, 1), xi * (5 * xi + 2), xi - 2, -3));
  const double fl_axial =
      4 / xi *
      (pole * poly(s, 8 * sq(xi) * p, 16 * sq(xi) * (xi + 5), xi * poly(xi, 8, 70, 9), xi * (19 * xi + 12),
                   7 * xi - 2, -3) -
       log * poly(s, 2 * sq(xi) * p * (xi + 2), 2 * sq(xi) * (3 * xi + 8), xi * (5 * xi + 4), 0, -1));
  const double xf3 =
      d * (log * poly(s, 2 * xi * p * (xi + 2), 4 * xi * (xi + 3), 3 * xi, 1) -
           pole * poly(s, 8 * xi * p, 8 * xi * (2 * xi + 9), 7 * xi * (xi + 6), 4 * xi + 2, 1));
  const double norm = 1 / (s * d2);
  return {norm * (f2 + axial * f2_axial), norm * (fl + axial * fl_axial), norm * xf3};
}

}  // namespace

QuarkScattering heavy_to_heavy(double xi, double axial) {
  const Recoil r(xi);
  const double eta = 1 / r.stretch;
  const std::array lowest = {eta * r.root, eta * (1 - axial) * 4 / (xi * r.root), eta};
  const double common = kCF * soft_and_vertex(r, xi);
  const double magnetic = 4 * kCF * eta * r.rapidity / xi;
  const std::array delta = {
      common * lowest[0] - axial * magnetic,
      common * lowest[1] - (1 - axial) * magnetic / sq(r.root),
      common * lowest[2],
  };
  const double plus = 2 * kCF * r.soft;
  const auto at = [=](double v, double* out) {
    const double z = std::exp(-v);
    const double rest = -std::expm1(-v);
    const std::array real = real_gluon(rest * (xi * r.stretch / z + eta), xi, axial);
    for (std::size_t k = 0; k < real.size(); ++k)
      out[k] = z * (kCF * eta * real[k] - plus * lowest[k] / rest);
  };
  return {lowest, delta, {plus, 0}, {std::log1p(eta / xi), 3, at}};
}

QuarkScattering heavy_to_light(double xi) {
  const double e = 1 / xi;
  const double log = std::log1p(xi);
  const std::array<double, 3> lowest = {1 + e, e, 1};
  const double half = kOneLoop * kCF;
  const double vertex = 4 * dilogarithm_of(xi / (1 + xi)) - 8 * kZeta2 - 5;
  const std::array delta = {half * (1 + e) * (vertex + 3 * log), half * e * (vertex + log),
                            half * (vertex + (3 + 2 * e) * log)};
  const auto at = [=](double v, double* out) {
    const double z = std::exp(-v);
    const double rest = -std::expm1(-v);
    const double a = 1 / (xi + z);
    const double b = 1 / (xi + z * z);
    const double t = z * rest * b;
    const double beyond_soft = std::log1p(xi * rest / (z * (1 + xi)));
    const double collinear = log + beyond_soft - std::log(rest);
    // The part of F2 and FL that comes from projecting on the hadron's momentum.
    const double projected =
        t * (poly(t, 3 * (z + 3), 2 * (z + 5)) * 2 - 4 * collinear * t * poly(t, 2 * z + 7, z + 5));
    const double of_mass = collinear * e * (10 * z * b - 2) - 3 * e;
    const std::array real = {
        3 * projected + of_mass + 2 * collinear * (b * poly(z, -2, -8, 8, 7) + 2 * rest * a - 1 - z) +
            7 * rest * a + 8 + 6 * z,
        2 * projected + of_mass + 2 * collinear * (b * poly(z, -2, -9, 4, 4) + 2 * a) + 7 * a + 4 * z,
        2 * collinear * (z * b * (2 * t * z * (z + 3) + poly(z, -3, 4, 3)) + 2 * z * a - 1 - z) +
            z * (7 * a - 4 * z * (z + 3) * b) + 6 + 4 * z};
    for (std::size_t k = 0; k < real.size(); ++k)
      out[k] = z * half * (real[k] + 4 * lowest[k] * beyond_soft / rest);
  };
  return {lowest, delta, {half * (4 * log - 7), -4 * half}, {0, 3, at}};
}

}  // namespace partonflow::detail::inline qcd::massive
