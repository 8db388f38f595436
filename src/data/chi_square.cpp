// Chi-square with a shift for each correlated source, as in H1 and ZEUS, arXiv:1506.06042.
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "numerics/cholesky.hpp"
#include "partonflow/data.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace detail {
namespace {

constexpr Index kMostShifts = 4000;

/// The shifts of all data sets.
struct ShiftList {
  std::map<std::string, Index> places;
  std::vector<std::string> names;
  std::vector<int> users;

  Index place_of(const std::string& name, bool is_shared) {
    const Index place = is_shared ? places.emplace(name, std::ssize(names)).first->second : std::ssize(names);
    if (place == std::ssize(names)) {
      names.push_back(name);
      users.push_back(0);
    }
    ++users[place];
    return place;
  }
};

/// One data set's part, in units of its uncorrelated errors.
class WhitenedSet {
 public:
  WhitenedSet(const DataSet& data, const std::vector<double>& theory, Chi2Form form, ShiftList& shifts)
      : data_(data), theory_(theory), form_(form), count_(std::ssize(data.points)) {
    const auto has_size = [&](const ErrorSource& source) { return std::ssize(source.shifts) == count_; };
    if (std::ssize(theory) != count_ || !std::ranges::all_of(data.sources, has_size) ||
        (!data.covariance.empty() && std::ssize(data.covariance) != count_ * count_))
      throw InputError(
          fmt::format("{}: there are {} points, and {} predictions; they and all errors must match",
                      data.name, count_, theory.size()));
    if (form != Chi2Form::uncorrelated) sources_ = data.sources;
    for (const ErrorSource& source : sources_) places_.push_back(shifts.place_of(source.name, true));
    if (data.normalisation_error > 0)
      places_.push_back(shifts.place_of("normalisation of " + data.name, false));
    width_ = padded(std::ssize(places_) + 1);
    rows_.assign(count_ * width_, 0.0);
    for (Index i = 0; i < count_; ++i) fill_row(i);
    if (data.covariance.empty() || form == Chi2Form::uncorrelated) return;
    const std::optional<Cholesky> factor = Cholesky::of({data.covariance.data(), count_}, count_);
    if (!factor)
      throw InputError(data.name +
                       ": the covariance matrix is not positive definite; give it with more digits, and with "
                       "the statistical errors");
    for (Index k = 0; k <= std::ssize(places_) && count_ > 0; ++k) factor->whiten(&rows_[k], width_);
  }

  /// Adds to the normal equations of the shifts.
  void add_to(std::vector<double>& matrix, std::vector<double>& right) const {
    const Index own = std::ssize(places_);
    Buffer by_source(own * count_);
    for (Index i = 0; i < count_; ++i) {
      for (Index k = 0; k < own; ++k) by_source[k * count_ + i] = rows_[i * width_ + k];
    }
    Buffer products(own * width_);
    multiply({.rows = own,
              .depth = count_,
              .chunks = width_ / kChunk,
              .left = by_source.data(),
              .left_row = count_,
              .right = rows_.data(),
              .right_row = width_,
              .out = products.data(),
              .out_row = width_});
    for (Index j = 0; j < own; ++j) {
      right[places_[j]] += products[j * width_ + own];
      for (Index k = 0; k < own; ++k)
        matrix[places_[j] * right.size() + places_[k]] += products[j * width_ + k];
    }
  }

  ChiSquare::OfDataSet result(const std::vector<double>& best, const ShiftList& shifts) const {
    ChiSquare::OfDataSet result{.chi2 = logarithms_, .shifted = theory_};
    std::vector<double> own;
    for (const Index place : places_) {
      own.push_back(best[place]);
      if (shifts.users[place] == 1) result.chi2 += best[place] * best[place];
    }
    if (data_.normalisation_error > 0) result.normalisation = 1 - own.back() * data_.normalisation_error;
    for (Index i = 0; i < count_; ++i) {
      const double* row = &rows_[i * width_];
      result.residuals.push_back(std::transform_reduce(own.begin(), own.end(), row, -row[own.size()]));
      result.chi2 += result.residuals.back() * result.residuals.back();
      const double ratio = ratio_at(i);
      for (std::size_t k = 0; k < own.size(); ++k) result.shifted[i] -= own[k] * lever(i, k, ratio);
    }
    return result;
  }

 private:
  /// A value of zero has no relative error, so its errors stay as they are.
  double ratio_at(Index i) const {
    return data_.points[i].value == 0 ? 1 : theory_[i] / data_.points[i].value;
  }

