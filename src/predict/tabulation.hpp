#pragma once

#include "predict/pipeline.hpp"
#include "text/formula.hpp"

// Columns of distributions and structure functions on a grid in x and Q.
namespace partonflow::detail::inline predict {

/// What a column or a formula reads from a result.
struct Variable {
  enum class Role { x, q, q2, nf, alpha_s, flavour, observable, integral, spin_asymmetry };
  std::string name;
  Role role = Role::x;
  Flavour flavour = Flavour::g;
  std::string observable = {};  ///< Or the integral, in lower case.
  bool is_ratio = false;
};

struct Tabulation {
  std::vector<double> x;
  std::vector<Scale> scales;
  std::vector<double> q2;  ///< As given, if the user gave Q2.
  std::vector<Variable> variables;
  std::shared_ptr<const Formulas> formulas;
  std::size_t formula_count = 0;
  std::vector<std::string> columns;
  std::vector<std::size_t> column_places;  ///< Among the variables, followed by the formulas.
  double confidence_level = kOneSigma;

  std::size_t points() const { return x.size() * scales.size(); }
  /// True if a column reads the denominator.
  bool has_ratios() const;
  bool needs_coefficient_functions() const;
};

/// What is tabulated. The first hadron is the subject.
struct Subjects {
  Hadrons hadrons;
  DisSettings settings;
  TargetSource denominator = {};
  /// If there are any, each member has rows of its own under this number, in place of an uncertainty.
  std::vector<int> member_numbers = {};
};

/// The caller puts its own entries at the head of the settings.
Results tabulate(const Subjects& subjects, const Tabulation& tabulation, const Request& request);

}  // namespace partonflow::detail::inline predict
