#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "partonflow/compare.hpp"
#include "partonflow/ensemble.hpp"
#include "partonflow/fit_problem.hpp"

// Fits of parameters to data: docs/fits.md.
namespace partonflow {

struct FitProgress {
  int steps = 0;
  double chi2 = 0;
  std::vector<std::pair<std::string, double>> parameters;  ///< The free ones, at the best point so far.
};

struct FitOptions {
  int max_steps = 200;
  /// If set, the members are Hessian eigenvector sets, at which chi-square rises by the square of this.
  std::optional<double> hessian_tolerance = {};
  /// Or they are this many fits to data that are moved by their errors. Replica k depends on k and the seed
  /// alone.
  int replicas = 0;
  std::uint64_t seed = 1;
  int first_replica = 0;
  int threads = 0;  ///< For the errors, the members and other starts. 0: one for each core.
  /// A parameter to hold at each of these values, while the others are fitted.
  std::string profile = {};
  std::vector<double> profile_values = {};
  bool errors = false;  ///< As in CompareOptions.
  /// Called at each step of the main fit.
  std::function<void(const FitProgress&)> progress = {};
  /// Called after each member, each further start, and each fit of a profile.
  std::function<void(std::size_t done, std::size_t total)> member_progress = {};
  std::function<void()> checkpoint = {};  ///< As in Options.
  /// How many other starting points to try. They depend on the seed alone, and the lowest minimum counts.
  int starts = 0;
  bool asymmetric_errors = false;  ///< Finds FitResult::intervals.
  /// What a written set says that the Hessian tolerance stands for, in per cent.
  double confidence_level = kOneSigma;
};

struct FittedParameter {
  std::string name;
  double value = 0;
  double error = 0;  ///< For a rise of 1 in chi-square. Infinite along a flat direction.
  bool is_free = true;
  bool has_sum_rule = false;
};

/// How far a parameter may move down and up before its profile has risen by 1. Where it does not rise that
/// far, this is the distance to the bound, or infinite.
struct ProfileInterval {
  std::string name;
  double minus = 0;
  double plus = 0;
};

struct LocalMinimum {
  double chi2 = 0;
  std::vector<double> parameters;  ///< All of them.
  int starts = 0;                  ///< How many led here.
};

struct ProfilePoint {
  double value = 0;
  double chi2 = 0;  ///< With the priors.
  bool has_converged = false;
  std::vector<double> parameters = {};  ///< All of them. Empty, and chi2 NaN, where the fit could not start.
};

struct FitResult {
  Card card;  ///< It starts from the minimum. The fit of a FitProblem leaves it empty.
  std::vector<FittedParameter> parameters = {};
  std::vector<double> covariance = {};  ///< Of all the parameters, row by row.
  double chi2 = 0;                      ///< With the priors and your own residuals.
  double prior_chi2 = 0;
  int steps = 0;
  bool has_converged = false;
  Comparison comparison = {};  ///< At the minimum, with the predictions' errors as a band.
  /// The values of all the parameters for each member, of which the first is the minimum.
  std::vector<std::vector<double>> members = {};
  std::string error_type = {};  ///< "hessian", "replicas", or empty if that is the only member.
  std::string profiled = {};
  std::vector<ProfilePoint> profile = {};
  std::vector<std::string> warnings = {};
  std::vector<Notice> notices = {};
  std::shared_ptr<const FitProblem> problem = {};  ///< What was fitted, if that was no card.
  double residual_chi2 = 0;                        ///< Of your own residuals.
  std::optional<double> hessian_tolerance = {};
  double confidence_level = kOneSigma;
  std::vector<double> member_rises = {};        ///< Of chi-square, for each Hessian member and the minimum.
  std::vector<ProfileInterval> intervals = {};  ///< Of the free parameters, if they were asked for.
  std::vector<LocalMinimum> minima = {};        ///< With other starts: all that were found, the lowest first.
  std::vector<std::vector<double>> member_predictions = {};  ///< For each member, those of all data points.

  std::string summary() const;
  /// The comparison's points, with the fit among its settings and in its JSON.
  Results results() const;
  /// Evolves one input of one member. A card's inputs are its own, the denominator or else the nucleon beside
  /// a nucleus, and then the `nuclei`.
  Table table(std::size_t member = 0, Options options = {}, std::size_t input = 0) const;
  /// The rule that combines values of the members. Throws InputError if there are too few.
  Ensemble ensemble() const;
  /// Appends replicas that were fitted elsewhere, from FitOptions::first_replica on, and renews the band of
  /// the predictions.
  void add_replicas(const std::vector<std::vector<double>>& replicas,
                    const std::vector<std::vector<double>>& predictions);
  /// Evolves the members, and writes them as an LHAPDF set. Each further input that the fit has changed gets
  /// a set beside it, such as NAME_A40. Returns warnings.
  std::vector<std::string> write_set(const std::filesystem::path& directory, const std::string& name,
                                     const RunOptions& options = {}) const;
};

/// Throws if the card cannot be compared with its data at its starting values.
FitResult fit(const Card& card, const FitOptions& options = {});
/// Throws InputError if the problem cannot be evaluated at its starting values.
FitResult fit(const FitProblem& problem, const FitOptions& options = {});

/// The files that a fit of a card is to write. Those that are empty are not wanted.
struct FitOutputs {
  std::filesystem::path results = {};
  std::filesystem::path card = {};
  std::filesystem::path set = {};  ///< FOLDER/NAME
};

/// Throws now what writing them would throw after the fit, and writes nothing.
void check_outputs(const Card& card, const FitOptions& options, const FitOutputs& outputs);

}  // namespace partonflow
