#pragma once

#include "partonflow/data.hpp"

namespace partonflow::detail::inline data {

/// A number for each data set and point.
using ByDataSet = std::vector<std::vector<double>>;

/// Chi-square as the sum of squares, less `offset`: one for each point, one for each shift, and one for the
/// logarithms of the form `hera`.
struct Residuals {
  std::vector<double> values;
  double offset = 0;
  /// [change][residual], with the shifts following. They give the exact slope of chi-square.
  std::vector<std::vector<double>> slopes = {};
};

/// `changes` are those of the predictions. `noise` is empty, or moves each point and then each source by
/// that many of its errors.
Residuals residuals_of(std::span<const DataSet> data, const ByDataSet& predictions, Chi2Form form,
                       std::span<const ByDataSet> changes = {}, std::span<const double> noise = {});

/// True if it has errors that do not follow the predictions, and that may have been made from its values.
bool may_be_biased(const DataSet& data);
/// With its covariance matrix and its additive sources rescaled from the values to these predictions: the t0
/// method of Ball et al., arXiv:0912.2276.
DataSet rescaled_to(DataSet data, const std::vector<double>& predictions);

}  // namespace partonflow::detail::inline data
