#include "look_ups.hpp"

#define NPY_NO_DEPRECATED_API NPY_1_22_API_VERSION
#include <numpy/arrayobject.h>

namespace partonflow::python {

nb::object flavour_array(const Partons& xf) {
  if (PyArray_API == nullptr && _import_array() != 0) throw nb::python_error();
  const npy_intp size = kFlavourCount;
  nb::object array = nb::steal(PyArray_SimpleNew(1, &size, NPY_DOUBLE));
  if (!array.is_valid()) throw nb::python_error();
  std::ranges::copy(xf.values,
                    static_cast<double*>(PyArray_DATA(reinterpret_cast<PyArrayObject*>(array.ptr()))));
  return array;
}

nb::dict flavour_dict(const Partons& xf) {
  constexpr int kGluonCode = 21;
  nb::dict values;
  for (const Flavour f : kFlavours)
    values[nb::int_(f == Flavour::g ? kGluonCode : static_cast<int>(f))] = xf[f];
  return values;
}

}  // namespace partonflow::python
