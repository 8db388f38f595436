#include "card/fit_model.hpp"

#include <fmt/core.h>

#include <cmath>

#include "observables/rows.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow::detail::inline card {
namespace {

/// Of a parameter's size. Formulas and weights are smooth, while whole evolutions carry their own errors.
constexpr double kStepForTangents = 1e-5;
constexpr double kStepForRuns = 2e-4;
constexpr double kLeastParameterSize = 0.01;

/// True if the two differ only in what tangents follow.
bool has_tangent(const CardData& one, const CardData& other) {
  const auto fixed_parts = [](const CardData& card) {
    std::vector<std::tuple<FlavourScheme, FlavourScheme, Scale>> parts;
    for (const Hadron& hadron : hadrons_of(card)) {
      const Member member = hadron.first();
      const Theory theory = card.theory(hadron, member);
      parts.emplace_back(theory.flavours, running_flavours(theory), member.input.scale);
    }
    return parts;
  };
  return one.dis == other.dis && fixed_parts(one) == fixed_parts(other);
}

Input::Sampler difference_of(const Input::Sampler& ahead, const Input::Sampler& behind, double distance) {
  return [=](std::span<const double> x, std::span<Partons> xf) {
    std::vector<Partons> before(x.size());
    ahead(x, xf);
    behind(x, before);
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (const Flavour f : kFlavours) xf[i][f] = (xf[i][f] - before[i][f]) / distance;
    }
  };
}

Input::PhotonSampler difference_of(const Input::PhotonSampler& ahead, const Input::PhotonSampler& behind,
                                   double distance) {
  return [=](std::span<const double> x, std::span<double> xf) {
    std::vector<double> before(x.size());
    ahead(x, xf);
    behind(x, before);
    for (std::size_t i = 0; i < x.size(); ++i) xf[i] = (xf[i] - before[i]) / distance;
  };
}

Variation variation_of(const CardData& ahead, const CardData& behind, double distance, std::size_t hadron) {
  const Hadron after = hadrons_of(ahead)[hadron];
  const Hadron before = hadrons_of(behind)[hadron];
  const Member one = after.first();
  const Member other = before.first();
  Variation variation{{}, {}, ahead.theory(after, one), behind.theory(before, other), distance};
  if (after.block.input_at) variation.input = difference_of(one.input.sample, other.input.sample, distance);
  if (after.block.input_at && one.input.photon)
    variation.photon = difference_of(one.input.photon, other.input.photon, distance);
  if (after.nucleon && after.nucleon->input_at)
    variation.nucleon = difference_of(one.input.nucleon->sample, other.input.nucleon->sample, distance);
  return variation;
}

/// Both hold the values, and then their slopes.
void divide_with_slopes(Matrix& above, const Matrix& below) {
  for (std::size_t i = 0; i < above[0].size(); ++i) {
    above[0][i] /= below[0][i];
    for (std::size_t k = 1; k < above.size(); ++k)
      above[k][i] = (above[k][i] - above[0][i] * below[k][i]) / below[0][i];
  }
}

void require_positive_cross_sections(const DataSet& set, const std::vector<double>& predictions) {
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    const Measurement& m = set.points[i];
    if (predictions[i] < 0 && contains(lower(m.point.observable), "sigma"))
      throw error_at(set.file.string(), m.line,
                     "the cross section is negative; start from other values, or cut this point");
  }
}

}  // namespace

FitModel::FitModel(CardData card, const ComparedData& data, std::vector<std::size_t> varied,
                   std::vector<double> noise)
    : card_(std::move(card)),
      data_(data),
      varied_(std::move(varied)),
      noise_(std::move(noise)),
      evolvers_(data.needed.size()),
      grids_(data.needed.size()) {}

CardData FitModel::card_at(const std::vector<double>& values) const {
  std::vector<double> all = card_.numbers.values;
  for (std::size_t k = 0; k < varied_.size(); ++k) all[varied_[k]] = values[k];
  return card_.at(all);
}

FitModel::Neighbours FitModel::neighbours(std::size_t place, double share) const {
  const Bounds& bounds = card_.parameters[place].bounds;
  const std::vector<double>& centre = card_.numbers.values;
  const double step = share * std::max(std::abs(centre[place]), kLeastParameterSize);
  std::vector<double> values = centre;
  values[place] = std::min(centre[place] + step, bounds.max);
  CardData ahead = card_.at(values);
  // The mirror image nearly obeys the sum rules.
  std::ranges::transform(centre, ahead.numbers.values, values.begin(),
                         [](double at, double beyond) { return at - (beyond - at); });
  values[place] = std::max(centre[place] - step, bounds.min);
  const double distance = ahead.numbers.values[place] - values[place];
  return {std::move(ahead), card_.at(values), distance};
}

void FitModel::hold_grids() {
  const std::vector<Hadron> hadrons = hadrons_of(card_);
  for (std::size_t h = 0; h < hadrons.size(); ++h) {
    if (data_.needed[h].empty()) continue;
    const Member member = hadrons[h].first();
    const Theory theory = card_.theory(hadrons[h], member);
    std::optional<Evolver>& kept = evolvers_[h];
    const Evolver evolver = kept ? kept->with_theory(theory)
                                 : Evolver(theory, {.accuracy = card_.accuracy,
                                                    .points = data_.needed[h],
                                                    .checkpoint = data_.options.checkpoint});
    kept = evolver;
    grids_[h].emplace(evolver, evolver.evolve(member.input));
  }
}

