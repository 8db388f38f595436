#include "support/mellin.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <complex>
#include <numbers>

namespace partonflow::test {
namespace {

using Complex = std::complex<double>;
constexpr int kNf = 4;
constexpr std::array<double, 5> kSplineWeights = {1, -4, 6, -4, 1};

/// The asymptotic series hold away from the negative axis, where the contour stays.
Complex digamma(Complex z) {
  Complex sum = 0;
  for (; std::abs(z) < 25; z += 1.0) sum -= 1.0 / z;
  const Complex r = 1.0 / (z * z);
  return sum + std::log(z) - 0.5 / z - r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r / 240.0)));
}

/// Gamma(z) / Gamma(z + b)
Complex gamma_ratio(Complex z, double b) {
  Complex product = 1;
  for (; std::abs(z) < 45; z += 1.0) product *= (z + b) / z;
  const auto tail = [](Complex w) { return (1.0 / 12 - (1.0 / 360 - 1.0 / (1260.0 * w * w)) / (w * w)) / w; };
  const Complex half = b / (2.0 * z + b);
  return product *
         std::exp(-(z - 0.5) * 2.0 * std::atanh(half) - b * std::log(z + b) + b + tail(z) - tail(z + b));
}

/// The integral of x^(n-1) f, times x^(1-n) at the point. Parts that lie wholly below x are left out.
Complex transform(const Shape& shape, Complex n, double x) {
  const Complex m = n - 1.0 + shape.a;
  const double log_x = std::log(x);
  if (shape.kind == Shape::Kind::power)
    return std::tgamma(shape.b + 1) * gamma_ratio(m, shape.b + 1) * std::exp((1.0 - n) * log_x);
  const Complex exponent = m * std::log(shape.edge) + (1.0 - n) * log_x;
  const Complex at_edge = std::exp(exponent);
  if (shape.kind != Shape::Kind::bump)
    return shape.kind == Shape::Kind::step ? at_edge / m : at_edge / (m * m);
  const double passed = std::log(shape.edge / x) / shape.b;
  const Complex half = m * shape.b / 2.0;
  if (passed > 4 && std::abs(half) < 1)
    return at_edge * shape.b * std::pow(std::exp(-half) * std::sinh(half) / half, 4);
  Complex sum = 0;
  for (int k = 0; k < std::min(passed, 5.0); ++k)
    sum += kSplineWeights[k] * std::exp(exponent - m * (k * shape.b));
  return sum * shape.b / std::pow(m * shape.b, 4);
}

/// The non-singlet, the singlet and the gluon that one unit of quark or gluon becomes.
std::array<Complex, 3> evolved(Flavour flavour, Complex n, double t) {
  const Complex s1 = digamma(n + 1.0) + std::numbers::egamma;
  const Complex qq = 4.0 / 3 * (1.5 + 1.0 / (n * (n + 1.0)) - 2.0 * s1);
  const Complex qg = 1.0 * kNf * (n * n + n + 2.0) / (n * (n + 1.0) * (n + 2.0));
  const Complex gq = 4.0 / 3 * (n * n + n + 2.0) / (n * (n * n - 1.0));
  const Complex gg = 6.0 * (1.0 / (n * (n - 1.0)) + 1.0 / ((n + 1.0) * (n + 2.0)) - s1) + 5.5 - kNf / 3.0;
  const Complex half = (qq - gg) / 2.0;
  const Complex root = std::sqrt(half * half + qg * gq);
  const Complex mean = std::exp(t * (qq + gg) / 2.0);
  const Complex even = mean * std::cosh(t * root);
  const Complex odd = mean * std::sinh(t * root) / root;
  if (flavour == Flavour::g) return {0.0, odd * qg, even - odd * half};
  return {std::exp(t * qq), even + odd * half, odd * gq};
}

/// The same three at x, then the sum of the sizes of the integrands, which bounds the rounding.
std::array<double, 4> inverted(const Shape& shape, double t, double x) {
  using Gauss = boost::math::quadrature::gauss<double, 20>;
  const double whole = std::log(shape.edge / x);
  // The nearest knot above x sets how fast the integrand falls.
  const double distance =
      shape.kind == Shape::Kind::bump ? whole - shape.b * std::min(std::floor(whole / shape.b), 4.0) : whole;
  const double offset = 0.25 + (2 + (shape.kind == Shape::Kind::power ? shape.b : 0)) / whole;
  const double start = 1 + std::max(0.0, -shape.a) + offset;
  const Complex direction = std::polar(1.0, 0.7 * std::numbers::pi);
  std::array<double, 4> sums{};
  for (double from = 0; from * distance < 70 + 3 * shape.b;) {
    const double half = (0.4 * from + offset / 3) / 2;
    for (std::size_t k = 0; k < 2 * Gauss::abscissa().size(); ++k) {
      const Complex n =
          start + direction * (from + half * (1 + (k % 2 == 0 ? 1 : -1) * Gauss::abscissa()[k / 2]));
      const Complex weight = direction * half * Gauss::weights()[k / 2] * transform(shape, n, x);
      const std::array<Complex, 3> parts = evolved(shape.flavour, n, t);
      for (int c = 0; c < 3; ++c) sums[c] += shape.size * (weight * parts[c]).imag() / std::numbers::pi;
      for (const Complex& part : parts) sums[3] += std::abs(shape.size * weight * part);
    }
    from += 2 * half;
  }
  return sums;
}

}  // namespace

double Shape::operator()(double x) const {
  if (x >= edge) return 0;
  const double depth = std::log(edge / x);
  if (kind == Kind::power) return size * std::pow(x, a) * std::pow(1 - x, b);
  if (kind != Kind::bump) return size * std::pow(x, a) * (kind == Kind::kink ? depth : 1);
  const double from_end = std::min(depth / b, 4 - depth / b);
  return from_end <= 0 ? 0
                       : size * std::pow(x, a) *
                             (std::pow(from_end, 3) - 4 * std::pow(std::max(from_end - 1, 0.0), 3)) / 6;
}

Partons sum_of_shapes(const std::vector<Shape>& shapes, double x) {
  Partons xf;
  for (const Shape& shape : shapes) xf[shape.flavour] += shape(x);
  return xf;
}

Reference evolve_in_mellin_space(const std::vector<Shape>& shapes, double alpha_start, double alpha_end,
                                 double x) {
  const double t = std::log(alpha_start / alpha_end) / (5.5 - kNf / 3.0);
  Partons xf;
  Partons rounding;
  for (const Shape& shape : shapes) {
    if (x >= shape.edge) continue;
    const auto [non_singlet, singlet, gluon, size] = inverted(shape, t, x);
    for (double& error : rounding.values) error += 1e-13 * size;
    xf[Flavour::g] += gluon;
    xf[Flavour::u] += non_singlet;
    for (int quark = -kNf; quark <= kNf; ++quark) {
      if (quark != 0) xf[static_cast<Flavour>(quark)] += (singlet - non_singlet) / (2 * kNf);
    }
  }
  return {xf, rounding};
}

}  // namespace partonflow::test
