#pragma once

#include <array>
#include <cmath>

namespace partonflow::detail::inline numerics {

inline constexpr int kSeriesTerms = 34;

/// A power series in one variable, cut off after kSeriesTerms terms.
struct Series {
  Series(double constant = 0, double slope = 0) : terms{constant, slope} {}

  double& operator[](int k) { return terms[k]; }
  double operator[](int k) const { return terms[k]; }

  std::array<double, kSeriesTerms> terms;
};

/// The k-th term of a * b.
inline double product_term(const Series& a, const Series& b, int k) {
  double sum = 0;
  for (int j = 0; j <= k; ++j) sum += a[j] * b[k - j];
  return sum;
}

inline Series operator+(Series a, const Series& b) {
  for (int k = 0; k < kSeriesTerms; ++k) a[k] += b[k];
  return a;
}

inline Series operator*(double factor, Series a) {
  for (double& term : a.terms) term *= factor;
  return a;
}

inline Series operator-(const Series& a, const Series& b) { return a + -1.0 * b; }

inline Series operator*(const Series& a, const Series& b) {
  Series result;
  for (int j = 0; j < kSeriesTerms; ++j) {
    for (int k = j; k < kSeriesTerms; ++k) result[k] += a[j] * b[k - j];
  }
  return result;
}

inline Series operator/(const Series& a, const Series& b) {
  Series result;
  for (int k = 0; k < kSeriesTerms; ++k) result[k] = (a[k] - product_term(result, b, k)) / b[0];
  return result;
}

inline Series derivative(const Series& a) {
  Series result;
  for (int k = 1; k < kSeriesTerms; ++k) result[k - 1] = k * a[k];
  return result;
}

inline Series log(const Series& a) {
  const Series slope = derivative(a) / a;
  Series result(std::log(a[0]));
  for (int k = 1; k < kSeriesTerms; ++k) result[k] = slope[k - 1] / k;
  return result;
}

inline Series exp(const Series& a) {
  const Series slope = derivative(a);
  Series result(std::exp(a[0]));
  for (int k = 1; k < kSeriesTerms; ++k) result[k] = product_term(result, slope, k - 1) / k;
  return result;
}

}  // namespace partonflow::detail::inline numerics
