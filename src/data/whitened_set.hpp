#pragma once

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "numerics/cholesky.hpp"
#include "partonflow/data.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {

/// The shifts of all data sets.
struct ShiftList {
  std::unordered_map<std::string, Index> places;
  std::vector<std::string> names;
  std::vector<int> users;

  Index place_of(const std::string& name, bool is_shared) {
    const Index place =
        is_shared ? places.try_emplace(name, std::ssize(names)).first->second : std::ssize(names);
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
  using Rows = std::vector<std::vector<double>>;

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
    rows_.assign((places_.size() + 1) * count_ + kChunk, 0.0);
    for (Index i = 0; i < count_; ++i) {
      // A value of zero has no relative error, so its errors stay as they are.
      ratios_.push_back(data.points[i].value == 0 ? 1 : theory[i] / data.points[i].value);
      weights_.push_back(weight_at(i));
      rows_[places_.size() * count_ + i] = weights_[i] * (theory[i] - data.points[i].value);
    }
    for (std::size_t k = 0; k < places_.size(); ++k) {
      for_each_lever(
          k, [&, row = rows_.data() + k * count_](Index i, double lever) { row[i] = weights_[i] * lever; });
    }
    if (!has_matrix()) return;
    matrix_ = Cholesky::of({data.covariance.data(), count_}, count_);
    if (!matrix_)
      throw InputError(data.name +
                       ": the covariance matrix is not positive definite; give it with more digits, and with "
                       "the statistical errors");
    for (std::size_t k = 0; k <= places_.size(); ++k) matrix_->whiten(rows_.data() + k * count_);
  }

  /// Moves each datum by this many of its uncorrelated errors.
  void add_noise(const double* noise) {
    noise_.assign(noise, noise + count_);
    for (Index i = 0; i < count_; ++i) rows_[places_.size() * count_ + i] -= noise[i];
  }

  /// Adds to the normal equations of the shifts; of their matrix, to the lower triangle.
  void add_to(std::vector<double>& matrix, std::vector<double>& right) const {
    const Index own = std::ssize(places_);
    constexpr Index kWidth = 3 * kChunk;
    Buffer columns(count_ * kWidth, 0.0);
    Buffer products((own + 1) * kWidth);
    // A few sources at a time, each with itself and all later ones.
    for (Index first = 0; first < own; first += kWidth) {
      const Index width = std::min(kWidth, own - first);
      for (Index i = 0; i < count_; ++i) {
        for (Index k = 0; k < width; ++k) columns[i * kWidth + k] = rows_[(first + k) * count_ + i];
      }
      multiply({.rows = own + 1 - first,
                .depth = count_,
                .chunks = chunks_for(width),
                .left = rows_.data() + first * count_,
                .left_row = count_,
                .right = columns.data(),
                .right_row = kWidth,
                .out = &products[first * kWidth],
                .out_row = kWidth});
      for (Index j = 0; j < width; ++j) right[places_[first + j]] += products[own * kWidth + j];
      for (Index k = first; k < own; ++k) {
        for (Index j = first; j < std::min(first + width, k + 1); ++j) {
          const auto [low, high] = std::minmax(places_[j], places_[k]);
          matrix[high * right.size() + low] +=
              (low == high && j != k ? 2 : 1) * products[k * kWidth + j - first];
        }
      }
    }
  }

  double logarithms() const { return logarithms_; }

  /// Turns a change of the predictions into that of the residuals at fixed shifts, with the other sign.
  /// Returns the change of the logarithms.
  double weigh(const ChiSquare::OfDataSet& found, const std::vector<double>& best, double* change) {
    if (gains_.empty()) find_gains(found, best);
    const double of_logarithms = std::transform_reduce(log_slopes_.begin(), log_slopes_.end(), change, 0.0);
    for (Index i = 0; i < count_; ++i) change[i] *= gains_[i];
    if (matrix_) matrix_->whiten(change);
    return of_logarithms;
  }

  /// Adds each shift's product with each of some changes of the residuals, whose points start at `first`.
  void add_products(const Rows& changes, Index first, Rows& sums) const {
    if (places_.empty() || count_ == 0) return;
    const Index width = padded(std::ssize(changes));
    Buffer columns(count_ * width, 0.0);
    for (Index c = 0; c < std::ssize(changes); ++c) {
      for (Index i = 0; i < count_; ++i) columns[i * width + c] = changes[c][first + i];
    }
    Buffer products(places_.size() * width);
    multiply({.rows = std::ssize(places_),
              .depth = count_,
              .chunks = chunks_for(width),
              .left = rows_.data(),
              .left_row = count_,
              .right = columns.data(),
              .right_row = width,
              .out = products.data(),
              .out_row = width});
    for (Index c = 0; c < std::ssize(changes); ++c) {
      for (Index k = 0; k < std::ssize(places_); ++k) sums[c][places_[k]] += products[k * width + c];
    }
  }

  /// Takes off what the changes of the shifts make up for.
  void take_off(const Rows& of_shifts, Index first, Rows& changes) const {
    if (places_.empty() || count_ == 0) return;
    std::vector<double> own;
    for (const std::vector<double>& of_change : of_shifts) {
      for (const Index place : places_) own.push_back(of_change[place]);
    }
    const Index width = padded(count_);
    Buffer products(changes.size() * width);
    multiply({.rows = std::ssize(changes),
              .depth = std::ssize(places_),
              .chunks = chunks_for(count_),
              .left = own.data(),
              .left_row = std::ssize(places_),
              .right = rows_.data(),
              .right_row = count_,
              .out = products.data(),
              .out_row = width});
    for (Index c = 0; c < std::ssize(changes); ++c) {
      for (Index i = 0; i < count_; ++i) changes[c][first + i] -= products[c * width + i];
    }
  }

