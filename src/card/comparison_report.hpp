#pragma once

#include "partonflow/compare.hpp"

namespace partonflow::detail::inline card {

/// What a comparison has found, for each data set.
struct ComparisonParts {
  Chi2Form form = Chi2Form::covariance;
  std::vector<std::string> own_cuts = {};  ///< Empty where they are the common ones.
  bool has_band = false;
  bool has_errors = false;
  std::vector<DataSet> data = {};
  std::vector<std::vector<double>> predictions = {};
  std::vector<std::vector<double>> errors = {};
  std::vector<Uncertainty> bands = {};
};

/// Finds chi-square, and fills in the rows, the summary and the fits of a comparison that names its data
/// sets.
void report(const ComparisonParts& parts, Comparison& comparison);

std::string cuts_text(const Cuts& cuts);
/// Each once.
std::string observables_of(const DataSet& data);

}  // namespace partonflow::detail::inline card
