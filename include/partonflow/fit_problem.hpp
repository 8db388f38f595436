#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "partonflow/data.hpp"

// What a fit minimises, with no card: docs/fits.md.
namespace partonflow {

/// An integral of one input that a parameter is solved for.
struct SumRule {
  enum class Integral { momentum, u_valence, d_valence, s_valence };

  Integral integral = Integral::momentum;
  double equals = 1;
  std::size_t input = 0;    ///< Its place in FitModel::inputs.
  bool of_nucleon = false;  ///< It is for that input's Input::nucleon.
};

struct FitParameter {
  std::string name;
  double value = 1;  ///< The fit starts here.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  bool is_fixed = false;
  /// The width and the centre of a Gaussian term in chi-square. The centre is `value` by default.
  std::optional<double> prior = {};
  std::optional<double> prior_mean = {};
  std::optional<SumRule> sum_rule = {};

  bool is_free() const { return !is_fixed && !sum_rule; }
};

/// The physics at some values of the parameters.
struct FitModel {
  /// A target takes the input with its Z and A, or else a proton by isospin. Where two would do, a ratio's
  /// denominator takes the second.
  std::vector<Input> inputs;
  Theory theory = {};
  DisSettings settings = {};
  std::vector<Theory> theories = {};  ///< One for each input, if they do not all evolve in `theory`.
};

/// Your own terms of chi-square, which is the sum of the squares of the residuals.
struct ResidualBlock {
  /// It gets the values of all parameters and, if there are `points`, the table of each input.
  using Function = std::function<std::vector<double>(std::span<const double>, std::span<const Table>)>;

  std::string name;
  Function residuals;
  /// Gives d residual / d parameter as [residual][parameter], with every other parameter held still. It is
  /// checked at the start and at the minimum. Without it the slopes are found by differences.
  Function jacobian = {};
  /// The tables cover the range of these points, and are accurate at them. They have no error estimates.
  std::vector<Point> points = {};
};

/// Its functions are called from several threads at once, unless FitOptions::threads is 1. To reject a point,
/// throw InputError from them.
struct FitProblem {
  std::vector<FitParameter> parameters;
  /// It gets the values of all parameters, in their order.
  std::function<FitModel(std::span<const double> values)> model;
  std::vector<DataSet> data = {};
  Chi2Form chi2 = Chi2Form::covariance;
  std::vector<ResidualBlock> residuals = {};
  std::optional<double> accuracy = {};  ///< As in Options.
  SetInfo set_info = {};                ///< For FitResult::write_set.
};

}  // namespace partonflow