  Index size() const { return count_; }

  ChiSquare::OfDataSet result(const std::vector<double>& best, const ShiftList& shifts) const {
    ChiSquare::OfDataSet result{.chi2 = logarithms_, .shifted = theory_};
    std::vector<double> own;
    for (const Index place : places_) {
      own.push_back(best[place]);
      if (shifts.users[place] == 1) result.chi2 += best[place] * best[place];
    }
    if (data_.normalisation_error > 0) result.normalisation = 1 - own.back() * data_.normalisation_error;
    own.push_back(-1);
    result.residuals.resize(padded(count_));
    if (count_ > 0) {
      multiply({.depth = std::ssize(own),
                .chunks = chunks_for(count_),
                .left = own.data(),
                .right = rows_.data(),
                .right_row = count_,
                .out = result.residuals.data()});
    }
    result.residuals.resize(count_);
    for (std::size_t k = 0; has_matrix() && k < places_.size(); ++k)
      for_each_lever(k, [&](Index i, double lever) { result.shifted[i] -= own[k] * lever; });
    for (Index i = 0; !has_matrix() && !places_.empty() && i < count_; ++i)
      result.shifted[i] = data_.points[i].value - result.residuals[i] / weights_[i];
    for (const double residual : result.residuals) result.chi2 += residual * residual;
    return result;
  }

 private:
  bool has_matrix() const { return !data_.covariance.empty() && form_ != Chi2Form::uncorrelated; }

  /// How far one unit of shift k moves each prediction.
  template <class Act>
  void for_each_lever(std::size_t k, const Act& act) const {
    const Index count = count_;
    if (k == sources_.size()) {
      for (Index i = 0; i < count; ++i) act(i, data_.normalisation_error * theory_[i]);
    } else if (sources_[k].is_multiplicative) {
      for (Index i = 0; i < count; ++i) act(i, sources_[k].shifts[i] * ratios_[i]);
    } else {
      for (Index i = 0; i < count; ++i) act(i, sources_[k].shifts[i]);
    }
  }

  void find_gains(const ChiSquare::OfDataSet& found, const std::vector<double>& best) {
    std::vector<double> scaled(count_);  // The shifts that go with the prediction, over it.
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      const double shift = sources_[k].is_multiplicative ? best[places_[k]] : 0;
      for (Index i = 0; i < count_; ++i) scaled[i] += shift * sources_[k].shifts[i];
    }
    for (Index i = 0; i < count_; ++i) {
      const Measurement& m = data_.points[i];
      const double over_value = m.value == 0 ? 0 : 1 / m.value;
      const bool is_scaled = form_ == Chi2Form::hera && data_.covariance.empty();
      log_slopes_.push_back(
          is_scaled ? (m.statistical * m.statistical + 2 * m.systematic * m.systematic * ratios_[i]) *
                          over_value * weights_[i] * weights_[i]
                    : 0);
      const double pull = found.residuals[i] - (noise_.empty() ? 0 : noise_[i]);
      gains_.push_back(weights_[i] * (found.normalisation - scaled[i] * over_value) +
                       pull * log_slopes_[i] / 2);
    }
  }

  double variance_at(Index i) {
    const Measurement& m = data_.points[i];
    if (form_ == Chi2Form::uncorrelated) return std::pow(data_.uncertainty(i), 2);
    if (!data_.covariance.empty()) return 1;
    const auto scaled = [&](double ratio) {
      return m.statistical * m.statistical * ratio + std::pow(m.systematic * ratio, 2) + m.fixed * m.fixed;
    };
    if (form_ != Chi2Form::hera || scaled(1) == 0) return scaled(1);
    if (!(ratios_[i] > 0)) {
      throw error_at(data_.file.string(), m.line,
                     fmt::format("the prediction is {:.4g} and the value {:.4g}, but 'chi2: hera' needs "
                                 "equal signs; cut the point, or use 'covariance'",
                                 theory_[i], m.value));
    }
    logarithms_ += std::log(scaled(ratios_[i]) / scaled(1));
    return scaled(ratios_[i]);
  }

  double weight_at(Index i) {
    const Measurement& m = data_.points[i];
    if (!std::isfinite(theory_[i]))
      throw error_at(data_.file.string(), m.line,
                     fmt::format("the prediction is {}; cut this point", theory_[i]));
    const double variance = variance_at(i);
    if (!(variance > 0))
      throw error_at(data_.file.string(), m.line,
                     "the uncorrelated error is 0, and it must be positive; give it, or cut this point");
    return 1 / std::sqrt(variance);
  }

  const DataSet& data_;
  const std::vector<double>& theory_;
  Chi2Form form_;
  Index count_;
  std::span<const ErrorSource> sources_;
  std::vector<Index> places_;    ///< In the list of shifts: of each source, and then of the normalisation.
  std::vector<double> ratios_;   ///< Of the predictions to the values.
  std::vector<double> weights_;  ///< The inverse uncorrelated errors.
  Buffer rows_;  ///< [each shift, and then the prediction less the value][point], and a chunk to spare
  double logarithms_ = 0;
  std::optional<Cholesky> matrix_;
  std::vector<double> noise_;
  std::vector<double> gains_;       ///< Of the residuals with the predictions.
  std::vector<double> log_slopes_;  ///< Of the logarithms.
};

}  // namespace partonflow::detail::inline data
