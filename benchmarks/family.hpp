#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "partonflow/flavour.hpp"

namespace partonflow::bench {

/// A smooth input of a form that fits use. The values of its parameters are typical, and are no fit's result.
struct Form {
  std::string_view name;
  double q = 0;  ///< The starting scale in GeV.
  Partons (*xf)(double x, const double* parameters) = nullptr;
  std::vector<double> parameters;
};

/// The first is the Les Houches input.
std::span<const Form> family();

}  // namespace partonflow::bench
