#pragma once

#include <Eigen/Core>
#include <memory>

#include "fit/model.hpp"
#include "fit/x_integral.hpp"

namespace partonflow::detail::inline fit {

/// The values of all parameters with the sum rules solved, and what makes a solution nearby quick.
struct Solved {
  std::vector<double> values;
  std::shared_ptr<const std::vector<XRule>> rules = {};  ///< One for each input that has sum rules.
  Eigen::MatrixXd inverse_slopes = {};                   ///< Of the integrals, in the parameters solved for.
  Eigen::VectorXd errors = {};                           ///< Of the integrals.
};

/// Solves for the parameters that have a sum rule. It keeps a reference to the problem.
class SumRules {
 public:
  explicit SumRules(const FitProblem& problem);

  /// Without `near`, the integrands are scanned afresh. Throws InputError if an integral diverges or there is
  /// no solution.
  Solved solve(std::vector<double> values, const Solved* near = nullptr) const;
  /// Moves the solved parameters of two neighbours of `centre`, so that their difference obeys the rules.
  void follow(const Solved& centre, std::vector<double>& ahead, std::vector<double>& behind) const;
  /// The model, whose inputs know the error that the integrals give them.
  FitModel model_with_errors(const Solved& solved) const;

 private:
  /// The rules of one input, which share its samples.
  struct Group {
    std::size_t input = 0;
    bool of_nucleon = false;
    std::vector<std::size_t> places;  ///< Among the parameters.
  };

  const Input& input_of(const Group& group, const FitModel& model) const;
  Integrands integrands_of(const Group& group, const FitModel& model) const;
  std::vector<XIntegral> integrals(Solved& at) const;
  Eigen::VectorXd misses_of(std::span<const XIntegral> found) const;
  /// A rule that is not linear may overshoot, even to where the input is invalid, so this takes the step back
  /// in halves. The result is empty if the misses stay too large.
  std::vector<XIntegral> integrals_after_step(Solved& at, const std::vector<double>& before,
                                              double largest_miss) const;
  Eigen::VectorXd quick_integrals(const Solved& near, const std::vector<double>& values) const;
  Eigen::MatrixXd inverse_slopes(const Solved& at, std::span<const XIntegral> found) const;

  const FitProblem& problem_;
  std::vector<Group> groups_;
  std::vector<std::size_t> places_;  ///< Group after group.
};

}  // namespace partonflow::detail::inline fit
