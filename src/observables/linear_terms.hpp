#pragma once

#include <vector>

#include "partonflow/dis.hpp"

namespace partonflow::detail::inline observables {

/// Observables in terms of points that are linear in the distributions. Most are their own term; R is the
/// ratio of two. The functions take a number for each term, and return one for each observable.
class LinearTerms {
 public:
  /// Throws InputError for a spin asymmetry, which one table cannot give.
  LinearTerms(std::vector<DisPoint> observables, const Theory& theory, const DisSettings& settings);

  /// A term in the place of each observable, and then the denominators.
  const std::vector<DisPoint>& points() const { return points_; }
  bool has_ratios() const { return !ratios_.empty(); }

  std::vector<double> values(std::vector<double> terms) const;
  /// These two read `terms`, the values, only if there are ratios.
  std::vector<double> errors(std::vector<double> errors, const std::vector<double>& terms) const;
  std::vector<double> slopes(std::vector<double> slopes, const std::vector<double>& terms) const;

 private:
  struct Ratio {
    std::size_t above;
    std::size_t below;
    double factor;
  };

  std::vector<DisPoint> points_;
  std::size_t observables_;
  std::vector<Ratio> ratios_;
};

}  // namespace partonflow::detail::inline observables
