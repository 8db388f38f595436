#pragma once

#include <algorithm>

#include "conversions.hpp"

// The calls that a table and a set's member share.
namespace partonflow::python {

using Flavours = std::optional<int>;

inline std::span<const double> span_of(const Vector& values) { return {values.data(), values.size()}; }

/// `at` takes an x and a Q.
template <class At>
Array at_each(const Vector& x, const Vector& q, At at) {
  if (x.size() != q.size()) throw InputError("x and Q must have equally many elements");
  std::vector<decltype(at(0.0, 0.0))> values(x.size());
  without_gil([&] { std::ranges::transform(span_of(x), span_of(q), values.begin(), at); });
  return array_of(std::move(values));
}

/// Through NumPy's own interface, as any other way to make an array takes longer than a look-up.
nb::object flavour_array(const Partons& xf);
/// By PDG code.
nb::dict flavour_dict(const Partons& xf);

/// `one` gives one flavour of a Distributions at an x and a scale.
template <class Distributions, class One>
void bind_look_ups(nb::class_<Distributions>& bound, One one) {
  using namespace nb::literals;
  bound.def(
      "xf_of",
      [one](const Distributions& self, int index, const Vector& x, const Vector& q, Flavours nf) {
        return at_each(x, q, [&](double at_x, double at_q) {
          return one(self, flavour_at(index), at_x, Scale(at_q, nf));
        });
      },
      "index"_a, "x"_a, "q"_a, "nf"_a.none());
  bound.def("xf_at", [one](const Distributions& self, int index, double x, double q) {
    return one(self, flavour_at(index), x, Scale(q));
  });
  bound.def("xf_all",
            [](const Distributions& self, double x, double q) { return flavour_array(self.xf(x, q)); });
  bound.def("xf_by_code",
            [](const Distributions& self, double x, double q) { return flavour_dict(self.xf(x, q)); });
}

}  // namespace partonflow::python
