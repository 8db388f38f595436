#include "numerics/kernel.hpp"

#include <cmath>

namespace partonflow::detail {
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
double polynomial(const Coefficients& c, double t) {
  const double t2 = t * t;
  const double t4 = t2 * t2;
  std::array<double, 4> strand{};
  for (int k = kTerms - 4; k >= 0; k -= 4) {
    for (int j = 0; j < 4; ++j) strand[j] = strand[j] * t4 + c[k + j];
  }
  return strand[0] + t * strand[1] + t2 * (strand[2] + t * strand[3]);
}

/// Li2(1 - e^-v), the integral of t / (e^t - 1) from 0 to v, for |v| <= 2.
double dilogarithm(double v) {
  constexpr Coefficients kSeries = tabulate([](int k) { return kBernoulli[k] / (2 * k + 3); });
  return v - v * v / 4 + v * v * v * polynomial(kSeries, v * v);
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
    constexpr Coefficients kSeries = tabulate([](int k) { return kBernoulli[k] / (4 * k + 8); });
    l1 = std::log(x1);
    lp = std::log(1 + x);
    li2 = dilogarithm(v);
    s12 = v * v * (0.25 - v / 12 + v * v * polynomial(kSeries, v * v));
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

KernelSum operator+(KernelSum left, const KernelSum& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

KernelSum operator*(double factor, KernelSum sum) {
  for (Summand& summand : sum) summand.factor *= factor;
  return sum;
}

KernelSum operator*(const KernelSum& left, const KernelSum& right) {
  KernelSum result;
  for (const Summand& outer : left) {
    for (const Summand& inner : right) {
      result.push_back({outer.factor * inner.factor, outer.kernel, inner.kernel});
    }
  }
  return result;
}

}  // namespace partonflow::detail
