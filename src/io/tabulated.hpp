#pragma once

#include <functional>
#include <string>
#include <vector>

#include "numerics/spline.hpp"
#include "partonflow/flavour.hpp"

// What tables, BF1's data files and sets share: functions of x that are known at knots.
namespace partonflow::detail {

struct Knot {
  double x = 0;
  std::vector<double> values;
  std::size_t line = 0;
};

/// Continues a function from its last two knots to zero at x = 1, as a power of 1 - x.
double continued_to_one(double x, double x_before, double before, double x_last, double last);
/// Throws InputError if the knots end too early for that. Returns a warning, or nothing if they reach 1.
std::string continuation_warning(const std::string& source, double x_last);

/// Columns of numbers against x, splined in ln x.
class SplinedColumns {
 public:
  /// The knots may come in any order. Throws InputError, with the line, for a repeated or impossible x.
  SplinedColumns(std::vector<Knot> knots, const std::string& source);

  double operator()(std::size_t column, double x) const;
  double x_min() const { return knots_.front().x; }
  const std::string& warning() const { return warning_; }
  /// How well the knots pin the functions down, judged by leaving out every other one.
  double bearable_accuracy() const;

 private:
  std::vector<Spline> splines_through(std::size_t step) const;

  std::vector<Knot> knots_;
  std::vector<Spline> splines_;
  std::string warning_;
};

/// The integrals of x f and of f, from x_min to 1.
struct Integrals {
  Partons momenta;
  Partons numbers;

  double momentum() const;
  double valence(Flavour quark) const;
};

Integrals integrals_of(const std::function<Partons(double)>& xf, double x_min);

}  // namespace partonflow::detail
