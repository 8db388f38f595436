#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "partonflow/derivatives.hpp"
#include "settings/notices.hpp"

namespace partonflow::detail::inline predict {

/// What a prediction needs of one hadron.
struct Needs {
  std::vector<Point> points;
  bool has_observables = false;
};

/// What the hadrons have come to. Each list has a place for each hadron, which is empty if it is not needed.
struct Tables {
  std::vector<std::optional<Table>> values;
  /// Empty unless slopes are wanted. All have the same directions.
  std::vector<std::optional<Derivatives>> slopes = {};
};

struct Predicted {
  std::vector<double> values;
  std::vector<double> errors = {};               ///< Numerical ones. Empty unless they were asked for.
  std::vector<std::vector<double>> slopes = {};  ///< [direction][value]
};

/// What a checked prediction tells of its own quality, by the measure of the accuracy.
struct Findings {
  bool with_errors = false;
  std::vector<double> observable_accuracy;  ///< For each hadron.
  double approximation = 0;                 ///< Of the massive coefficient functions.
  Notices notices = {};
};

/// Numbers that follow from the tables of some hadrons. Safe to share between threads.
class Prediction {
 public:
  Prediction() = default;
  Prediction(const Prediction&) = delete;
  Prediction& operator=(const Prediction&) = delete;
  virtual ~Prediction() = default;

  virtual void add_needs(std::span<Needs> by_hadron) const = 0;
  /// Without `findings` nothing is checked, so the tables need no error estimates.
  virtual Predicted evaluate(const Tables& tables, Findings* findings) const = 0;
};

using SharedPrediction = std::shared_ptr<const Prediction>;

/// The values of the parts, one part after the other. With `places`, value k of those goes to places[k].
SharedPrediction joined(std::vector<SharedPrediction> parts, std::vector<std::size_t> places = {});
SharedPrediction ratio_of(SharedPrediction above, SharedPrediction below);

}  // namespace partonflow::detail::inline predict
