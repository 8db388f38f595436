#pragma once

#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "partonflow/card.hpp"
#include "partonflow/data.hpp"
#include "partonflow/lhapdf.hpp"

namespace partonflow {

/// A field overrides the card's `data` block if it is not at its default, or if `given` names it. It does not
/// override a file's own entry in that block.
struct CompareOptions {
  /// For files that do not say what they measure, or on what. A ratio's target is as in "Ca:D".
  std::optional<std::string> observable = {};
  std::optional<std::string> target = {};
  double x_min = 0;
  double x_max = 1;
  std::optional<double> q2_min = {};  ///< GeV^2. Default: the input's scale.
  double q2_max = std::numeric_limits<double>::infinity();
  double w2_min = 0;
  double normalisation_error = 0;  ///< Relative, for each data set on its own.
  bool errors = false;             ///< Adds the predictions' numerical errors.
  std::function<void()> checkpoint = {};
  /// As in DataOptions.
  bool isoscalar = false;
  std::vector<int> series = {};
  std::map<std::string, std::string> columns = {};
  std::optional<std::filesystem::path> covariance = {};
  std::optional<Chi2Form> chi2 = {};  ///< Default: the card's.
  /// Rescales a covariance matrix and additive sources from the data's values to the predictions.
  std::optional<bool> t0 = {};
  /// The names of the fields that count even at their default, such as "x_min". Any other name is an error.
  std::vector<std::string> given = {};
  std::optional<std::string> variant = {};  ///< As in DataOptions.
};

struct DataSetFit {
  std::string name;
  std::string observable;
  std::string target;  ///< With how the card's input was made into it.
  std::size_t points = 0;
  std::size_t points_cut = 0;
  double chi2 = 0;
  double normalisation = 1;  ///< The fitted factor on the predictions.
};

struct Comparison {
  /// x, Q2, data, uncertainty, prediction, pull; for a whole set also prediction_minus and prediction_plus.
  /// Where any error shifts them, shifted_prediction. The summary and the shifts are among its settings.
  Results points;
  std::vector<DataSetFit> data_sets;
  ChiSquare chi_square = {};

  std::string summary() const;
};

/// Reads the files of the card's `data` block and then these, and predicts them from the card.
Comparison compare(const Card& card, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options = {});
/// The same for a member as it stands, for a whole set with its uncertainty, and for a table.
Comparison compare(const PdfMember& member, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options = {}, const DisSettings& settings = {});
Comparison compare(const PdfSet& set, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options = {}, const DisSettings& settings = {});
Comparison compare(const Table& table, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options = {}, const DisSettings& settings = {});

}  // namespace partonflow
