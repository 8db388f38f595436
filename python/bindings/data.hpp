#pragma once

#include "conversions.hpp"

namespace partonflow::python {

nb::tuple chi_square_tuple(const ChiSquare& found);

nb::tuple comparison_tuple(const Comparison& comparison);
void bind_data(nb::module_& module);

}  // namespace partonflow::python
