#include "numerics/polylogarithms.hpp"

#include <array>
#include <cmath>

namespace partonflow::detail::inline numerics {
namespace {

constexpr int kTerms = 16;
using Coefficients = std::array<double, kTerms>;

/// B_2k / (2k)! for k = 1, 2, ..., from the series of (t/2) coth(t/2).
constexpr Coefficients kBernoulli = [] {
  Coefficients b{};
  b[0] = 1.0 / 12;
  for (int k = 1; k < kTerms; ++k) {
    for (int j = 0; j < k; ++j) b[k] -= b[j] * b[k - 1 - j] / (2 * k + 3);
  }
  return b;
}();

template <class Term>
constexpr Coefficients tabulate(Term term) {
  Coefficients result{};
  for (int k = 0; k < kTerms; ++k) result[k] = term(k);
  return result;
}

/// Horner's rule in four strands, which the processor can overlap.
[[gnu::always_inline]] inline double polynomial(const Coefficients& c, double t) {
  const double t2 = t * t;
  const double t4 = t2 * t2;
  std::array<double, 4> strand{};
#pragma GCC unroll 4
  for (int k = kTerms - 4; k >= 0; k -= 4) {
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) strand[j] = strand[j] * t4 + c[k + j];
  }
  return strand[0] + t * strand[1] + t2 * (strand[2] + t * strand[3]);
}

/// Li2(1 - e^-v), the integral of t / (e^t - 1) from 0 to v, for |v| <= 2.
double dilogarithm(double v) {
  constexpr Coefficients kSeries = tabulate([](int k) { return kBernoulli[k] / (2 * k + 3); });
  return v - v * v / 4 + v * v * v * polynomial(kSeries, v * v);
}

/// S_{1,2}(1 - e^-v), the integral of t^2 / 2 / (e^t - 1) from 0 to v, for |v| <= 2.
double nielsen(double v) {
  constexpr Coefficients kSeries = tabulate([](int k) { return kBernoulli[k] / (4 * k + 8); });
  return v * v * (0.25 - v / 12 + v * v * polynomial(kSeries, v * v));
}

/// Li3(1 - e^-v), the integral of Li2(1 - e^-t) / (e^t - 1) from 0 to v, for |v| <= 0.7.
double trilogarithm(double v) {
  constexpr Coefficients kSeries = tabulate([](int k) {
    // B_n / n!
    const auto bernoulli = [](int n) {
      return n == 0 ? 1 : n == 1 ? -0.5 : n % 2 == 1 ? 0 : kBernoulli[n / 2 - 1];
    };
    double sum = 0;
    for (int j = 0; j <= k; ++j) sum += bernoulli(j) / (j + 1) * bernoulli(k - j);
    return sum / (k + 1);
  });
  return v * polynomial(kSeries, v);
}

/// Li3(1 - x)
double trilogarithm_of_rest(const Fraction& z) {
  if (z.x >= 0.5) return trilogarithm(-z.l0);
  return kZeta3 - nielsen(-z.l1) + z.l1 * z.li2 + z.l0 * z.l1 * z.l1 / 2;
}

}  // namespace

Fraction::Fraction(double minus_log) : l0(-minus_log) {
  const double v = minus_log;
  if (v < 0.7) {
    x1 = -std::expm1(-v);
    x = 1 - x1;
  } else {
    x = std::exp(-v);
    x1 = 1 - x;
  }
  over_x = 1 / x;
  over_x1 = 1 / x1;
  if (v < 2) {
    l1 = std::log(x1);
    lp = std::log(1 + x);
    li2 = dilogarithm(v);
    s12 = nielsen(v);
  } else {
    constexpr Coefficients kLi1 = tabulate([](int k) { return 1.0 / (k + 1); });
    constexpr Coefficients kLi2 = tabulate([](int k) { return 1.0 / ((k + 1) * (k + 1)); });
    constexpr Coefficients kLi3 = tabulate([](int k) { return 1.0 / ((k + 1) * (k + 1) * (k + 1)); });
    const double li2_of_x = x * polynomial(kLi2, x);
    l1 = -x * polynomial(kLi1, x);
    lp = x * polynomial(kLi1, -x);
    li2 = kZeta2 - li2_of_x + v * l1;
    s12 = kZeta3 - x * polynomial(kLi3, x) - v * li2_of_x + v * v * l1 / 2;
  }
  li2_minus = dilogarithm(-lp);
}

double dilogarithm_of(double x) {
  if (x >= 1) return kZeta2;
  if (x < -1) return -kZeta2 - std::pow(std::log(-x), 2) / 2 - dilogarithm(-std::log1p(-1 / x));
  const double v = -std::log(1 - x);
  if (v < 2) return dilogarithm(v);
  const double log = std::log(x);
  return kZeta2 + log * v - dilogarithm(-log);
}

Trilogarithms::Trilogarithms(const Fraction& z)
    : li3(trilogarithm_of_rest(z)), li3_minus(trilogarithm(-z.lp)), s12_minus(nielsen(-z.lp)) {}

double odd_trilogarithm(const Fraction& z) {
  const double log_half_sum = std::log1p(-z.x1 / 2);  // ln((1 + x) / 2), and so -ln(1 + r)
  return trilogarithm_of_rest(Fraction(log_half_sum - z.l0)) - trilogarithm(log_half_sum);
}

HarmonicPolylogarithms::HarmonicPolylogarithms(const Fraction& z) : h0(z.l0), h1(-z.l1), hm(z.lp) {
  const Trilogarithms t(z);
  h00 = h0 * h0 / 2;
  h11 = h1 * h1 / 2;
  h10 = z.li2 - kZeta2;
  h01 = h0 * h1 - h10;
  hm0 = h0 * hm + z.li2_minus;
  h000 = h00 * h0 / 3;
  h111 = h11 * h1 / 3;
  h001 = kZeta3 - z.s12 + h0 * h01 - h1 * h00;
  h010 = h0 * h01 - 2 * h001;
  h100 = h00 * h1 - h0 * h01 + h001;
  h011 = kZeta3 - t.li3 - h1 * z.li2 + h0 * h11;
  h101 = h1 * h01 - 2 * h011;
  h110 = h0 * h11 - h1 * h01 + h011;
  h0m0 = 2 * t.li3_minus - h0 * z.li2_minus;
  hm00 = h00 * hm + h0 * z.li2_minus - t.li3_minus;
  hmm0 = h0 * hm * hm / 2 + hm * z.li2_minus + t.s12_minus;
  hm01 = odd_trilogarithm(z) + h011 + hmm0 + h1 * (hm0 - h01) + h0 * h11 + 1.5 * kZeta2 * (h1 + hm) -
         1.75 * kZeta3;
}

}  // namespace partonflow::detail::inline numerics
