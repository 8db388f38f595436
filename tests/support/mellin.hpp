#pragma once

#include <vector>

#include "partonflow/flavour.hpp"

// LO evolution with four flavours in Mellin space. It shares no code with the library.
namespace partonflow::test {

/// A part of x u(x) or x g(x) whose Mellin transform is known.
struct Shape {
  enum class Kind {
    power,  ///< x^a (1 - x)^b
    step,   ///< x^a below x = edge
    kink,   ///< x^a ln(edge / x) below x = edge
    bump    ///< A cubic B-spline in ln x, with knots b apart, below x = edge
  };

  Flavour flavour = Flavour::u;
  Kind kind = Kind::power;
  double size = 1;
  double a = 0;
  double b = 0;
  double edge = 1;

  double operator()(double x) const;
};

Partons sum_of_shapes(const std::vector<Shape>& shapes, double x);

struct Reference {
  Partons xf;
  Partons error;
};

/// From the scale at which the coupling is `alpha_start` to that at which it is `alpha_end`.
Reference evolve_in_mellin_space(const std::vector<Shape>& shapes, double alpha_start, double alpha_end,
                                 double x);

}  // namespace partonflow::test
