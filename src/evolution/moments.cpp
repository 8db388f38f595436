// A table's moments, with the part below its x_min.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "evolution/continued_sum.hpp"
#include "evolution/flavour_problem.hpp"
#include "evolution/sum_errors.hpp"
#include "evolution/table_values.hpp"
#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/table.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

/// A tail above the first share of a moment must be known to that share, and draws a warning.
constexpr double kSmallTailShare = 0.02;
constexpr double kLargestTailShare = 0.3;
/// From NNLO on the kernels are parametrised, and keep first moments only to this share of the quark numbers.
constexpr double kDriftOfFirstMoments = 3e-8;
/// They keep the momentum to this share, times the largest alpha_s^2 on the way. The worst case seen is 7e-6.
constexpr double kDriftOfSecondMoments = 1e-5;

/// x^(n-1) f dx/du at one u = ln(1/x), with its error and the sum of the sizes of its terms.
struct Integrand {
  double value = 0;
  double error = 0;
  double size = 0;
  double valence = 0;  ///< The sum of the sizes of all q - qbar, whatever the weights.
};

class MomentIntegrand {
 public:
  MomentIntegrand(const TableData& table, const Position& position, const Flavours14& weights, double n)
      : table_(table), position_(position), weights_(weights), n_(n), errors_(table, position, weights) {}

  /// Without its error, which takes most of the time.
  double value(double u) const {
    Flavours14 values;
    table_.interpolate(position_, u, values.values.data());
    return std::exp((1 - n_) * u) *
           std::inner_product(values.values.begin(), values.values.end(), weights_.values.begin(), 0.0);
  }

  Integrand operator()(double u) {
    Flavours14 values;
    table_.interpolate(position_, u, values.values.data());
    const double power = std::exp((1 - n_) * u);
    Integrand result{0, power * errors_.at(u, values)};
    for (const Flavour flavour : all_flavours(true)) {
      result.value += weights_[flavour] * values[flavour] * power;
      result.size += std::abs(weights_[flavour] * values[flavour] * power);
    }
    for (int quark = 1; quark <= 6; ++quark)
      result.valence += std::abs(values[static_cast<Flavour>(quark)] - values[static_cast<Flavour>(-quark)]);
    return result;
  }

 private:
  const TableData& table_;
  Position position_;
  Flavours14 weights_;
  double n_;
  SumErrors errors_;
};

/// The integrals over equal steps in u, of which the last ends at `end`.
LastTerms last_steps(const MomentIntegrand& integrand, double end) {
  constexpr double kStepsInTable = 24;
  const double step = end / kStepsInTable;
  const double offset = std::sqrt(0.15) * step;  // Of Gauss's rule with three points.
  LastTerms integrals;
  double middle = end - (static_cast<double>(integrals.size()) - 0.5) * step;
  for (double& integral : integrals) {
    integral = step / 18 *
               (5 * integrand.value(middle - offset) + 8 * integrand.value(middle) +
                5 * integrand.value(middle + offset));
    middle += step;
  }
  return integrals;
}

/// The part below x_min, or nothing if it diverges or is too uncertain. `bulk` is the size of the moment.
std::optional<ContinuedSum> tail_of(const Table& table, MomentIntegrand& integrand, double bulk) {
  const double end = -std::log(table.x_min());
  const std::optional<ContinuedSum> tail = continued_sum(last_steps(integrand, end));
  // Nothing says that a set or a table goes on as its last knots do.
  const double largest_share = table.data().has_input_errors() ? kSmallTailShare : kLargestTailShare;
  if (tail && std::abs(tail->value) <= largest_share * bulk && tail->error <= kLargestTailShare * bulk &&
      std::min(std::abs(tail->value), tail->error) <= kSmallTailShare * bulk)
    return tail;
  // What does not fall must be too small to matter, as is the noise in q - qbar for a heavy quark.
  const Integrand last = integrand(end);
  const double largest = std::max(std::abs(last.value), std::abs(integrand.value(0.95 * end)));
  if (largest > std::max(std::max(1e-7, table.accuracy()) * bulk, last.error)) return std::nullopt;
  return ContinuedSum{0, end * (largest + last.error)};
}

/// The advice to lower x_min, if that can be done.
std::string lower_x_min(const Table& table) {
  if (table.x_min() < 1.5 * kSmallestX) return {};
  return table.data().has_input_errors() ? "evolve with a smaller x_min if the input reaches that far, or "
                                         : "evolve with a smaller x_min, or ";
}

/// The largest alpha_s^2 between the start and a position at the scale q, or 0 if that is the start.
double squared_coupling_on_way(const Layout& layout, const Position& position, double q) {
  const Slab& start = layout.route.front();
  const int stage = layout.route[position.slab].stage;
  if (q == start.q_to && stage == start.stage) return 0;
  const Physics& physics = physics_of(layout);
  const double ratio = physics.theory.mu_r2_over_mu_f2;
  const double a = std::max(physics.coupling.a_beside(start.q_to, start.stage, ratio),
                            physics.coupling.a_beside(q, stage, ratio));
  return std::pow(2 * kPi * a, 2);
}

Moment weighted_moment(const Table& table, const Flavours14& weights, double n, const Scale& scale) {
  if (!std::isfinite(n) || std::abs(n) > 30) {
    throw RangeError(fmt::format("the moment n is {}; it must lie between -30 and 30", n));
  }
  const Position position = position_of(*table.data().layout, scale);
  MomentIntegrand integrand(table.data(), position, weights, n);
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
           sum.size + quadrature.weights[k] * at.size, sum.valence + quadrature.weights[k] * at.valence};
  }

  const double bulk = n > 1.5 ? sum.size : std::max(std::abs(sum.value), std::min(sum.size, 1.0));
  const std::optional<ContinuedSum> tail = tail_of(table, integrand, bulk);
  if (!tail) {
    throw RangeError(
        fmt::format("moment {} diverges, or too much of it lies below x = {}; {}take a higher moment", n,
                    table.x_min(), lower_x_min(table)));
  }
  Moment moment{sum.value + tail->value, sum.error + tail->error};
  if (n == 1 && table.theory().order >= Order::NNLO) {
    const auto [least, most] = std::ranges::minmax(weights.values);
    moment.error += kDriftOfFirstMoments * std::max(-least, most) * sum.valence;
  }
  if (n == 2 && table.theory().order >= Order::NNLO)
    moment.error +=
        kDriftOfSecondMoments * squared_coupling_on_way(*table.data().layout, position, scale.q) * sum.size;
  if (tail->error > table.data().tolerated * bulk || std::abs(tail->value) > kSmallTailShare * bulk) {
    moment.warning = fmt::format(
        "moment {} is {:.9g} +- {:.1e}, as the part below x = {} is extrapolated, which gives {:.2g}; "
        "{}allow for that error",
        n, moment.value, moment.error, table.x_min(), tail->value, lower_x_min(table));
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
