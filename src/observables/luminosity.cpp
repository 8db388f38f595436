#include "partonflow/luminosity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "evolution/flavour_problem.hpp"
#include "evolution/sum_errors.hpp"
#include "evolution/table_values.hpp"
#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"
#include "qcd/photon.hpp"

namespace partonflow {
namespace detail::inline observables {
namespace {

/// What the first hadron gives, and what the second.
using PartonPair = std::pair<Flavours14, Flavours14>;

void add_both_ways(std::vector<PartonPair>& pairs, std::string_view a, std::string_view b,
                   std::string_view channel) {
  const auto weights = [&](std::string_view name) -> Flavours14 {
    if (is_photon(name)) return {{}, 1};
    if (const std::optional<Partons> sum = parse_combination(name)) return *sum;
    throw InputError(fmt::format(
        "'{}' is no channel; give gg, gq, qq, qqbar, or two flavours or combinations, as in 'u dbar'",
        channel));
  };
  pairs.emplace_back(weights(a), weights(b));
  if (weights(a).values != weights(b).values) pairs.emplace_back(weights(b), weights(a));
}

std::vector<PartonPair> pairs_of(std::string_view channel) {
  std::vector<PartonPair> pairs;
  const auto add = [&](std::string_view a, std::string_view b) { add_both_ways(pairs, a, b, channel); };
  if (channel == "qqbar") {
    for (int quark = 1; quark <= 6; ++quark)
      add(name_of(static_cast<Flavour>(quark)), name_of(static_cast<Flavour>(-quark)));
  } else if (channel == "gg" || channel == "gq" || channel == "qg" || channel == "qq") {
    add(channel[0] == 'g' ? "g" : "singlet", channel[1] == 'g' ? "g" : "singlet");
  } else {
    // With one space only, since a flavour's name may hold one.
    const std::size_t space = channel.find(' ');
    const bool is_pair = std::ranges::count(channel, ' ') == 1;
    add(is_pair ? channel.substr(0, space) : "", is_pair ? channel.substr(space + 1) : "");
  }
  return pairs;
}

/// One hadron's sum of flavours at a fixed scale.
class BeamParton {
 public:
  BeamParton(const Table& table, const Flavours14& weights, double q)
      : table_(table.data()),
        position_(position_of(*table_.layout, q)),
        weights_(weights),
        errors_(table_, position_, weights) {
    if (weights[Flavour::photon] != 0) require_photon(table);
  }

  /// x f at u = ln(1/x), and its error.
  std::pair<double, double> at(double u) {
    Flavours14 all;
    table_.interpolate(position_, u, all.values.data());
    return {std::inner_product(all.values.begin(), all.values.end(), weights_.values.begin(), 0.0),
            errors_.at(u, all)};
  }

 private:
  const TableData& table_;
  Position position_;
  Flavours14 weights_;
  SumErrors errors_;
};

/// In the first hadron's u, from `from` to `total - from`. Both tables are polynomials on each of its panels.
Quadrature across_rapidities(const Table& first, const Table& second, double from, double total) {
  std::vector<double> edges = {from, total - from};
  for (const Piece& piece : first.data().layout->grid().pieces()) edges.push_back(piece.to);
  for (const Piece& piece : second.data().layout->grid().pieces()) edges.push_back(total - piece.to);
  std::erase_if(edges, [&](double u) { return u < from || u > total - from; });
  std::ranges::sort(edges);
  Quadrature quadrature;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double middle = (edges[k - 1] + edges[k]) / 2;
    quadrature.add_gauss(edges[k - 1], middle, 20);
    quadrature.add_gauss(middle, edges[k], 20);
  }
  return quadrature;
}

}  // namespace
}  // namespace detail::inline observables

Moment luminosity(const Table& table, std::string_view channel, double mass, double sqrt_s,
                  const LuminosityOptions& options) {
  const std::vector<detail::PartonPair> pairs = detail::pairs_of(channel);
  if (!(mass > 0 && mass <= sqrt_s && std::isfinite(sqrt_s))) {
    throw RangeError(fmt::format("the mass is {} GeV and sqrt_s is {} GeV; give a positive mass up to sqrt_s",
                                 mass, sqrt_s));
  }
  if (options.y_max && !(*options.y_max > 0))
    throw InputError(fmt::format("y_max is {}; it must be positive", *options.y_max));
  const Table& second = options.other ? *options.other : table;
  const double total = 2 * std::log(sqrt_s / mass);
  const double from = options.y_max ? std::max(0.0, total / 2 - *options.y_max) : 0;
  for (const Table* beam : {&table, &second}) {
    if (beam->theory().kind == Kind::fragmentation)
      throw InputError("a luminosity needs parton distributions, but theory.kind is fragmentation",
                       "theory.kind");
    if (const double x = std::exp(from - total); x < beam->x_min() * (1 - 1e-12)) {
      throw RangeError(fmt::format(
          "the luminosity at {} GeV needs x down to {:.3g}, but the table ends at {}; give {}y_max", mass, x,
          beam->x_min(), x >= detail::kSmallestX ? "a smaller x_min, or " : "a larger mass, or "));
    }
  }
  const detail::Quadrature quadrature = detail::across_rapidities(table, second, from, total);
  Moment sum;
  for (const auto& [of_first, of_second] : pairs) {
    detail::BeamParton a(table, of_first, options.q.value_or(mass));
    detail::BeamParton b(second, of_second, options.q.value_or(mass));
    for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
      const auto [xa, error_a] = a.at(quadrature.nodes[k]);
      const auto [xb, error_b] = b.at(total - quadrature.nodes[k]);
      const double weight = quadrature.weights[k] / (mass * mass);
      sum.value += weight * xa * xb;
      sum.error += weight * (std::abs(xa) * error_b + error_a * (std::abs(xb) + error_b));
    }
  }
  return sum;
}

}  // namespace partonflow
