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
#include "settings/fields.hpp"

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

/// A warning if the input's function stands in for that of a set whose heavy quarks have functions of their
/// own.
std::optional<std::string> lost_heavy_starts(nb::handle input, const Theory& theory);

/// Throws InputError.
Kind kind_named(const std::string& name);

/// Throws TypeError, with the name, if the value has another type.
template <class T>
T cast_field(nb::handle given, const char* name) {
  T value{};
  if (!nb::try_cast(given, value)) {
    throw nb::type_error((std::string(name) + " cannot be " + nb::repr(given).c_str()).c_str());
  }
  return value;
}

template <class T>
T from_python(nb::handle given, const char* name = "the value");

// Python spells these types in ways of its own.
template <>
Kind from_python(nb::handle given, const char* name);
template <>
HeavyScheme from_python(nb::handle given, const char* name);
template <>
Chi2Form from_python(nb::handle given, const char* name);
template <>
N3loSet from_python(nb::handle given, const char* name);
template <>
Target from_python(nb::handle given, const char* name);
template <>
Ckm from_python(nb::handle given, const char* name);
template <>
std::vector<Point> from_python(nb::handle given, const char* name);

template <class T>
T field(nb::handle object, const char* name) {
  // Fetched first: a missing attribute must not throw inside the cast, which would end the process.
  const nb::object given = nb::getattr(object, name);
  return from_python<T>(given, name);
}

/// A struct with a list of fields comes from an object that has an attribute for each. Its other members keep
/// their defaults. An enum comes from its name.
template <class T>
T from_python(nb::handle given, const char* name) {
  if constexpr (detail::HasFields<T>) {
    T value{};
    detail::for_each_field(value, [&]<class Member>(const auto& own, Member& member) {
      member = field<Member>(given, own.name);
    });
    return value;
  } else if constexpr (detail::kIsA<T, std::optional>) {
    return given.is_none() ? T() : T(from_python<typename T::value_type>(given, name));
  } else if constexpr (detail::kIsA<T, std::variant>) {
    // The first field of the first alternative tells the two apart.
    static_assert(std::variant_size_v<T> == 2);
    using First = std::variant_alternative_t<0, T>;
    if (nb::hasattr(given, std::get<0>(detail::kFields<First>).name)) return from_python<First>(given, name);
    return from_python<std::variant_alternative_t<1, T>>(given, name);
  } else if constexpr (std::is_enum_v<T>) {
    const auto word = cast_field<std::string>(given, name);
    const auto found = std::ranges::find(detail::kNames<T>, word);
    if (found == detail::kNames<T>.end())
      throw InputError(std::string(name) + " is '" + word + "'; give " + detail::enum_choices<T>());
    return static_cast<T>(found - detail::kNames<T>.begin());
  } else {
    return cast_field<T>(given, name);
  }
}

/// The reverse of from_python, except that a struct becomes a dict.
template <class T>
nb::object to_python(const T& value) {
  if constexpr (detail::HasFields<T>) {
    nb::dict fields;
    detail::for_each_field(
        value, [&](const auto& own, const auto& member) { fields[own.name] = to_python(member); });
    return fields;
  } else if constexpr (detail::kIsA<T, std::optional>) {
    return value ? to_python(*value) : nb::none();
  } else if constexpr (detail::kIsA<T, std::variant>) {
    return std::visit([](const auto& chosen) { return to_python(chosen); }, value);
  } else if constexpr (std::same_as<T, N3loSet>) {
    return nb::cast(std::stoi(detail::enum_name(value)));
  } else if constexpr (std::is_enum_v<T>) {
    return nb::cast(detail::enum_name(value));
  } else {
    return nb::cast(value);
  }
}

/// Raises KeyboardInterrupt after Ctrl-C. Called without the GIL.
void check_signals();

Array array_of(std::vector<double> values);
Array array_of(std::vector<Partons> values);
nb::bytes bytes_of(const std::string& data);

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
nb::list list_of(const std::vector<Notice>& notices);

void bind_derivatives(nb::module_& module);
void bind_evolution(nb::module_& module);
void bind_files(nb::module_& module);
void bind_cards(nb::module_& module);
void bind_fits(nb::module_& module);

}  // namespace partonflow::python
