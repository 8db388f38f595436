#pragma once

#include <memory>
#include <span>
#include <vector>

#include "evolution/operator_data.hpp"
#include "solver/multiplication.hpp"

namespace partonflow::detail::inline evolution {

/// Applies an operator to groups of inputs, and keeps its memory between them.
class Application {
 public:
  /// Keeps a reference.
  explicit Application(const OperatorData& data);

  /// An empty entry for each input that the operator does not fit.
  std::vector<std::shared_ptr<TableData>> apply(std::span<const Input> inputs);
  /// Those are evolved directly.
  std::vector<Table> evolve(std::span<const Input> inputs);

 private:
  void evolve_errors(std::span<const Input> inputs);
  /// Judges result i as a direct run would, and warns as that would.
  bool is_accepted(const Input& input, Index i);
  /// False if the input starts on the other side of a threshold, or ends before the grid does, or if other
  /// heavy quarks than the example's start from functions of their own.
  bool load(const Input& input, Index count, Index i);
  /// Reuses the memory of an earlier result that nobody kept.
  TableData& fresh_table(Index i);

  const OperatorData& data_;
  const Layout& layout_;
  Sweep main_;
  Sweep check_;
  Sweep errors_;
  Multiplication main_product_;
  Multiplication check_product_;
  Demand demand_;  ///< For the input in hand.
  Assessor assessor_;
  Buffer samples_;
  std::vector<std::shared_ptr<TableData>> tables_;
};

}  // namespace partonflow::detail::inline evolution
