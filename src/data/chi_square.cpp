// Chi-square with a shift for each correlated source, as in H1 and ZEUS, arXiv:1506.06042.
#include "data/repeats.hpp"
#include "data/residuals.hpp"
#include "data/whitened_set.hpp"
#include "settings/fields_enums.hpp"

namespace partonflow {
namespace detail::inline data {
namespace {

constexpr Index kMostShifts = 4000;

/// All data sets, with their best shifts.
struct Shifted {
  Shifted(std::span<const DataSet> data, std::span<const std::vector<double>> predictions, Chi2Form form,
          std::span<const double> noise = {}) {
    if (data.size() != predictions.size())
      throw InputError(fmt::format("there are {} data sets and {} lists of predictions; give one for each",
                                   data.size(), predictions.size()));
    for (std::size_t i = 0; i < data.size(); ++i) {
      sets.emplace_back(data[i], predictions[i], form, shifts);
      if (noise.empty()) continue;
      sets.back().add_noise(noise.data());
      noise = noise.subspan(data[i].points.size());
    }
    const Index count = std::ssize(shifts.names);
    if (count > kMostShifts)
      throw InputError(
          fmt::format("there are {} correlated sources, and the limit is {}; compare fewer files at once",
                      count, kMostShifts));
    std::vector<double> matrix(count * count);
    for (Index k = 0; k < count; ++k) {
      matrix[k * (count + 1)] = 1;
      centres.push_back(noise.empty() ? 0 : noise[k]);
    }
    best = centres;
    for (const WhitenedSet& set : sets) set.add_to(matrix, best);
    normal = Cholesky::of({matrix.data(), count}, count);
    if (!normal)
      throw InputError(
          "the correlated errors are too large beside the uncorrelated ones to find their shifts; check "
          "their units");
    solve(best);
  }

  void solve(std::vector<double>& right) const {
    if (normal) normal->solve(right.data());
  }

  ShiftList shifts;
  std::vector<WhitenedSet> sets;
  std::vector<double> centres;  ///< Where the shifts have no penalty.
  std::vector<double> best;
  std::optional<Cholesky> normal;
};

}  // namespace

bool may_be_biased(const DataSet& data) {
  return !data.covariance.empty() || std::ranges::any_of(data.sources, [](const ErrorSource& source) {
    // One shift for all points was not made from their values.
    return !source.is_multiplicative &&
           std::ranges::adjacent_find(source.shifts, std::not_equal_to{}) != source.shifts.end();
  });
}

DataSet rescaled_to(DataSet data, const std::vector<double>& predictions) {
  const std::size_t count = data.points.size();
  std::vector<double> ratios;
  for (std::size_t i = 0; i < count; ++i)
    ratios.push_back(data.points[i].value == 0 ? 1 : predictions.at(i) / data.points[i].value);
  for (std::size_t k = 0; k < data.covariance.size() && count > 0; ++k)
    data.covariance[k] *= ratios.at(k / count) * ratios[k % count];
  for (ErrorSource& source : data.sources) {
    for (std::size_t i = 0; i < count && !source.is_multiplicative; ++i) source.shifts.at(i) *= ratios[i];
  }
  data.t0 = false;
  return data;
}

Residuals residuals_of(std::span<const DataSet> data, const ByDataSet& predictions, Chi2Form form,
                       std::span<const ByDataSet> changes, std::span<const double> noise) {
  // The logarithms can be negative. This keeps their sum positive, and its square root nearly straight.
  constexpr double kOffsetPerPoint = 20;
  Shifted all(data, predictions, form, noise);
  Residuals result;
  std::vector<ChiSquare::OfDataSet> found;
  double logarithms = 0;
  for (const WhitenedSet& set : all.sets) {
    found.push_back(set.result(all.best, all.shifts));
    for (const double residual : found.back().residuals) result.values.push_back(-residual);
    logarithms += set.logarithms();
  }
  result.offset = form == Chi2Form::hera ? kOffsetPerPoint * static_cast<double>(result.values.size()) : 0;
  std::ranges::transform(all.best, all.centres, std::back_inserter(result.values), std::minus{});
  result.values.push_back(std::sqrt(result.offset + logarithms));
  if (changes.empty()) return result;
  std::vector<double> of_logarithms(changes.size());
  WhitenedSet::Rows of_shifts(changes.size(), std::vector<double>(all.best.size()));
  result.slopes.resize(changes.size());
  for (std::size_t s = 0; s < all.sets.size(); ++s) {
    const Index first = std::ssize(result.slopes.front());
    for (std::size_t c = 0; c < changes.size(); ++c) {
      result.slopes[c].insert(result.slopes[c].end(), changes[c][s].begin(), changes[c][s].end());
      of_logarithms[c] += all.sets[s].weigh(found[s], all.best, result.slopes[c].data() + first);
    }
    all.sets[s].add_products(result.slopes, first, of_shifts);
  }
  for (std::vector<double>& of_change : of_shifts) all.solve(of_change);
  for (Index first = 0; const WhitenedSet& set : all.sets) {
    set.take_off(of_shifts, first, result.slopes);
    first += set.size();
  }
  for (std::size_t c = 0; c < changes.size(); ++c) {
    result.slopes[c].insert(result.slopes[c].end(), of_shifts[c].begin(), of_shifts[c].end());
    result.slopes[c].push_back(of_logarithms[c] == 0 ? 0 : of_logarithms[c] / (2 * result.values.back()));
  }
  return result;
}

}  // namespace detail::inline data

Chi2Form parse_chi2_form(std::string_view name) {
  const std::vector<std::string> names = detail::enum_names<Chi2Form>();
  const auto found = std::ranges::find(names, detail::lower(name));
  if (found == names.end())
    throw InputError(
        fmt::format("{} is no form of chi-square; {}", detail::shown(name), detail::suggestion(name, names)));
  return static_cast<Chi2Form>(found - names.begin());
}

ChiSquare chi_square(std::span<const DataSet> data, std::span<const std::vector<double>> predictions,
                     Chi2Form form) {
  std::vector<DataSet> rescaled;
  for (std::size_t k = 0; k < data.size() && k < predictions.size(); ++k) {
    if (data[k].t0 != true || predictions[k].size() != data[k].points.size()) continue;
    if (rescaled.empty()) rescaled.assign(data.begin(), data.end());
    rescaled[k] = detail::rescaled_to(data[k], predictions[k]);
  }
  const detail::Shifted all(rescaled.empty() ? data : rescaled, predictions, form);
  ChiSquare result;
  result.notices = detail::repeats_in(data).all();
  for (std::size_t k = 0; k < all.best.size(); ++k) {
    result.shifts.push_back({all.shifts.names[k], all.best[k]});
    if (all.shifts.users[k] > 1) result.shared += all.best[k] * all.best[k];
  }
  result.total = result.shared;
  for (const detail::WhitenedSet& set : all.sets) {
    const ChiSquare::OfDataSet& own = result.data_sets.emplace_back(set.result(all.best, all.shifts));
    result.total += own.chi2;
    result.points += own.residuals.size();
  }
  return result;
}

}  // namespace partonflow
