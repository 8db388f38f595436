#pragma once

#include <memory>
#include <mutex>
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

/// A name that a formula takes for another, from which it differs by letter case.
struct LooseName {
  std::string written;
  std::string taken;
};
/// Those of a formula that may use these names.
std::vector<LooseName> loose_names_in(const std::string& text, const std::vector<std::string>& names);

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
  /// The same for each of several values of the last variable, as [value][formula].
  std::vector<double> evaluate_along(std::span<const double> others, std::span<const double> last) const;

 private:
  struct State;
  /// Calls `work` with parsers that no other thread has, since a parser keeps its variables.
  template <class Work>
  void with_parsers(const Work& work) const;

  std::vector<std::string> variables_;
  std::vector<Formula> formulas_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<State>> idle_;
};

}  // namespace partonflow::detail::inline text
