#include "io/tabulated.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "io/text.hpp"
#include "numerics/quadrature.hpp"

namespace partonflow::detail {

double continued_to_one(double x, double x_before, double before, double x_last, double last) {
  const double ratio = before == 0 ? 0 : last / before;
  const double power = ratio > 0 ? std::log(ratio) / std::log((1 - x_last) / (1 - x_before)) : 1;
  return last * std::pow((1 - x) / (1 - x_last), std::clamp(power, 1.0, 30.0));
}

std::string continuation_warning(const std::string& source, double x_last) {
  constexpr double kEarliestEnd = 0.9;
  if (x_last < kEarliestEnd) {
    throw InputError(
        fmt::format("{}: x ends at {}, but evolution needs all larger x too; add rows up to x = 1 "
                    "(is the file cut off?)",
                    source, x_last));
  }
  if (x_last >= 1) return {};
  return fmt::format("{}: x ends at {:.6g}; above that the input is continued as a power of 1 - x", source,
                     x_last);
}

SplinedColumns::SplinedColumns(std::vector<Knot> knots, const std::string& source)
    : knots_(std::move(knots)) {
  std::ranges::stable_sort(knots_, {}, &Knot::x);
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    if (knots_[i].x < 0 || knots_[i].x > 1) {
      throw error_at(source, knots_[i].line,
                     fmt::format("x is {}; it must lie between 0 and 1", knots_[i].x));
    }
    if (i > 0 && knots_[i].x <= knots_[i - 1].x * (1 + 1e-13)) {
      throw error_at(source, knots_[i].line,
                     fmt::format("x = {} is also on line {}; keep one of the rows, or write more digits",
                                 knots_[i].x, knots_[i - 1].line));
    }
  }
  std::erase_if(knots_, [](const Knot& knot) { return knot.x == 0; });
  if (knots_.size() < 4)
    throw InputError(fmt::format("{}: there are {} rows with x > 0; give at least 4", source, knots_.size()));
  warning_ = continuation_warning(source, knots_.back().x);
  splines_ = splines_through(1);
}

std::vector<Spline> SplinedColumns::splines_through(std::size_t step) const {
  std::vector<Spline> splines;
  for (std::size_t column = 0; column < knots_.front().values.size(); ++column) {
    std::vector<double> logs;
    std::vector<double> values;
    for (std::size_t i = (knots_.size() - 1) % step; i < knots_.size(); i += step) {
      logs.push_back(std::log(knots_[i].x));
      values.push_back(knots_[i].values[column]);
    }
    splines.emplace_back(std::move(logs), std::move(values));
  }
  return splines;
}

double SplinedColumns::operator()(std::size_t column, double x) const {
  const Knot& last = knots_.back();
  if (x <= last.x) return splines_[column](std::log(x));
  const Knot& before = knots_[knots_.size() - 2];
  return continued_to_one(x, before.x, before.values[column], last.x, last.values[column]);
}

double SplinedColumns::bearable_accuracy() const {
  constexpr double kLoosest = 1e-3;
  constexpr double kGainOfHalving = 8;  // 16 for a smooth function, and less with rounded values.
  if (knots_.size() < 8) return kLoosest;
  const std::vector<Spline> coarse = splines_through(2);
  double worst = 0;
  for (const Knot& knot : std::span(knots_).subspan(1)) {
    const double largest =
        std::abs(std::ranges::max(knot.values, {}, [](double value) { return std::abs(value); }));
    for (std::size_t column = 0; column < coarse.size() && knot.x <= 0.9 && largest > 0; ++column) {
      const double scale = std::max(std::abs(knot.values[column]), 1e-2 * largest);
      worst = std::max(worst, std::abs(coarse[column](std::log(knot.x)) - knot.values[column]) / scale);
    }
  }
  return std::clamp(worst / kGainOfHalving, 1e-6, kLoosest);
}

double Integrals::momentum() const { return std::reduce(momenta.values.begin(), momenta.values.end()); }

double Integrals::valence(Flavour quark) const {
  return numbers[quark] - numbers[static_cast<Flavour>(-static_cast<int>(quark))];
}

Integrals integrals_of(const std::function<Partons(double)>& xf, double x_min) {
  const double end = -std::log(std::max(x_min, 1e-30));
  Quadrature quadrature;
  for (double from = 0; from < end;) {
    const double to = std::min(1.5 * from + 0.1, end);
    quadrature.add_gauss(from, to, 15);
    from = to;
  }
  Integrals integrals;
  for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
    const double x = std::exp(-quadrature.nodes[k]);
    const Partons values = xf(x);
    for (const Flavour flavour : kFlavours) {
      integrals.numbers[flavour] += quadrature.weights[k] * values[flavour];
      integrals.momenta[flavour] += quadrature.weights[k] * values[flavour] * x;
    }
  }
  return integrals;
}

}  // namespace partonflow::detail
