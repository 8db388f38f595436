#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace partonflow::detail::inline text {

struct Formula {
  std::string name;  ///< Later formulas can use it. May be empty.
  std::string text;
  std::string where;  ///< Starts its error messages.
};

/// The names that a formula mentions.
std::vector<std::string> names_in(const std::string& text);

/// Formulas in some variables, evaluated in order. Safe to share between threads.
class Formulas {
 public:
  /// Throws InputError for one that does not parse.
  Formulas(const std::vector<std::string>& variables, const std::vector<Formula>& formulas);
  Formulas(const Formulas&) = delete;
  Formulas& operator=(const Formulas&) = delete;
  ~Formulas();

  /// Sets a result for each formula; results may be NaN.
  void evaluate(std::span<const double> variables, std::span<double> results) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace partonflow::detail::inline text
