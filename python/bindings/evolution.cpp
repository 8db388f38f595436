// Inputs, tables, evolvers, operators and structure functions.
#include <algorithm>

#include "look_ups.hpp"

namespace partonflow::python {
namespace {

using namespace nb::literals;

template <class Engine>
void bind_evolve(nb::class_<Engine>& engine) {
  engine.def("evolve", [](const Engine& self, nb::handle input) {
    const Input start = input_from(input, self.theory());
    return without_gil([&] { return self.evolve(start); });
  });
  engine.def("stream", [](const Engine& self, std::size_t size, nb::handle input, nb::handle result,
                          int threads) {
    const auto make = [&](std::size_t i) {
      check_signals();
      return with_gil([&] { return input_from(input(i), self.theory()); });
    };
    const auto take = [&](std::size_t i, const Table& table) { with_gil([&] { result(i, Table(table)); }); };
    without_gil([&] { self.evolve(Batch{size, make, take, threads}); });
  });
}

Array all_flavours(const Table& table, const Vector& x, const Vector& q, Flavours nf) {
  if (nf) return at_each(x, q, [&](double at_x, double at_q) { return table.xf(at_x, {at_q, nf}); });
  std::vector<Partons> values(x.size());
  without_gil([&] { table.xf(span_of(x), span_of(q), values); });
  return array_of(std::move(values));
}

nb::tuple tuple_of(const Moment& moment) {
  return nb::make_tuple(moment.value, moment.error, moment.warning);
}

void bind_table(nb::module_& module) {
  nb::class_<Table> table(module, "Table");
  bind_look_ups(table,
                [](const Table& self, Flavour f, double x, Scale scale) { return self.xf(f, x, scale); });
  table.def("xf", all_flavours, "x"_a, "q"_a, "nf"_a.none())
      .def(
          "error",
          [](const Table& self, const Vector& x, const Vector& q, Flavours nf) {
            return at_each(x, q, [&](double at_x, double at_q) { return self.error(at_x, {at_q, nf}); });
          },
          "x"_a, "q"_a, "nf"_a.none())
      .def(
          "alpha_s",
          [](const Table& self, const Vector& q, Flavours nf) {
            return at_each(q, q, [&](double at_q, double) { return self.alpha_s({at_q, nf}); });
          },
          "q"_a, "nf"_a.none())
      .def("nf", [](const Table& self, double q) { return self.nf(q); })
      .def(
          "moment",
          [](const Table& self, const std::array<double, kFlavourCount>& weights, double n, double q,
             Flavours nf) {
            return tuple_of(self.moment_with_error(Partons{weights}, n, {q, nf}));
          },
          "weights"_a, "n"_a, "q"_a, "nf"_a.none())
      .def(
          "error_of_sum",
          [](const Table& self, const std::array<double, kFlavourCount>& weights, const Vector& x,
             const Vector& q, Flavours nf) {
            return at_each(x, q, [&](double at_x, double at_q) {
              return self.error(Partons{weights}, at_x, {at_q, nf});
            });
          },
          "weights"_a, "x"_a, "q"_a, "nf"_a.none())
      .def(
          "photon_moment",
          [](const Table& self, double n, double q, Flavours nf) {
            return tuple_of(self.photon_moment(n, {q, nf}));
          },
          "n"_a, "q"_a, "nf"_a.none())
      .def(
          "photon_error",
          [](const Table& self, const Vector& x, const Vector& q, Flavours nf) {
            return at_each(x, q, [&](double at_x, double at_q) {
              return self.error(Flavour::photon, at_x, {at_q, nf});
            });
          },
          "x"_a, "q"_a, "nf"_a.none())
      .def(
          "luminosity",
          [](const Table& self, std::string_view channel, double mass, double sqrt_s, std::optional<double> q,
             std::optional<double> y_max, const Table& other) {
            return tuple_of(without_gil([&] {
              return luminosity(self, channel, mass, sqrt_s, {q, y_max, other});
            }));
          },
          "channel"_a, "mass"_a, "sqrt_s"_a, "q"_a.none(), "y_max"_a.none(), "other"_a)
      .def("has_photon", [](const Table& self) { return self.theory().qed.has_value(); })
      .def("tensor_charge", [](const Table& self, double q) { return tuple_of(self.tensor_charge(q)); })
      .def("accuracy_scope",
           [](const Table& self) {
             const AccuracyScope scope = self.accuracy_scope();
             return nb::make_tuple(scope.floor, scope.x_min, scope.x_max);
           })
      .def("accuracy", &Table::accuracy)
      .def("warnings", &Table::warnings)
      .def("notices", [](const Table& self) { return list_of(self.notices()); })
      .def("theory", [](const Table& self) { return dict_of(self.theory()); })
      .def("ranges",
           [](const Table& self) {
             return std::array{self.x_min(), self.q_min(), self.q_max()};
           })
      .def("to_bytes", [](const Table& self) { return bytes_of(self.to_bytes()); })
      .def_static("from_bytes", [](const nb::bytes& data) {
        return Table::from_bytes({data.c_str(), data.size()});
      });
}

void bind_engines(nb::module_& module) {
  nb::class_<Evolver> evolver(module, "Evolver");
  evolver
      .def("__init__",
           [](Evolver* self, nb::handle theory, nb::handle options) {
             new (self) Evolver(theory_from(theory), options_from(options));
           })
      .def("with_theory",
           [](const Evolver& self, nb::handle theory) { return self.with_theory(theory_from(theory)); });
  bind_evolve(evolver);

  nb::class_<Operator> prepared(module, "Operator");
  prepared
      .def("__init__",
           [](Operator* self, const Evolver& base, nb::handle example) {
             const Input input = input_from(example, base.theory());
             without_gil([&] { new (self) Operator(base, input); });
           })
      .def("fits",
           [](const Operator& self, nb::handle input) {
             const Input start = input_from(input, self.theory());
             return without_gil([&] { return self.fits(start); });
           })
      .def("x_nodes", [](const Operator& self) { return array_of(self.x_nodes()); })
      .def(
          "matrix",
          [](const Operator& self, double q, Flavours nf) {
            return array_of(without_gil([&] { return self.matrix({q, nf}); }));
          },
          "q"_a, "nf"_a.none())
      .def(
          "matrices",
          [](const Operator& self, const Vector& q, Flavours nf, const Vector& x) {
            std::vector<Scale> scales;
            for (const double one : span_of(q)) scales.emplace_back(one, nf);
            return array_of(without_gil([&] { return self.matrices(scales, span_of(x)); }));
          },
          "q"_a, "nf"_a.none(), "x"_a)
      .def("start", [](const Operator& self) { return self.start().q; })
      .def("theory", [](const Operator& self) { return dict_of(self.theory()); })
      .def("save", &Operator::save, nb::call_guard<ReleasedGil>())
      .def_static(
          "load",
          [](const std::filesystem::path& path, nb::handle expected) {
            const auto theory = expected.is_none() ? std::nullopt : std::optional(theory_from(expected));
            return without_gil([&] { return Operator::load(path, theory); });
          },
          "path"_a, "expected"_a.none())
      .def("to_bytes", [](const Operator& self) { return bytes_of(self.to_bytes()); })
      .def_static("from_bytes", [](const nb::bytes& data) {
        return Operator::from_bytes({data.c_str(), data.size()});
      });
  bind_evolve(prepared);
}

void bind_predictor(nb::module_& module) {
  const auto prepare = [](Predictor* self, const Table& example, const std::vector<std::string>& names,
                          const Vector& x, const Vector& q, const std::optional<std::vector<double>>& y,
                          nb::handle settings) {
    if (x.size() != names.size() || q.size() != names.size())
      throw InputError("names, x and Q must have equally many elements");
    std::vector<DisPoint> points;
    for (std::size_t i = 0; i < names.size(); ++i)
      points.push_back({names[i], x(i), q(i), y ? std::optional(y->at(i)) : std::nullopt});
    const DisSettings dis = dis_from(settings);
    without_gil([&] { new (self) Predictor(example, std::move(points), dis); });
  };
  module.def("structure_function_moment",
             [](const Table& table, std::string_view name, double n, double q, nb::handle settings) {
               return tuple_of(structure_function_moment(table, name, n, q, dis_from(settings)));
             });
  module.def("bjorken_sum", [](const Table& table, double q, nb::handle settings) {
    return tuple_of(bjorken_sum(table, q, dis_from(settings)));
  });
  nb::class_<Predictor>(module, "Predictor")
      .def("__init__", prepare, "example"_a, "names"_a, "x"_a, "q"_a, "y"_a.none(), "settings"_a)
      .def("values",
           [](const Predictor& self, const Table& table) {
             return array_of(without_gil([&] { return self.values(table); }));
           })
      .def("errors", [](const Predictor& self, const Table& table) {
        return array_of(without_gil([&] { return self.errors(table); }));
      });
}

}  // namespace

void bind_evolution(nb::module_& module) {
  nb::class_<NativeSampler>(module, "NativeSampler")
      .def("__call__",
           [](const NativeSampler& self, const Vector& x) {
             std::vector<Partons> values(x.size());
             without_gil([&] { self.sample(span_of(x), values); });
             return array_of(std::move(values));
           })
      .def("photon", [](const NativeSampler& self, const Vector& x) {
        std::vector<double> values(x.size());
        if (self.photon) without_gil([&] { self.photon(span_of(x), values); });
        return array_of(std::move(values));
      });
  module.def("alpha_em", [](nb::handle theory, const Vector& q) {
    return at_each(q, q, [in = theory_from(theory)](double at_q, double) { return alpha_em(in, at_q); });
  });
  module.def("flavour_index",
             [](std::string_view name) { return parse_flavour(name) ? index_of(*parse_flavour(name)) : -1; });
  module.def("combination", [](std::string_view name) {
    const std::optional<Partons> weights = parse_combination(name);
    return weights ? std::optional(weights->values) : std::nullopt;
  });
  module.def(
      "alpha_s",
      [](nb::handle theory, const Vector& q, Flavours nf) {
        return at_each(q, q, [in = theory_from(theory), nf](double at_q, double) {
          return alpha_s(in, {at_q, nf});
        });
      },
      "theory"_a, "q"_a, "nf"_a.none());
  module.def("kind_name", [](const std::string& name) { return name_of(kind_named(name)); });
  module.def("preset", [](std::string_view name) { return dict_of(preset(name)); });
  bind_table(module);
  bind_engines(module);
  bind_predictor(module);
}

}  // namespace partonflow::python
