#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "partonflow/lhapdf.hpp"

namespace partonflow {

/// The members of a set or of a fit, and the rule that combines them into an uncertainty (arXiv:1106.5788,
/// section 2). Member 0 is the central one. Confidence levels are in per cent, from 1 to below 100.
class Ensemble {
 public:
  /// `error_type` is as in SetInfo, and `size` counts member 0. `confidence_level` is the one that the
  /// members stand for; replicas always stand for one sigma. Throws InputError if these make no ensemble.
  Ensemble(std::string_view error_type, int size, double confidence_level = kOneSigma);
  /// Follows the set's keys ErrorType, NumMembers and ErrorConfLevel. Its errors name their place.
  explicit Ensemble(const PdfSet& set);

  int size() const { return size_; }
  const std::string& error_type() const { return error_type_; }  ///< In lower case.
  double confidence_level() const { return confidence_level_; }
  /// What is doubtful about the set's keys. Each result of `combine` repeats these.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Combines values[member][i]. Throws InputError unless each member has equally many values.
  Uncertainty combine(std::span<const std::vector<double>> values, double confidence_level = kOneSigma) const;
  /// The errors that `combine` adds in quadrature, at the members' own level: first that of the replicas or
  /// eigenvectors, and then one for each addition such as "+as".
  std::vector<Uncertainty> parts(std::span<const std::vector<double>> values) const;
  /// Takes one number for each member, and gives one for each replica or eigenvector. The length of the
  /// result is the symmetric error at the members' own level, and the cosine between two results is a
  /// correlation.
  std::vector<double> deviations(std::span<const double> values) const;

  /// How many standard deviations hold this many per cent. Throws InputError unless that lies between 0 and
  /// 100.
  static double sigmas(double confidence_level);

 private:
  std::string error_type_;
  int size_;
  double confidence_level_;
  std::vector<std::string> warnings_;
};

}  // namespace partonflow
