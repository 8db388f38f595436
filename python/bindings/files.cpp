// Sets, tables and BF1 decks.
#include "look_ups.hpp"

namespace partonflow::python {
namespace {

using namespace nb::literals;
using Path = std::filesystem::path;
using Text = std::optional<std::string>;

nb::dict report_of(const SetReport& report) {
  nb::list departures;
  for (const Departure& d : report.departures)
    departures.append(nb::make_tuple(name_of(d.flavour), d.x_from, d.x_to, d.largest));
  nb::list solutions;
  for (const TriedSolution& one : report.solutions)
    solutions.append(nb::make_tuple(dict_of(one.theory), one.keys, one.departure));
  nb::dict result;
  result["solutions"] = solutions;
  result["name"] = report.name;
  result["q_start"] = report.q_start;
  result["momentum"] = report.momentum;
  result["up_valence"] = report.up_valence;
  result["down_valence"] = report.down_valence;
  result["strange_valence"] = report.strange_valence;
  result["faults"] = report.faults;
  result["warnings"] = report.warnings;
  result["alpha_s_departure"] = report.alpha_s_departure;
  result["departures"] = departures;
  result["kind"] = name_of(report.kind);
  result["text"] = report.to_text();
  return result;
}

Interpolation rule(bool by_lhapdf) { return by_lhapdf ? Interpolation::lhapdf : Interpolation::smooth; }

std::array<std::vector<double>, 3> columns_of(const Uncertainty& found) {
  return {found.central, found.minus, found.plus};
}

void bind_ensemble(nb::module_& module) {
  using Values = std::vector<std::vector<double>>;
  nb::class_<Ensemble>(module, "Ensemble")
      .def(nb::init<std::string_view, int, double>(), "error_type"_a, "size"_a, "level"_a = kOneSigma)
      .def(nb::init<const PdfSet&>())
      .def("combine",
           [](const Ensemble& self, const Values& values, double level) {
             const Uncertainty found = self.combine(values, level);
             return std::pair{columns_of(found), found.warnings};
           })
      .def("parts",
           [](const Ensemble& self, const Values& values) {
             nb::list parts;
             for (const Uncertainty& part : self.parts(values)) parts.append(columns_of(part));
             return parts;
           })
      .def("deviations", [](const Ensemble& self,
                            const std::vector<double>& values) { return array_of(self.deviations(values)); })
      .def_static("sigmas", &Ensemble::sigmas);
}

void bind_sets(nb::module_& module) {
  nb::class_<PdfMember> member(module, "PdfMember");
  bind_look_ups(member, [](const PdfMember& self, Flavour f, double x, Scale scale) {
    return f == Flavour::photon ? self.xf_of_code(static_cast<int>(f), x, scale) : self.xf(x, scale)[f];
  });
  member
      .def(
          "xf",
          [](const PdfMember& self, const Vector& x, const Vector& q, Flavours nf) {
            return at_each(x, q, [&](double at_x, double at_q) { return self.xf(at_x, {at_q, nf}); });
          },
          "x"_a, "q"_a, "nf"_a.none())
      .def("xf_of_code",
           [](const PdfMember& self, int code, double x, double q) { return self.xf_of_code(code, x, q); })
      .def("unclipped_xf",
           [](const PdfMember& self, int code, double x, double q) { return self.unclipped_xf(code, x, q); })
      .def("codes", &PdfMember::codes)
      .def("x_knots", &PdfMember::x_knots)
      .def("q_knots", &PdfMember::q_knots)
      .def("metadata", &PdfMember::metadata)
      .def("ranges",
           [](const PdfMember& self) {
             return std::array{self.x_min(), self.q_min(), self.q_max()};
           })
      .def("theory", [](const PdfMember& self) { return dict_of(self.theory()); })
      .def("table",
           [](const PdfMember& self, nb::handle options, bool by_lhapdf) {
             return without_gil(
                 [&, ranges = options_from(options)] { return self.table(ranges, rule(by_lhapdf)); });
           })
      .def("alpha_s", &PdfMember::alpha_s)
      .def(
          "input",
          [](const PdfMember& self, std::optional<double> q, Flavours nf, bool by_lhapdf) {
            return dict_of(self.input(q ? std::optional(Scale(*q, nf)) : std::nullopt, rule(by_lhapdf)));
          },
          "q"_a.none(), "nf"_a.none(), "by_lhapdf"_a);
  nb::class_<PdfSet>(module, "PdfSet")
      .def(nb::init<const std::string&>())
      .def("name", &PdfSet::name)
      .def("size", &PdfSet::size)
      .def("folder", &PdfSet::folder)
      .def("metadata", &PdfSet::metadata)
      .def("theory", [](const PdfSet& self, int member) { return dict_of(self.theory(member)); })
      .def("member", &PdfSet::member, nb::call_guard<ReleasedGil>())
      .def(
          "check",
          [](const PdfSet& self, int member, const Text& name) {
            const std::optional<Kind> kind = name ? std::optional(kind_named(*name)) : std::nullopt;
            return report_of(without_gil([&] { return check_set(self, member, kind); }));
          },
          "member"_a, "kind"_a.none());
  module.def("user_set_folder", [] { return user_set_folder().string(); });
  module.def("set_folders", set_folders);
  module.def("alpha_s_of_keys", alpha_s_of_keys);
  module.def("write_set",
             [](const Path& directory, const std::string& name, const nb::iterable& tables, nb::handle info) {
               SetWriter writer(directory, name, from_python<SetInfo>(info));
               for (const nb::handle table : tables) {
                 const auto member = nb::cast<Table>(table);
                 without_gil([&] { writer.add(member); });
                 check_signals();
               }
               return writer.finish();
             });
}

}  // namespace

void bind_files(nb::module_& module) {
  bind_sets(module);
  bind_ensemble(module);
  // These give the settings as the library receives them, so that tests can see that no field is lost.
  module.def("theory_fields", [](nb::handle theory) { return dict_of(theory_from(theory)); });
  module.def("dis_fields", [](nb::handle settings) { return to_python(dis_from(settings)); });
  module.def(
      "read_input_table",
      [](const Path& path, double q, Flavours nf) {
        return dict_of(read_input_table(path, {q, nf}));
      },
      "path"_a, "q"_a, "nf"_a.none());
  module.def(
      "run_bf1",
      [](const Path& deck, bool brute_force, bool printed_kernel, std::optional<int> digits) {
        const Bf1Output output = without_gil([&] {
          return run_bf1(deck, {brute_force ? Bf1Solver::brute_force : Bf1Solver::spectral,
                                printed_kernel ? GluonKernel::printed_1995 : GluonKernel::accepted, digits,
                                check_signals});
        });
        return nb::make_tuple(output.rows, output.fort11, output.fort12, output.warnings);
      },
      "deck"_a, "brute_force"_a, "printed_kernel"_a, "digits"_a.none());
}

}  // namespace partonflow::python
