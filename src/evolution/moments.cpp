// A table's moments, with the part below its x_min.
#include <fmt/core.h>

#include <algorithm>

#include "evolution/sum_errors.hpp"
#include "evolution/table_values.hpp"
#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/table.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

constexpr double kLargestTailShare = 0.02;

/// x^(n-1) f dx/du at one u = ln(1/x), with its error and the sum of the sizes of its terms.
struct Integrand {
  double value = 0;
  double error = 0;
  double size = 0;
};

class MomentIntegrand {
 public:
  MomentIntegrand(const TableData& table, const Position& position, const Flavours14& weights, double n)
      : table_(table), position_(position), weights_(weights), n_(n), errors_(table, position, weights) {}

  Integrand operator()(double u) {
    Flavours14 values;
    table_.interpolate(position_, u, values.values.data());
    const double power = std::exp((1 - n_) * u);
    Integrand result{0, power * errors_.at(u, values)};
    for (const Flavour flavour : all_flavours(true)) {
      result.value += weights_[flavour] * values[flavour] * power;
      result.size += std::abs(weights_[flavour] * values[flavour] * power);
    }
    return result;
  }

 private:
  const TableData& table_;
  Position position_;
  Flavours14 weights_;
  double n_;
  SumErrors errors_;
};

struct Tail {
  double value = 0;
  double error = 0;
  bool falls = false;
};

/// Continues the integrand as exp(-k u), where the rate k drifts as it does at the table's end.
Tail tail_of(MomentIntegrand& integrand, double end) {
  const double step = std::min(0.5, end / 8);
  const Integrand last = integrand(end);
  const double before = integrand(end - step).value;
  const double earlier = integrand(end - 2 * step).value;
  const double doubt = std::abs(last.value) + last.error;
  if (!(last.value / before > 0 && last.value / before < 1)) return {0, end * doubt, false};
  const double mean_rate = std::log(before / last.value) / step;
  const double plain = last.value / mean_rate;
  const double drift = (mean_rate - std::log(earlier / before) / step) / step;
  const double rate = mean_rate + drift * step / 2;
  const double correction = -drift / (rate * rate);
  // The series in the drift is asymptotic, so it is of use only while its first term is small.
  if (!(rate > 0 && std::abs(correction) < 0.3)) return {plain, 2 * doubt / mean_rate, true};
  const double value = last.value / rate * (1 + correction);
  // The drift itself changes over a stretch like that of the table, or faster where terms cancel.
  const double share =
      std::abs(correction) * std::min(2.0, 6 / (rate * end) + 6 * std::abs(correction)) + 1e-3;
  return {value, share * std::abs(value) + last.error / rate * (1 + 2 / (rate * step)), true};
}

Moment weighted_moment(const Table& table, const Flavours14& weights, double n, const Scale& scale) {
  if (!std::isfinite(n) || std::abs(n) > 30) {
    throw RangeError(fmt::format("the moment n is {}; it must lie between -30 and 30", n));
  }
  MomentIntegrand integrand(table.data(), position_of(*table.data().layout, scale), weights, n);
  Quadrature quadrature;
  for (const Piece& piece : table.data().layout->grid().pieces()) {
    const double middle = (piece.from + piece.to) / 2;
    quadrature.add_gauss(piece.from, middle, 20);
    quadrature.add_gauss(middle, piece.to, 20);
  }
  Integrand sum;
  for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
    const Integrand at = integrand(quadrature.nodes[k]);
    sum = {sum.value + quadrature.weights[k] * at.value, sum.error + quadrature.weights[k] * at.error,
           sum.size + quadrature.weights[k] * at.size};
  }

  const double end = -std::log(table.x_min());
  const Tail tail = tail_of(integrand, end);
  // What does not fall must be too small to matter, as is the noise in q - qbar for a heavy quark.
  const double bulk = n > 1.5 ? sum.size : std::max(std::abs(sum.value), std::min(sum.size, 1.0));
  if (tail.falls ? std::abs(tail.value) > kLargestTailShare * bulk
                 : std::abs(integrand(end).value) > std::max(1e-7, table.accuracy()) * bulk) {
    throw RangeError(
        fmt::format("moment {} diverges, or too much of it lies below x = {}; evolve with a smaller x_min", n,
                    table.x_min()));
  }
  Moment moment{sum.value + tail.value, sum.error + tail.error};
  if (tail.error > table.data().tolerated * bulk) {
    moment.warning =
        fmt::format("moment {} is {:.9g} +- {:.1e}, as the part below x = {} is extrapolated; {}", n,
                    moment.value, moment.error, table.x_min(),
                    table.x_min() < 1.5e-9 ? "allow for that error"
                                           : "evolve with a smaller x_min, or allow for that error");
  }
  return moment;
}

}  // namespace
}  // namespace detail::inline evolution

Moment Table::moment_with_error(const Partons& weights, double n, Scale scale) const {
  return detail::weighted_moment(*this, weights, n, scale);
}

Moment Table::photon_moment(double n, Scale scale) const {
  detail::require_photon(*this);
  return detail::weighted_moment(*this, {{}, 1}, n, scale);
}

}  // namespace partonflow
