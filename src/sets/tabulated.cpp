#include "sets/tabulated.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "numerics/quadrature.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline sets {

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

std::vector<Knot> sorted_rows(std::vector<Knot> rows, const std::string& source) {
  std::ranges::stable_sort(rows, {}, &Knot::x);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].x < 0 || rows[i].x > 1) {
      throw error_at(source, rows[i].line, fmt::format("x is {}; it must lie between 0 and 1", rows[i].x));
    }
    if (i > 0 && rows[i].x <= rows[i - 1].x * (1 + 1e-13)) {
      throw error_at(source, rows[i].line,
                     fmt::format("x = {} is also on line {}; keep one of the rows, or write more digits",
                                 rows[i].x, rows[i - 1].line));
    }
  }
  std::erase_if(rows, [](const Knot& knot) { return knot.x == 0; });
  if (rows.size() < 4)
    throw InputError(fmt::format("{}: there are {} rows with x > 0; give at least 4", source, rows.size()));
  return rows;
}

std::optional<std::string> momentum_warning(const std::string& what, double momentum) {
  constexpr double kLargestMomentum = 1.3;
  if (momentum <= kLargestMomentum) return std::nullopt;
  return fmt::format(
      "{}: the momentum sum is {:.3g}, not 1; give x f(x) for each nucleon, as these look like f(x), or give "
      "theory.kind if they are fragmentation functions",
      what, momentum);
}

double Integrals::momentum() const { return std::reduce(momenta.values.begin(), momenta.values.end()); }

double Integrals::valence(Flavour quark) const {
  return numbers[quark] - numbers[static_cast<Flavour>(-static_cast<int>(quark))];
}

Integrals integrals_of(const Input::Sampler& sample, double x_min, const Input::PhotonSampler& photon) {
  const double end = -std::log(std::max(x_min, 1e-30));
  Quadrature quadrature;
  for (double from = 0; from < end;) {
    const double to = std::min(1.5 * from + 0.1, end);
    quadrature.add_gauss(from, to, 15);
    from = to;
  }
  std::vector<double> places;
  for (const double u : quadrature.nodes) places.push_back(std::exp(-u));
  std::vector<Partons> xf(places.size());
  sample(places, xf);
  std::vector<double> photons(places.size());
  if (photon) photon(places, photons);
  Integrals integrals;
  for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
    const double x = places[k];
    const Flavours14 values(xf[k], photons[k]);
    for (const Flavour flavour : all_flavours(true)) {
      integrals.numbers[flavour] += quadrature.weights[k] * values[flavour];
      integrals.momenta[flavour] += quadrature.weights[k] * values[flavour] * x;
    }
  }
  return integrals;
}

}  // namespace partonflow::detail::inline sets
