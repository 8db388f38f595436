#include "conversions.hpp"

namespace partonflow::python {
namespace {

Direction direction_from(nb::handle direction, const Theory& theory) {
  const auto change_of = [&](const char* name) {
    const nb::object change = nb::getattr(direction, name);
    return change.is_none() ? std::nullopt : std::optional(input_from(change, theory));
  };
  const std::optional<Input> input = change_of("input");
  const std::optional<Input> nucleon = change_of("nucleon");
  const auto number = [&](const char* name) { return field<double>(direction, name); };
  return {input ? input->sample : nullptr,
          nucleon ? nucleon->sample : nullptr,
          number("alpha_s"),
          number("radius_fm"),
          number("k_ht"),
          number("charm"),
          number("bottom"),
          number("top"),
          input ? input->photon : nullptr};
}

/// As [point][direction].
Array photon_slopes_at(const Derivatives& self, const Vector& x, const Vector& q, std::optional<int> nf) {
  if (x.size() != q.size()) throw InputError("x and Q must have equally many elements");
  std::vector<double> values;
  without_gil([&] {
    for (std::size_t i = 0; i < x.size(); ++i)
      std::ranges::copy(self.xf(Flavour::photon, x(i), {q(i), nf}), std::back_inserter(values));
  });
  return array_of(std::move(values));
}

/// As [point][direction][flavour].
Array slopes_at(const Derivatives& self, const Vector& x, const Vector& q, std::optional<int> nf) {
  if (x.size() != q.size()) throw InputError("x and Q must have equally many elements");
  std::vector<Partons> values;
  without_gil([&] {
    for (std::size_t i = 0; i < x.size(); ++i)
      std::ranges::copy(self.xf(x(i), {q(i), nf}), std::back_inserter(values));
  });
  return array_of(std::move(values));
}

}  // namespace

void bind_derivatives(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<Derivatives>(module, "Derivatives")
      .def("__init__",
           [](Derivatives* self, const Evolver& evolver, nb::handle input, const nb::list& given) {
             const Input start = input_from(input, evolver.theory());
             std::vector<Direction> directions;
             for (const nb::handle direction : given)
               directions.push_back(direction_from(direction, evolver.theory()));
             without_gil([&] { new (self) Derivatives(evolver, start, directions); });
           })
      .def("table", [](const Derivatives& self) { return self.table(); })
      .def("warnings", &Derivatives::warnings)
      .def("xf", slopes_at, "x"_a, "q"_a, "nf"_a.none())
      .def("photon", photon_slopes_at, "x"_a, "q"_a, "nf"_a.none())
      .def("predictions", [](const Derivatives& self, const Predictor& predictor) {
        std::vector<double> values;
        for (const std::vector<double>& row : without_gil([&] { return self.predictions(predictor); }))
          values.insert(values.end(), row.begin(), row.end());
        return array_of(std::move(values));
      });
  module.def("lost_heavy_starts", [](nb::handle input, const Evolver& evolver) {
    return lost_heavy_starts(input, evolver.theory());
  });
  module.def("prediction_matrix", [](const Evolver& evolver, nb::handle example, const Predictor& predictor) {
    const Input start = input_from(example, evolver.theory());
    PredictionMatrix matrix = without_gil([&] { return prediction_matrix(evolver, start, predictor); });
    return std::pair{array_of(std::move(matrix.x)), array_of(std::move(matrix.values))};
  });
}

}  // namespace partonflow::python
