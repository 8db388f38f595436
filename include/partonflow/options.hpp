#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace partonflow {

struct Point {
  double x = 0;
  double q = 0;  ///< GeV
  bool operator==(const Point&) const = default;
};

/// What an accuracy is a statement about: it bounds |error| / max(|value|, floor * largest flavour there).
struct AccuracyScope {
  double floor = 1e-4;
  /// The range of x, at all the table's scales. Empty if it holds at Options::points alone, or if the
  /// table was stored in format 1, which does not say.
  std::optional<double> x_min = {};
  std::optional<double> x_max = {};
};

/// What a result must cover, and how well.
struct Options {
  /// Bounds |error| / max(|value|, 1e-4 of the largest flavour at that point). From 1e-8 to 1e-2.
  /// For a set the floor is 1e-2. The default is 1e-6, or what the knots of a set or a table allow.
  std::optional<double> accuracy = {};
  std::optional<double> x_min = {};  ///< Default: 1e-9 (fragmentation: 0.01), or where the input ends.
  double x_max = 0.9;                ///< The accuracy holds up to here. The table always reaches x = 1.
  std::optional<double> q_min = {};  ///< GeV. Default: the input's scale.
  std::optional<double> q_max = {};  ///< GeV. Default: 1e4.
  /// If given, the result holds these scales alone, in place of a range of Q.
  std::vector<double> scales = {};
  /// If given, they set the ranges, and the accuracy is enforced at these points alone.
  std::vector<Point> points = {};
  /// Called now and then during long work, from any thread. Throw from it to cancel.
  std::function<void()> checkpoint = {};
};

}  // namespace partonflow
