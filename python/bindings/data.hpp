#pragma once

#include "conversions.hpp"

namespace partonflow::python {

DataOptions data_options_from(nb::handle options);
nb::tuple chi_square_tuple(const ChiSquare& found);

void bind_data(nb::module_& module);

}  // namespace partonflow::python
