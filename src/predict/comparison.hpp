#pragma once

#include "partonflow/compare.hpp"
#include "predict/data_prediction.hpp"
#include "predict/pipeline.hpp"

namespace partonflow::detail::inline predict {

/// A data file with the options that hold for it.
struct ComparedFile {
  std::filesystem::path path;
  CompareOptions options;
};

/// With their covariance matrices.
std::vector<std::filesystem::path> paths_of(std::span<const ComparedFile> files);
/// After their cuts. That in Q2 is by default the subject's starting scale.
std::vector<DataSet> read_compared(std::span<const ComparedFile> files, const Hadron& subject,
                                   const DisSettings& settings);
/// Throws InputError unless some point can be compared in this theory.
void require_comparable(std::span<const DataSet> data, const Theory& theory, const DisSettings& settings);

struct Compared {
  std::span<const DataSet> data;
  const DataPlan& plan;
  const Hadrons& hadrons;
  const DisSettings& settings;
  Chi2Form form;
};

/// Finds chi-square, and fills in the rows and the summary. The caller puts its own entries at their head.
Comparison comparison_of(const Compared& compared, const Predicted& predicted,
                         const std::optional<Uncertainty>& band, Quality quality);

/// The first hadron with an ensemble gives the band. Ratios are taken member by member, so that what their
/// two sides share cancels.
Comparison compare_hadrons(const Hadrons& hadrons, std::span<const DataSet> data, const DisSettings& settings,
                           const CompareOptions& options, std::optional<double> accuracy = {},
                           double confidence_level = kOneSigma);

}  // namespace partonflow::detail::inline predict
