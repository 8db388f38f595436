#include "evolution/input_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "evolution/flavour_model.hpp"
#include "numerics/quadrature.hpp"

namespace partonflow::detail::inline evolution {
namespace {

constexpr double kLargestMomentum = 1.3;

/// By the trapezoid rule in ln(1/x), which is good to a few per cent.
double rough_momentum(const Layout& layout, Columns values, Index first_column) {
  const std::vector<double>& u = layout.grid().u();
  const std::span<const double> x = layout.grids->sample_points(false);
  const Index last = layout.grid().size() - 1;
  double momentum = 0;
  for (Index i = 1; i <= last; ++i) {
    double sum = 0;
    for (Index c = 0; c < kFlavourCount; ++c) sum += values[first_column + c][i];
    momentum += sum * x[i - 1] * (u[std::min(i + 1, last)] - u[i - 1]) / 2;
  }
  return momentum;
}

}  // namespace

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

std::optional<std::string> momentum_warning(const std::string& what, const Input::Sampler& sample,
                                            double x_min) {
  constexpr double kSmallestJudgedX = 1e-6;
  const double momentum = integrals_of(sample, std::max(x_min, kSmallestJudgedX)).momentum();
  if (momentum <= kLargestMomentum) return std::nullopt;
  return fmt::format(
      "{}: the momentum sum is {:.3g}, not 1; give x f(x) for each nucleon, as these look like f(x), or give "
      "theory.kind if they are fragmentation functions",
      what, momentum);
}

Notices function_notices(const Input& input, const Layout& layout, Columns start) {
  const Physics& physics = physics_of(layout);
  Notices notices;
  const auto check = [&](const Input& part, const char* what, Index first_column) {
    // Only the readers of cards, tables and sets give an input warnings or an origin, and they check it.
    if (part.origin || !part.warnings.empty() || physics.theory.kind != Kind::unpolarised ||
        rough_momentum(layout, start, first_column) < 0.9 * kLargestMomentum)
      return;
    if (auto warning = momentum_warning(what, part.sample, std::max(layout.x_min, part.x_min)))
      notices.add(Code::input_not_unpolarised, Severity::doubt, std::move(*warning));
  };
  check(input, "the input", 0);
  if (physics.medium.has_twin && input.nucleon)
    check(*input.nucleon, "the input's nucleon", FlavourColumns(physics.theory, physics.medium).driver);
  return notices;
}

}  // namespace partonflow::detail::inline evolution
