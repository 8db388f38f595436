#include "partonflow/derivatives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "evolution/flavour_problem.hpp"
#include "evolution/held_grid.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

/// Of a number's size. The equations' weights are smooth, while whole evolutions carry their own errors.
constexpr double kStepInWeights = 1e-5;
constexpr double kStepInMasses = 1e-4;

/// A number of the theory, with its derivative.
struct Slope {
  double* number;
  double size;
};

template <class Part>
Part& required(Part* part, const char* what) {
  if (part == nullptr)
    throw InputError(
        fmt::format("a direction changes {}, which the theory does not have; leave it out", what));
  return *part;
}

std::vector<Slope> weight_slopes(Theory& theory, const Direction& direction) {
  std::vector<Slope> slopes;
  auto* reference = std::get_if<AlphaS>(&theory.alpha_s);
  Recombination* recombination = theory.recombination ? &*theory.recombination : nullptr;
  if (direction.alpha_s != 0)
    slopes.push_back({reference != nullptr ? &reference->value : &std::get<Lambda>(theory.alpha_s).gev,
                      direction.alpha_s});
  if (direction.radius_fm != 0)
    slopes.push_back({&required(recombination, "radius_fm").radius_fm, direction.radius_fm});
  if (direction.k_ht != 0) {
    std::optional<double>& k_ht = required(recombination, "k_ht").k_ht;
    slopes.push_back({&required(k_ht ? &*k_ht : nullptr, "k_ht"), direction.k_ht});
  }
  return slopes;
}

std::vector<Slope> mass_slopes(Theory& theory, const Direction& direction) {
  std::vector<Slope> slopes;
  for (const auto& [mass, size] : {std::pair{&VariableFlavours::charm, direction.charm},
                                   {&VariableFlavours::bottom, direction.bottom},
                                   {&VariableFlavours::top, direction.top}}) {
    if (size == 0) continue;
    double& number = required(std::get_if<VariableFlavours>(&theory.flavours), "a mass").*mass;
    slopes.push_back({&required(std::isnormal(number) ? &number : nullptr, "a finite mass"), size});
  }
  return slopes;
}

/// The theory on both sides, so near that no number changes by more than `share` of its size.
template <class SlopesOf>
Variation theories_around(const Theory& theory, const Direction& direction, SlopesOf slopes_of,
                          double share) {
  constexpr double kLeastSize = 0.01;
  Variation variation{direction.input, direction.nucleon, theory, theory, 1, direction.photon};
  if (direction.photon) required(theory.qed ? &*theory.qed : nullptr, "the photon");
  double step = std::numeric_limits<double>::infinity();
  for (const auto [number, size] : slopes_of(variation.ahead, direction)) {
    if (!std::isfinite(size))
      throw InputError(fmt::format("a direction has the number {}; give finite ones", size));
    step = std::min(step, share * std::max(std::abs(*number), kLeastSize) / std::abs(size));
  }
  for (const auto [number, size] : slopes_of(variation.ahead, direction)) *number += step * size;
  for (const auto [number, size] : slopes_of(variation.behind, direction)) *number -= step * size;
  if (std::isfinite(step)) variation.distance = 2 * step;
  return variation;
}

/// The largest error of the grid's polynomials for a change of the input, over its size there and at larger
/// x.
std::pair<double, double> misfit_and_x(const Layout& layout, const Input& change) {
  const GridPair& grids = *layout.grids;
  const Grid& grid = layout.grid();
  Theory plain;
  if (change.photon) plain.qed = Qed();
  const Index count = FlavourColumns(plain, {}).count;
  Buffer samples(grids.sample_points(true).size() * count);
  flavour_source(plain, change, layout.x_min)(grids.sample_points(true), samples.data());
  Buffer columns(count * grid.stride());
  grids.unpack(samples.data(), count, false, columns.data(), grid.stride());
  std::vector<double> errors(count * grid.piece_count());
  grids.compare_probes({columns.data(), grid.stride()}, samples.data(), count, count, errors.data());
  std::pair<double, double> worst;
  for (Index p = 0; p < grid.piece_count(); ++p) {
    // A power of 1 - x is not followed next to x = 1, where it is small.
    const Index last = grid.first_node(std::max(p, grid.piece_at(std::log(2.0))) + 1);
    double size = 1e-250;
    double error = 0;
    for (Index c = 0; c < count; ++c) {
      error = std::max(error, errors[c * grid.piece_count() + p]);
      for (Index i = 0; i <= last; ++i) size = std::max(size, std::abs(columns[c * grid.stride() + i]));
    }
    worst = std::max(worst, {error / size, std::exp(-(grid.pieces()[p].from + grid.pieces()[p].to) / 2)});
  }
  return worst;
}

