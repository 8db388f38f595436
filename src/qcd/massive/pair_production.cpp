// Laenen, Riemersma, Smith and van Neerven, Nucl. Phys. B392 (1993) 162, and for the axial coupling Hekhorn,
// arXiv:1910.01536.
#include <cmath>
#include <numbers>

#include "qcd/massive/formulas.hpp"
#include "qcd/massive/pair_series.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::massive {
namespace {

/// Nine in ten of the values that were fitted lie within this of the gluon's series, and most others are
/// noise in those values.
constexpr double kErrorOfSeries = 5e-3;

struct Pair {
  Pair(double xi, double v) {
    const double eta = (1 + xi / 4) * std::expm1(v);  // s / 4 m^2 - 1
    z = xi / (xi + 4 * (1 + eta));
    rest = 4 * (1 + eta) * z / xi;
    speed = std::sqrt(eta / (1 + eta));
    rapidity = std::log1p(2 * speed * (1 + speed) * (1 + eta));
  }

  double z;
  double rest;      ///< 1 - z
  double speed;     ///< Of each quark, in the frame of the pair.
  double rapidity;  ///< Between the two.
};

/// In the order of PairSeries.
using Channels = std::array<double, 4>;

Channels first_order_at(const Pair& p, double xi) {
  const double e = 1 / xi;
  const double both = p.z * p.rest;
  const double f2 = (1 - 2 * both + 4 * e * p.z * (1 - 3 * p.z - 2 * e * p.z)) * p.rapidity +
                    ((8 - 4 * e) * both - 1) * p.speed;
  const double fl = 4 * both * p.speed - 8 * e * sq(p.z) * p.rapidity;
  const double fl_axial = 4 * e * ((1 + 2 * both - 4 * e * sq(p.z)) * p.rapidity - 2 * both * p.speed);
  return {p.z * f2, p.z * (f2 + 4 * e * p.rapidity), p.z * fl, p.z * (fl + fl_axial)};
}

/// What the series are multiplied by, so that they are of order one everywhere.
Channels envelopes(const Pair& p, double xi, double scale) {
  const double z_max = xi / (4 + xi);
  const double f2 = sq(1 + scale) * p.speed;
  const double fl = (1 + scale) * (1 + scale * p.z) * p.rest * p.speed;
  return {f2 * z_max, f2, fl * sq(p.speed * z_max), fl};
}

/// The Coulomb term and the logarithms of soft gluons, over the first order.
Channels threshold_factors(const Pair& p) {
  const double log = std::log(p.speed);
  const double s_wave = sq(kPi) / 2 * (2 * kCF - kCA) * (1 / p.speed - p.speed) +
                        8 * kCA * log * (log - 2.5 + 3 * std::numbers::ln2);
  return {s_wave, s_wave, s_wave - 16.0 / 3 * kCA * log, s_wave};
}

template <std::size_t N>
std::array<double, N> chebyshev_polynomials(double fraction) {
  std::array<double, N> values = {1, 2 * fraction - 1};
  for (std::size_t k = 2; k < N; ++k) values[k] = 2 * values[1] * values[k - 1] - values[k - 2];
  return values;
}

/// At one xi, as [term][the gluon's series, then the singlet's].
using Terms = std::array<std::array<double, 8>, kTermsInRapidity>;

Terms terms_at(double xi) {
  const auto place = [](double at) { return 1 / (1 + 3 / std::log1p(at / 4)); };
  const auto in_scale = chebyshev_polynomials<kTermsInScale>(place(xi) / place(kLargestXi));
  Terms terms{};
  for (int i = 0; i < kTermsInRapidity; ++i) {
    for (int j = 0; j < kTermsInScale; ++j) {
      for (int c = 0; c < 4; ++c) {
        terms[i][c] += kUnitOfSeries * in_scale[j] * kGluonSeries[c][j][i];
        terms[i][4 + c] += kUnitOfSeries * in_scale[j] * kSingletSeries[c][j][i];
      }
    }
  }
  return terms;
}

}  // namespace

CutKernels pair_production(double xi, double axial, bool with_second_order) {
  const auto at = [=, scale = std::log1p(xi / 4), terms = with_second_order ? terms_at(xi) : Terms{}](
                      double v, double* out) {
    const Pair p(xi, v);
    const Channels lowest = first_order_at(p, xi);
    const auto set = [&](Index place, const auto& of_channel) {
      out[place] = (1 - axial) * of_channel(0) + axial * of_channel(1);
      out[kPairKernels + place] = (1 - axial) * of_channel(2) + axial * of_channel(3);
    };
    set(kFirstOrder, [&](int c) { return lowest[c]; });
    if (!with_second_order) return;
    const auto polynomials = chebyshev_polynomials<kTermsInRapidity>(
        p.rapidity / std::sqrt(std::sqrt(sq(sq(p.rapidity)) + sq(sq(scale + 8)))));
    Terms::value_type sums{};
    for (int i = 0; i < kTermsInRapidity; ++i) {
      for (std::size_t c = 0; c < sums.size(); ++c) sums[c] += polynomials[i] * terms[i][c];
    }
    const Channels sizes = envelopes(p, xi, scale);
    const Channels near_threshold = threshold_factors(p);
    set(kGluon, [&](int c) { return near_threshold[c] * lowest[c] + sizes[c] * sums[c]; });
    set(kSinglet, [&](int c) { return sq(p.speed) * sizes[c] * sums[4 + c]; });
    set(kGluonError, [&](int c) { return kErrorOfSeries * sizes[c]; });
  };
  return {std::log1p(4 / xi), 2 * kPairKernels, at};
}

}  // namespace partonflow::detail::inline qcd::massive
