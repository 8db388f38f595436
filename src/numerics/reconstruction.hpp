#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

// Functions of x on (0, 1] that are known at knots: docs/method.md.
namespace partonflow::detail::inline numerics {

/// What is taken to be a polynomial between knots.
enum class Form {
  plain,       ///< f, in ln x + 3x, which stretches large x
  logarithmic  ///< ln |f| - b ln(1 - x), in ln x; exact for x^a (1 - x)^b
};

/// An x with the functions of it that the forms need.
struct Place {
  double variable(Form form) const { return form == Form::plain ? stretched : log_x; }

  double x = 0;
  double log_x = 0;
  double stretched = 0;
  double log_rest = 0;  ///< ln(1 - x), kept finite
};

/// An interpolating polynomial in one form, and what it may be off by.
struct Patch {
  static constexpr int kMostKnots = 10;

  Form form = Form::plain;
  int first = 0;  ///< Of its knots.
  int size = 0;
  std::array<double, kMostKnots> newton{};
  double power = 0;  ///< Of 1 - x.
  double sign = 1;
  double x_to = 1;  ///< Where the next patch takes over.
  /// The errors from too few knots and from too few digits; relative for Form::logarithmic.
  double gap_error = 0;
  double digit_error = 0;
  /// How far the values scatter about any smooth curve, and how far rounded x would make them.
  double noise = 0;
  double noise_from_x = 0;
};

struct Estimate {
  double value = 0;
  double gap_error = 0;
  double digit_error = 0;

  double error() const { return gap_error + digit_error; }
};

struct Knots {
  /// At least four, rising.
  explicit Knots(std::span<const double> x);
  Place place_of(double x) const;
  /// The last knot at or below x; the first, for an x below them all.
  std::size_t cell_of(double x) const;

  double stretch = 0;
  std::vector<Place> places;
  std::vector<double> rounding;  ///< Of x, if it was rounded after the values were computed.
};

/// One column of values. Each cell between knots takes the form and the degree that converge best there, and
/// no polynomial reaches across a kink or a step.
class Reconstruction {
 public:
  /// `rounding` bounds the error of each value.
  Reconstruction(std::shared_ptr<const Knots> knots, std::span<const double> values,
                 std::span<const double> rounding);

  /// Above the last knot, the function is continued to x = 1.
  Estimate at(const Place& place, std::size_t cell) const;
  /// True if the last stretch before x = 1 is a power of 1 - x that the knots below it suggest.
  bool ends_in_power() const { return !patches_.empty() && patches_.back().form == Form::logarithmic; }
  /// The x of the kinks and steps.
  const std::vector<double>& breaks() const { return breaks_; }

 private:
  std::shared_ptr<const Knots> knots_;
  std::vector<Patch> patches_;
  std::vector<double> breaks_;
};

}  // namespace partonflow::detail::inline numerics