/// Calls `add(k, term)` for each term of each direction k.
template <class Add>
void for_each_term(const DerivativeData& data, double q, const Add& add) {
  for (std::size_t k = 0; k < data.directions.size(); ++k) {
    const DerivativeData::Along& along = data.directions[k];
    add(k, along.tangent);
    if (!along.differences.empty()) require_same_flavours(along, q);
    for (const DerivativeData::Term& term : along.differences) add(k, term);
  }
}

void warn_if_unresolved(DerivativeData& data, std::size_t place, const Input& change) {
  constexpr double kAllowance = 100;
  const TableData& table = data.table.data();
  const auto [misfit, x] = misfit_and_x(*table.layout, change);
  if (misfit <= kAllowance * table.tolerated) return;
  data.warnings.push_back(
      fmt::format("the grid follows direction {} only to {:.1e} of its size, near x = {:.2g}; ask for "
                  "more accuracy, or give the input itself some of that shape",
                  place, std::min(misfit, 1.0), x));
}

DerivativeData derivatives_of(const Evolver& evolver, const Input& input,
                              std::span<const Direction> directions) {
  constexpr std::size_t kMostAtOnce = 24;  // More would leave the cache.
  const Theory& theory = evolver.theory();
  DerivativeData data{evolver.evolve(input)};
  const HeldGrid grid(evolver, data.table);
  std::vector<Variation> variations;
  for (const Direction& direction : directions)
    variations.push_back(theories_around(theory, direction, weight_slopes, kStepInWeights));
  for (std::size_t first = 0; first < variations.size(); first += kMostAtOnce) {
    const auto group = std::span(variations).subspan(first, std::min(kMostAtOnce, variations.size() - first));
    std::ranges::move(grid.derivatives(theory, input, group).directions, std::back_inserter(data.directions));
  }
  // An input on a threshold stays on its side of it.
  Input start = input;
  start.scale.nf = data.table.data().layout->route.front().stage;
  for (std::size_t k = 0; k < directions.size(); ++k) {
    for (const Input::Sampler& change : {directions[k].input, directions[k].nucleon}) {
      if (change) warn_if_unresolved(data, k, Input(1.0, change));
    }
    if (directions[k].photon) {
      Input change(1.0, [](double) { return Partons(); });
      change.photon = directions[k].photon;
      warn_if_unresolved(data, k, change);
    }
    const Variation masses = theories_around(theory, directions[k], mass_slopes, kStepInMasses);
    if (masses.ahead == masses.behind) continue;
    data.directions[k].differences = {{1 / masses.distance, grid.evolve(masses.ahead, start)},
                                      {-1 / masses.distance, grid.evolve(masses.behind, start)}};
  }
  return data;
}

}  // namespace
}  // namespace detail::inline evolution

Derivatives::Derivatives(const Evolver& evolver, const Input& input, std::span<const Direction> directions)
    : data_(std::make_shared<const detail::DerivativeData>(
          detail::derivatives_of(evolver, input, directions))) {}

const Table& Derivatives::table() const { return data_->table; }
std::size_t Derivatives::size() const { return data_->directions.size(); }
const std::vector<std::string>& Derivatives::warnings() const { return data_->warnings; }

std::vector<Partons> Derivatives::xf(double x, Scale scale) const {
  std::vector<Partons> slopes(size());
  detail::for_each_term(*data_, scale.q, [&](std::size_t k, const detail::DerivativeData::Term& term) {
    const Partons values = term.table.xf(x, scale);
    for (const Flavour f : kFlavours) slopes[k][f] += term.factor * values[f];
  });
  return slopes;
}

std::vector<double> Derivatives::xf(Flavour flavour, double x, Scale scale) const {
  std::vector<double> slopes(size());
  detail::for_each_term(*data_, scale.q, [&](std::size_t k, const detail::DerivativeData::Term& term) {
    slopes[k] += term.factor * term.table.xf(flavour, x, scale);
  });
  return slopes;
}

void detail::require_same_flavours(const DerivativeData::Along& along, double q) {
  if (along.differences.front().table.nf(q) == along.differences.back().table.nf(q)) return;
  throw RangeError(
      fmt::format("Q = {} GeV lies on the threshold of a mass that a direction changes, where there is no "
                  "derivative; move it by 0.1%",
                  q));
}

}  // namespace partonflow
