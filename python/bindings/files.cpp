// Sets, tables, cards, measurements and BF1 decks.
#include "data.hpp"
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
  nb::dict result;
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

void bind_sets(nb::module_& module) {
  nb::class_<PdfMember> member(module, "PdfMember");
  bind_look_ups(member,
                [](const PdfMember& self, Flavour f, double x, Scale scale) { return self.xf(x, scale)[f]; });
  member
      .def(
          "xf",
          [](const PdfMember& self, const Vector& x, const Vector& q, Flavours nf) {
            return at_each(x, q, [&](double at_x, double at_q) { return self.xf(at_x, {at_q, nf}); });
          },
          "x"_a, "q"_a, "nf"_a.none())
      .def("xf_of_code",
           [](const PdfMember& self, int code, double x, double q) { return self.xf_of_code(code, x, q); })
      .def("codes", &PdfMember::codes)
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
      .def("theory", [](const PdfSet& self, int member) { return dict_of(self.theory(member)); })
      .def("member", &PdfSet::member, nb::call_guard<ReleasedGil>())
      .def("uncertainty",
           [](const PdfSet& self, const std::vector<std::vector<double>>& values, double level) {
             const Uncertainty spread = self.uncertainty(values, level);
             return std::pair{std::array{spread.central, spread.minus, spread.plus}, spread.warnings};
           })
      .def(
          "check",
          [](const PdfSet& self, int member, const Text& name) {
            const std::optional<Kind> kind = name ? std::optional(kind_named(*name)) : std::nullopt;
            return report_of(without_gil([&] { return check_set(self, member, kind); }));
          },
          "member"_a, "kind"_a.none());
  module.def("write_set", [](const Path& directory, const std::string& name, const nb::iterable& tables,
                             nb::handle info) {
    SetWriter writer(
        directory, name,
        {field<std::string>(info, "description"), field<std::string>(info, "authors"),
         field<std::string>(info, "reference"), field<std::string>(info, "error_type"),
         field<double>(info, "confidence_level"), field<Flavours>(info, "particle"),
         field<std::optional<double>>(info, "accuracy"), field<std::vector<double>>(info, "x_knots"),
         field<std::vector<double>>(info, "q_knots")});
    for (const nb::handle table : tables) {
      const auto member = nb::cast<Table>(table);
      without_gil([&] { writer.add(member); });
      check_signals();
    }
    return writer.finish();
  });
}

RunOptions run_options(bool errors, int threads, nb::handle progress) {
  const auto report = [progress](std::size_t done, std::size_t total) {
    with_gil([&] {
      if (!progress.is_none()) progress(done, total);
    });
  };
  return {errors, threads, report, check_signals};
}

nb::dict dict_of(const Results& results) {
  nb::dict result;
  result["columns"] = results.columns;
  result["values"] = array_of(results.values);
  result["settings"] = results.settings;
  result["warnings"] = results.warnings;
  result["labels"] = results.labels;
  result["digits"] = results.digits;
  result["inputs"] = results.inputs;
  result["totals"] = results.totals;
  return result;
}

Results results_from(nb::handle results, const Vector& values) {
  using Texts = std::vector<std::string>;
  Results result{{},
                 field<Texts>(results, "warnings"),
                 field<Texts>(results, "columns"),
                 {values.data(), values.data() + values.size()},
                 field<Texts>(results, "labels"),
                 field<int>(results, "digits"),
                 field<std::vector<Path>>(results, "inputs")};
  if (result.digits < 1 || result.digits > 17) throw InputError("digits must lie between 1 and 17");
  for (const auto& [key, value] : field<nb::dict>(results, "settings")) {
    result.settings.emplace_back(nb::cast<std::string>(key), nb::cast<std::string>(value));
  }
  for (const auto& [key, value] : field<nb::dict>(results, "totals"))
    result.totals.emplace_back(nb::cast<std::string>(key), nb::cast<double>(value));
  if (result.rows() * result.columns.size() != values.size() ||
      (!result.labels.empty() && result.labels.size() != result.rows())) {
    throw InputError("the values must have a column for each name, and a row for each label");
  }
  return result;
}

template <class Subject>
nb::tuple compared(const Subject& subject, const std::vector<Path>& files, nb::handle given) {
  const DataOptions data = data_options_from(given);
  const Text form = field<Text>(given, "chi2");
  const CompareOptions options{data.observable,
                               data.target,
                               field<double>(given, "x_min"),
                               field<double>(given, "x_max"),
                               field<std::optional<double>>(given, "q2_min"),
                               field<double>(given, "q2_max"),
                               field<double>(given, "w2_min"),
                               data.normalisation_error,
                               field<bool>(given, "errors"),
                               check_signals,
                               data.isoscalar,
                               data.series,
                               data.columns,
                               data.covariance,
                               form ? std::optional(parse_chi2_form(*form)) : std::nullopt};
  const Comparison comparison = without_gil([&] { return compare(subject, files, options); });
  nb::list fits;
  for (const DataSetFit& f : comparison.data_sets) {
    fits.append(
        nb::make_tuple(f.name, f.observable, f.target, f.points, f.points_cut, f.chi2, f.normalisation));
  }
  return nb::make_tuple(dict_of(comparison.points), fits, comparison.summary(),
                        chi_square_tuple(comparison.chi_square));
}

void bind_cards(nb::module_& module) {
  nb::class_<Card>(module, "Card")
      .def_static("load", &Card::load, nb::call_guard<ReleasedGil>())
      .def_static("parse", &Card::parse, nb::call_guard<ReleasedGil>())
      .def("theory", [](const Card& self) { return python::dict_of(self.theory()); })
      .def("input", [](const Card& self) { return python::dict_of(self.input()); })
      .def(
          "run",
          [](const Card& self, bool errors, int threads, nb::handle progress) {
            return dict_of(without_gil([&] { return self.run(run_options(errors, threads, progress)); }));
          },
          "errors"_a, "threads"_a, "progress"_a.none())
      .def(
          "write_set",
          [](const Card& self, const Path& directory, const std::string& name, int threads,
             nb::handle progress) {
            return without_gil(
                [&] { return self.write_set(directory, name, run_options(false, threads, progress)); });
          },
          "directory"_a, "name"_a, "threads"_a, "progress"_a.none());
  module.def("compare", compared<Card>);
  module.def("compare", compared<PdfMember>);
  module.def("compare", compared<PdfSet>);
  module.def("results_text", [](nb::handle results, const Vector& values) {
    return results_from(results, values).to_text();
  });
  module.def("write_results", [](nb::handle results, const Vector& values, const Path& path) {
    results_from(results, values).write(path);
  });
}

}  // namespace

void bind_files(nb::module_& module) {
  bind_sets(module);
  bind_cards(module);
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
