#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "gil.hpp"
#include "partonflow/partonflow.hpp"

// The package's settings are Python dataclasses. They come in as objects and go out as dicts.
namespace partonflow::python {

namespace nb = nanobind;

using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Array = nb::ndarray<nb::numpy, double>;

/// An input function that runs without Python.
struct NativeSampler {
  Input::Sampler sample;
  std::shared_ptr<const detail::InputOrigin> origin;
  Input::PhotonSampler photon = {};
};

template <class T>
T field(nb::handle object, const char* name) {
  // Fetched first: a missing attribute must not throw inside the cast, which would end the process.
  const nb::object given = nb::getattr(object, name);
  T value{};
  if (!nb::try_cast(given, value)) {
    throw nb::type_error((std::string(name) + " cannot be " + nb::repr(given).c_str()).c_str());
  }
  return value;
}

/// Raises KeyboardInterrupt after Ctrl-C. Called without the GIL.
void check_signals();

Array array_of(std::vector<double> values);
Array array_of(std::vector<Partons> values);
nb::bytes bytes_of(const std::string& data);

Order order_named(std::string_view name);
/// Throws InputError.
Kind kind_named(const std::string& name);
Theory theory_from(nb::handle theory);
Options options_from(nb::handle options);
/// The result may be copied, used and destroyed without the GIL. It is for evolution in this theory.
Input input_from(nb::handle input, const Theory& theory);
/// Of a flavour's place, which may be the photon's.
inline Flavour flavour_at(int index) {
  return index == index_of(Flavour::photon) ? Flavour::photon : kFlavours.at(index);
}
nb::dict dict_of(const Theory& theory);
nb::dict dict_of(const Input& input);

DisSettings dis_from(nb::handle settings);

void bind_derivatives(nb::module_& module);
void bind_evolution(nb::module_& module);
void bind_files(nb::module_& module);
void bind_cards(nb::module_& module);

}  // namespace partonflow::python
