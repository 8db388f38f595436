#include "observables/linear_terms.hpp"

#include <fmt/core.h>

#include <cmath>

#include "observables/observable.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline observables {

LinearTerms::LinearTerms(std::vector<DisPoint> observables, const Theory& theory, const DisSettings& settings)
    : points_(std::move(observables)), observables_(points_.size()) {
  for (std::size_t i = 0; i < observables_; ++i) {
    const std::optional<Quotient> quotient = quotient_of(points_[i].observable);
    if (!quotient) continue;
    if (observable_named(points_[i].observable, theory, settings).is_spin_asymmetry()) {
      throw InputError(
          fmt::format("{} needs a polarised and an unpolarised table, and this takes one; divide {} of the "
                      "first by {} of "
                      "the second, or use a card with an unpolarised 'denominator'",
                      points_[i].observable, quotient->above, quotient->below));
    }
    ratios_.push_back({i, points_.size(), quotient->factor});
    points_[i].observable = quotient->above;
    points_.push_back(points_[i]);
    points_.back().observable = quotient->below;
  }
}

std::vector<double> LinearTerms::values(std::vector<double> terms) const {
  for (const auto& [above, below, factor] : ratios_) terms[above] *= factor / terms[below];
  terms.resize(observables_);
  return terms;
}

std::vector<double> LinearTerms::errors(std::vector<double> errors, const std::vector<double>& terms) const {
  for (const auto& [above, below, factor] : ratios_) {
    errors[above] = factor * (errors[above] + std::abs(terms[above] / terms[below]) * errors[below]) /
                    std::abs(terms[below]);
  }
  errors.resize(observables_);
  return errors;
}

std::vector<double> LinearTerms::slopes(std::vector<double> slopes, const std::vector<double>& terms) const {
  for (const auto& [above, below, factor] : ratios_)
    slopes[above] = factor * (slopes[above] - terms[above] / terms[below] * slopes[below]) / terms[below];
  slopes.resize(observables_);
  return slopes;
}

}  // namespace partonflow::detail::inline observables