  double lever(Index i, std::size_t k, double ratio) const {
    if (k == sources_.size()) return data_.normalisation_error * theory_[i];
    return sources_[k].shifts[i] * (sources_[k].is_multiplicative ? ratio : 1);
  }

  double variance_at(Index i) {
    const Measurement& m = data_.points[i];
    if (form_ == Chi2Form::uncorrelated) return std::pow(data_.uncertainty(i), 2);
    if (!data_.covariance.empty()) return 1;
    const auto scaled = [&](double ratio) {
      return m.statistical * m.statistical * ratio + std::pow(m.systematic * ratio, 2) + m.fixed * m.fixed;
    };
    if (form_ != Chi2Form::hera || scaled(1) == 0) return scaled(1);
    if (!(ratio_at(i) > 0)) {
      throw error_at(data_.file.string(), m.line,
                     fmt::format("the prediction is {:.4g} and the value {:.4g}, but 'chi2: hera' needs "
                                 "equal signs; cut the point, or use 'covariance'",
                                 theory_[i], m.value));
    }
    logarithms_ += std::log(scaled(ratio_at(i)) / scaled(1));
    return scaled(ratio_at(i));
  }

  /// The levers of the sources, and then the prediction less the value.
  void fill_row(Index i) {
    const Measurement& m = data_.points[i];
    if (!std::isfinite(theory_[i]))
      throw error_at(data_.file.string(), m.line,
                     fmt::format("the prediction is {}; cut this point", theory_[i]));
    const double variance = variance_at(i);
    if (!(variance > 0))
      throw error_at(data_.file.string(), m.line,
                     "the uncorrelated error is 0, and it must be positive; give it, or cut this point");
    const double weight = 1 / std::sqrt(variance);
    const double ratio = ratio_at(i);
    for (std::size_t k = 0; k < places_.size(); ++k) rows_[i * width_ + k] = weight * lever(i, k, ratio);
    rows_[i * width_ + places_.size()] = weight * (theory_[i] - m.value);
  }

  const DataSet& data_;
  const std::vector<double>& theory_;
  Chi2Form form_;
  Index count_;
  std::span<const ErrorSource> sources_;
  std::vector<Index> places_;  ///< In the list of shifts: of each source, and then of the normalisation.
  Index width_ = 0;
  Buffer rows_;
  double logarithms_ = 0;
};

}  // namespace
}  // namespace detail

Chi2Form parse_chi2_form(std::string_view name) {
  const std::vector<std::string> names = {"covariance", "hera", "uncorrelated"};
  const auto found = std::ranges::find(names, detail::lower(name));
  if (found == names.end())
    throw InputError(
        fmt::format("{} is no form of chi-square; {}", detail::shown(name), detail::suggestion(name, names)));
  return static_cast<Chi2Form>(found - names.begin());
}

ChiSquare chi_square(std::span<const DataSet> data, std::span<const std::vector<double>> predictions,
                     Chi2Form form) {
  using namespace detail;
  if (data.size() != predictions.size())
    throw InputError(fmt::format("there are {} data sets and {} lists of predictions; give one for each",
                                 data.size(), predictions.size()));
  ShiftList shifts;
  std::vector<WhitenedSet> sets;
  for (std::size_t i = 0; i < data.size(); ++i) sets.emplace_back(data[i], predictions[i], form, shifts);
  const Index count = std::ssize(shifts.names);
  if (count > kMostShifts)
    throw InputError(
        fmt::format("there are {} correlated sources, and the limit is {}; compare fewer files at once",
                    count, kMostShifts));
  std::vector<double> matrix(count * count);
  std::vector<double> best(count);
  for (Index k = 0; k < count; ++k) matrix[k * (count + 1)] = 1;
  for (const WhitenedSet& set : sets) set.add_to(matrix, best);
  const std::optional<Cholesky> normal = Cholesky::of({matrix.data(), count}, count);
  if (!normal)
    throw InputError(
        "the correlated errors are too large beside the uncorrelated ones to find their shifts; check their "
        "units");
  normal->solve(best.data());
  ChiSquare result;
  for (Index k = 0; k < count; ++k) {
    result.shifts.push_back({shifts.names[k], best[k]});
    if (shifts.users[k] > 1) result.shared += best[k] * best[k];
  }
  result.total = result.shared;
  for (const WhitenedSet& set : sets) {
    const ChiSquare::OfDataSet& own = result.data_sets.emplace_back(set.result(best, shifts));
    result.total += own.chi2;
    result.points += own.residuals.size();
  }
  return result;
}

}  // namespace partonflow
