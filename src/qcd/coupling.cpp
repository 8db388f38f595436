#include "qcd/coupling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "partonflow/errors.hpp"
#include "qcd/notation.hpp"
#include "qcd/running.hpp"

namespace partonflow {
namespace detail::inline qcd {
namespace {

constexpr double kLargestAlphaS = 4;
constexpr double kLargestA = kLargestAlphaS / (2 * kPi);

}  // namespace

Coupling::Coupling(const Theory& theory)
    : thresholds_((validate(theory), theory)),
      running_(running_flavours(theory)),
      has_own_flavours_(running_flavours(theory) != theory.flavours),
      loops_(loops_of(running_order(theory))),
      closed_form_(std::holds_alternative<Lambda>(theory.alpha_s)),
      is_expanded_(has_expanded_running(theory)),
      log_ratio_(std::log(theory.mu_r2_over_mu_f2)) {
  int start = 0;
  if (closed_form_) {
    const auto& lambda = std::get<Lambda>(theory.alpha_s);
    start = running_.nf_of(lambda);
    anchors_[start] = 2 * std::log(lambda.gev);
  } else {
    const double value = std::get<AlphaS>(theory.alpha_s).value;
    const Scale& scale = std::get<AlphaS>(theory.alpha_s).scale;
    start = running_.nf_of(scale, "theory.alpha_s");
    set_anchor(value / (2 * kPi), 2 * std::log(scale.q), start);
    if (!anchors_[start]) {
      throw RangeError(fmt::format("alpha_s is {}; it must be below {}", value, kLargestAlphaS),
                       "theory.alpha_s");
    }
  }
  const auto matching_scale = [&](int nf) { return 2 * std::log(running_.scale(nf)) + log_ratio_; };
  for (int nf = start + 1; nf <= running_.most(); ++nf) {
    const std::optional<double> below = try_a(matching_scale(nf), nf - 1);
    if (below) set_anchor(matched_upwards(*below, nf), matching_scale(nf), nf);
  }
  for (int nf = start; nf > running_.fewest(); --nf) {
    const std::optional<double> above = try_a(matching_scale(nf), nf);
    if (above) set_anchor(matched_downwards(*above, nf), matching_scale(nf), nf - 1);
  }
}

int Coupling::running_nf(double q, int nf) const {
  if (!has_own_flavours_) return nf;
  const int above = running_.nf_at(q);
  const bool is_lower_side = running_.scale(above) == q && thresholds_.scale(nf + 1) == q;
  return is_lower_side ? above - 1 : above;
}

// Chetyrkin, Kniehl and Steinhauser, hep-ph/9706430, at the mu_r that belongs to the threshold.
std::array<double, 3> Coupling::matching_terms(int quark) const {
  const double l = log_ratio_ + running_.log_ratio(quark);
  const double light = quark - 1;
  const bool is_pole = running_.scheme() == MassScheme::pole;
  const double second = is_pole ? 7.0 / 6 : -11.0 / 18;
  const double third = is_pole ? 42.5911217 - 2.0997665 * light : -7.7764535 + 0.67721193 * light;
  // This follows from the beta functions on both sides.
  const double third_log = (7387 - 325 * light) / 216 + second * (37 - 2 * light) / 6;
  return {loops_ > 1 ? l / 3 : 0, loops_ > 2 ? poly(l, second, 19.0 / 6, 1.0 / 9) : 0,
          loops_ > 3 ? poly(l, third, third_log, 511.0 / 72, 1.0 / 27) : 0};
}

double Coupling::matched_upwards(double a, int quark) const {
  const auto [first, second, third] = matching_terms(quark);
  return a * poly(a, 1, first, second, third);
}

/// The exact inverse, which is beyond the largest coupling if there is none; or its expansion.
double Coupling::matched_downwards(double a, int quark) const {
  if (is_expanded_) {
    const auto [first, second, third] = matching_terms(quark);
    return a * poly(a, 1, -first, loops_ > 2 ? 2 * first * first - second : 0,
                    loops_ > 3 ? 5 * first * (second - first * first) - third : 0);
  }
  double below = a;
  for (int i = 0; i < 200 && below > 0 && below < 1; ++i) {
    const double miss = matched_upwards(below, quark) - a;
    below -= miss;
    if (std::abs(miss) <= 4e-16 * a) return below;
  }
  return 2 * kLargestA;
}

void Coupling::set_anchor(double a, double log_mu2, int nf) {
  if (a <= 0 || a > kLargestA) return;
  references_[nf] = a;
  anchors_[nf] = anchor(a, log_mu2, beta(nf));
}

double Coupling::anchor(double a, double log_mu2, const Beta& beta) const {
  if (is_expanded_) return log_mu2 - 1 / (beta.b0 * a);
  if (!closed_form_) return log_mu2 - running_integral(1 / a, beta);
  double low = 0.1;
  double high = 2 / (beta.b0 * a) + 10;
  for (int i = 0; i < 64; ++i) {
    const double middle = (low + high) / 2;
    (closed_form(1 / middle, std::log(middle), beta) > a ? low : high) = middle;
  }
  return log_mu2 - low;
}

std::optional<double> Coupling::try_a(double log_mu2, int nf) const {
  if (!anchors_[nf]) return std::nullopt;
  const Beta beta = beta_function(nf, loops_);
  const double l = log_mu2 - *anchors_[nf];
  if (closed_form_ || is_expanded_) {
    if (l < 0.1) return std::nullopt;
    const double a = closed_form_ ? closed_form(1 / l, std::log(l), beta)
                                  : expanded_coupling(references_[nf], beta.b0 * references_[nf] * l, beta);
    return a > 0 && a <= kLargestA ? std::optional(a) : std::nullopt;
  }
  if (l < running_integral(1 / kLargestA, beta)) return std::nullopt;
  double y = beta.b0 * std::abs(l) + 20;
  for (int i = 0; i < 50; ++i) {
    const double change = (running_integral(y, beta) - l) * poly(1 / y, beta.b0, beta.b1, beta.b2, beta.b3);
    y = std::max(y - change, 1 / kLargestA);
    if (std::abs(change) < 1e-9 * y) break;
  }
  return 1 / y;
}

double Coupling::a(double log_mu2, int nf) const {
  if (const std::optional<double> value = try_a(log_mu2, nf)) return *value;
  throw RangeError(fmt::format("the scale {:.6g} GeV is at the Landau pole of the coupling with {} flavours "
                               "(alpha_s exceeds {}); use a higher scale or a smaller alpha_s",
                               std::exp(log_mu2 / 2), nf, kLargestAlphaS),
                   "theory.alpha_s");
}

double Coupling::pole(double log_mu2, int nf) const {
  const double y = 1 / a(log_mu2, nf);
  if (closed_form_ || is_expanded_) return *anchors_[nf];
  const auto [b0, b1, b2, b3] = beta_function(nf, loops_);
  return log_mu2 - y / b0 + (b1 == 0 ? 0 : b1 / (b0 * b0) * std::log1p(b0 * y / b1));
}

Series Coupling::series(double pole, double time, int nf) const {
  const Beta beta = beta_function(nf, loops_);
  const Series l = exp(Series(time, 1));
  if (closed_form_ || is_expanded_) {
    // The pole is the coupling's own, unless the clock was set for another coupling.
    const double offset = pole - anchors_[nf].value_or(pole);
    if (is_expanded_)
      return expanded_coupling(references_[nf], beta.b0 * references_[nf] * (l + offset), beta);
    if (std::abs(offset) < 1e-13) return closed_form(exp(Series(-time, -1)), Series(time, 1), beta);
    return closed_form(Series(1) / (l + offset), log(l + offset), beta);
  }
  Series a1(a(pole + l[0], nf));
  Series a2;
  Series a3;
  Series slope;
  for (int k = 0; k + 1 < kSeriesTerms; ++k) {
    a2[k] = product_term(a1, a1, k);
    a3[k] = product_term(a2, a1, k);
    slope[k] = -(beta.b0 * a2[k] + beta.b1 * a3[k] + beta.b2 * product_term(a2, a2, k) +
                 (beta.b3 == 0 ? 0 : beta.b3 * product_term(a3, a2, k)));
    a1[k + 1] = product_term(slope, l, k) / (k + 1);
  }
  return a1;
}

}  // namespace detail::inline qcd

double alpha_s(const Theory& theory, Scale scale) {
  if (!std::isfinite(scale.q) || scale.q <= 0) {
    throw RangeError(fmt::format("Q is {}; it must be a positive number of GeV", scale.q));
  }
  const detail::Coupling coupling(theory);
  return 2 * detail::kPi * coupling.a_beside(scale.q, coupling.thresholds().nf_of(scale, {}));
}

}  // namespace partonflow
