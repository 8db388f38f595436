#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "card/card_data.hpp"
#include "partonflow/options.hpp"

namespace partonflow::detail::inline card {

/// Reads a card's variables from the tables of one hadron, at every point of the output.
class VariableReader {
 public:
  VariableReader(const OutputBlock& output, const DisSettings& dis, bool only_ratios, bool with_errors);

  bool has_observables() const { return !dis_points_.empty(); }
  bool has_integrals_of_g1() const {
    return std::ranges::any_of(output_.variables, [](const Variable& v) {
      return v.role == Variable::Role::integral && v.observable != "tensor_charge";
    });
  }
  /// Where the distributions are needed. Integrals reach down to `x_end`.
  std::vector<Point> points(double x_end) const;

  struct Values {
    std::vector<double> values;  ///< [point][variable]
    std::vector<double> errors;
    /// Of the structure functions, by the measure of the accuracy: from the table, and from the
    /// approximations to massive coefficient functions.
    double observable_accuracy = 0;
    double approximation_accuracy = 0;
    /// That they were read from, if formulas need it for the errors of sums of flavours.
    std::optional<Table> table = {};
    std::vector<std::string> warnings = {};
  };
  Values read(const Table& table);

 private:
  bool wants(const Variable& variable, Variable::Role role) const {
    return variable.role == role && (variable.is_ratio || !only_ratios_);
  }
  void read_observables(const Table& table, Values& result);
  void read_integrals(const Table& table, Values& result) const;

  const OutputBlock& output_;
  DisSettings dis_;
  bool only_ratios_;
  bool with_errors_;  ///< Those of structure functions are always found.
  std::vector<DisPoint> dis_points_;
  std::optional<Predictor> predictor_;
};

/// Turns the variables marked as ratios into ratios.
void divide(const OutputBlock& output, VariableReader::Values& values,
            const VariableReader::Values& denominator);

/// The card's columns, as [point][column]; with their errors if asked for.
VariableReader::Values columns_from(const OutputBlock& output, const VariableReader::Values& variables,
                                    bool with_errors);

}  // namespace partonflow::detail::inline card