std::vector<ByDataSet> FitModel::predict(const CardData& card, std::span<const Neighbours> along) const {
  const std::vector<Hadron> hadrons = hadrons_of(card);
  std::vector<std::optional<Derivatives>> evolved(hadrons.size());
  for (std::size_t h = 0; h < hadrons.size(); ++h) {
    const std::optional<HeldGrid>& grid = grids_[h];
    if (!grid) continue;
    std::vector<Variation> variations;
    for (const auto& [ahead, behind, distance] : along)
      variations.push_back(variation_of(ahead, behind, distance, h));
    const Member member = hadrons[h].first();
    evolved[h].emplace(std::make_shared<const DerivativeData>(
        grid->derivatives(card.theory(hadrons[h], member), member.input, variations)));
  }
  std::vector<std::array<Matrix, 2>> by_side(data_.sets.size());
  for (const Pool& pool : data_.pools) {
    const Derivatives& source = evolved[pool.side.hadron].value();
    const Predictor predictor = data_.predictor(pool, source.table(), card.dis);
    Matrix rows = along.empty() ? Matrix() : source.predictions(predictor);
    rows.insert(rows.begin(), predictor.values(source.table()));
    for (const Pool::Share& share : pool.shares) {
      for (const std::vector<double>& row : rows) by_side[share.set][share.side].push_back(share.of(row));
    }
  }
  std::vector<ByDataSet> all(1 + along.size(), ByDataSet(data_.sets.size()));
  for (std::size_t set = 0; set < data_.sets.size(); ++set) {
    auto& [rows, below] = by_side[set];
    if (rows.empty()) continue;
    if (!below.empty()) divide_with_slopes(rows, below);
    require_positive_cross_sections(data_.sets[set], rows.front());
    for (std::size_t k = 0; k < rows.size(); ++k) all[k][set] = std::move(rows[k]);
  }
  return all;
}

Residuals FitModel::residuals(const CardData& card, const ByDataSet& predictions, bool with_slopes) const {
  Residuals found =
      residuals_of(data_.sets, predictions, data_.options.chi2.value_or(Chi2Form::covariance),
                   std::span(prediction_slopes_).first(with_slopes ? varied_.size() : 0), noise_);
  for (std::size_t p = 0; p < card.parameters.size(); ++p) {
    const Parameter& parameter = card.parameters[p];
    if (!parameter.prior || !parameter.is_free()) continue;
    const double noise = noise_.empty() ? 0 : noise_[found.values.size()];
    found.values.push_back((card.numbers.values[p] - parameter.prior_mean) / *parameter.prior - noise);
    for (std::size_t k = 0; k < found.slopes.size(); ++k)
      found.slopes[k].push_back(varied_[k] == p ? 1 / *parameter.prior : 0);
  }
  return found;
}

Residuals FitModel::linearised(const std::vector<double>& values) {
  card_ = card_at(values);
  std::vector<Neighbours> tangents;
  std::vector<std::size_t> places_of_tangents;
  prediction_slopes_.assign(varied_.size(), {});
  parameter_slopes_.assign(varied_.size(), {});
  for (std::size_t k = 0; k < varied_.size(); ++k) {
    Neighbours near = neighbours(varied_[k], kStepForTangents);
    add_to(parameter_slopes_[k], 1 / near.distance, near.ahead.numbers.values);
    add_to(parameter_slopes_[k], -1 / near.distance, near.behind.numbers.values);
    if (has_tangent(near.ahead, near.behind)) {
      tangents.push_back(std::move(near));
      places_of_tangents.push_back(k);
      continue;
    }
    const Neighbours wider = neighbours(varied_[k], kStepForRuns);
    const ByDataSet ahead = predict(wider.ahead).front();
    const ByDataSet behind = predict(wider.behind).front();
    for (std::size_t set = 0; set < ahead.size(); ++set) {
      add_to(prediction_slopes_[k].emplace_back(), 1 / wider.distance, ahead[set]);
      add_to(prediction_slopes_[k].back(), -1 / wider.distance, behind[set]);
    }
  }
  std::vector<ByDataSet> found = predict(card_, tangents);
  for (std::size_t t = 0; t < tangents.size(); ++t)
    prediction_slopes_[places_of_tangents[t]] = std::move(found[t + 1]);
  return residuals(card_, found.front(), true);
}

Minimum FitModel::minimum(int most_steps,
                          const std::function<void(const std::vector<double>&, double)>& on_step) {
  constexpr int kMostGrids = 4;
  constexpr double kSameChi2 = 0.01;
  const auto residuals_at = [&](const CardData& card) {
    return residuals(card, predict(card).front(), false);
  };
  const auto trial = [&](const std::vector<double>& values) -> std::optional<Residuals> {
    try {
      return residuals_at(card_at(values));
    } catch (const Error& error) {
      rejection_ = error.what();
      return std::nullopt;
    }
  };
  LeastSquares problem{
      trial, [&](const std::vector<double>& values) { return linearised(values); }, {}, on_step};
  Minimum found;
  for (const std::size_t place : varied_) {
    found.values.push_back(card_.numbers.values[place]);
    problem.bounds.push_back(card_.parameters[place].bounds);
  }
  hold_grids();
  for (int grid = 1, steps = 0;; ++grid) {
    found = minimise(problem, found.values, most_steps - steps);
    found.steps = steps += found.steps;
    hold_grids();
    const double change = std::abs(chi2_of(residuals_at(card_)) - chi2_of(found.residuals));
    if (change < kSameChi2) return found;
    if (grid < kMostGrids) continue;
    found.has_converged = false;
    found.distance = std::max(found.distance, change);
    rejection_ = "chi-square changes with the grid; ask for more accuracy";
    return found;
  }
}

}  // namespace partonflow::detail::inline card
