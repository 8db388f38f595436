#include "numerics/quadrature.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

namespace partonflow::detail::inline numerics {
namespace {

template <unsigned Points>
void add_rule(Quadrature& quadrature, double from, double to) {
  using Rule = boost::math::quadrature::gauss<double, Points>;
  const double half = (to - from) / 2;
  for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
    for (const double side : {1.0, -1.0}) {
      quadrature.nodes.push_back(from + half * (1 + side * Rule::abscissa()[i]));
      quadrature.weights.push_back(half * Rule::weights()[i]);
      if (Rule::abscissa()[i] == 0) break;
    }
  }
}

}  // namespace

void Quadrature::clear() {
  nodes.clear();
  weights.clear();
}

void Quadrature::add_gauss(double from, double to, int points) {
  if (points <= 10) return add_rule<10>(*this, from, to);
  if (points <= 15) return add_rule<15>(*this, from, to);
  add_rule<20>(*this, from, to);
}

void Quadrature::add_singular(double to) {
  // Boost's own tanh-sinh keeps its nodes to itself, and these are shared among all kernels.
  static const Quadrature unit = [] {
    constexpr double kStep = 0.18;
    Quadrature rule;
    for (int k = -18; k <= 17; ++k) {
      const double growth = std::exp(std::numbers::pi * std::sinh(k * kStep));
      rule.nodes.push_back(growth / (1 + growth));
      rule.weights.push_back(kStep * std::numbers::pi * std::cosh(k * kStep) * growth /
                             std::pow(1 + growth, 2));
    }
    return rule;
  }();
  for (std::size_t i = 0; i < unit.nodes.size(); ++i) {
    nodes.push_back(to * unit.nodes[i]);
    weights.push_back(to * unit.weights[i]);
  }
}

void Quadrature::cover(double from, double to, const Piece& piece, double longest_singular) {
  constexpr double kMaxRatio = 5;
  constexpr double kMaxLength = 5;
  clear();
  if (from == 0) {
    from = std::min({to, piece.width() / 4, longest_singular});
    add_singular(from);
  }
  while (to > from) {
    const double start = std::max({from, to / kMaxRatio, to - kMaxLength});
    const double degree = piece.degree * std::sqrt((to - start) / piece.width());
    const bool easy = to < 2 * start && to - start < 1.5 && degree <= 12;
    add_gauss(start, to, easy ? 10 : degree <= 18 ? 15 : 20);
    to = start;
  }
}

void Quadrature::cover_all(double longest_singular) {
  constexpr double kLongestPanel = 8;
  constexpr double kEnd = 60;
  clear();
  add_singular(longest_singular);
  for (double from = longest_singular; from < kEnd;) {
    const double to = std::min(3 * from, from + kLongestPanel);
    add_gauss(from, to, 20);
    from = to;
  }
}

}  // namespace partonflow::detail::inline numerics
