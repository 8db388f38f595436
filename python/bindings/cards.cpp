// Cards, their results and comparisons.
#include "data.hpp"

namespace partonflow::python {
namespace {

using namespace nb::literals;
using Path = std::filesystem::path;

RunOptions run_options(bool errors, int threads, nb::handle progress) {
  const auto report = [progress](std::size_t done, std::size_t total) {
    with_gil([&] {
      if (!progress.is_none()) progress(done, total);
    });
  };
  return {errors, threads, report, check_signals};
}

nb::dict results_dict(const Results& results) {
  nb::dict result;
  result["columns"] = results.columns;
  result["values"] = array_of(results.values);
  result["settings"] = results.settings;
  result["warnings"] = results.warnings;
  result["labels"] = results.labels;
  result["digits"] = results.digits;
  result["inputs"] = results.inputs;
  result["totals"] = results.totals;
  result["json_entries"] = results.json_entries;
  result["notices"] = list_of(results.notices);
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
  result.json_entries = field<decltype(result.json_entries)>(results, "json_entries");
  if (result.rows() * result.columns.size() != values.size() ||
      (!result.labels.empty() && result.labels.size() != result.rows())) {
    throw InputError("the values must have a column for each name, and a row for each label");
  }
  return result;
}

/// A card has its own settings.
template <class Subject, class... Settings>
nb::tuple compared(const Subject& subject, const std::vector<Path>& files, nb::handle given,
                   Settings... settings) {
  CompareOptions options{.checkpoint = check_signals};
  detail::for_each_field(options, [&]<class Member>(const auto& own, Member& member) {
    if (nb::getattr(given, own.name).is_none()) return;
    member = field<Member>(given, own.name);
    options.given.emplace_back(own.name);
  });
  return comparison_tuple(
      without_gil([&, ... dis = dis_from(settings)] { return compare(subject, files, options, dis...); }));
}

}  // namespace

nb::tuple comparison_tuple(const Comparison& comparison) {
  nb::list fits;
  for (const DataSetFit& f : comparison.data_sets) {
    fits.append(
        nb::make_tuple(f.name, f.observable, f.target, f.points, f.points_cut, f.chi2, f.normalisation));
  }
  return nb::make_tuple(results_dict(comparison.points), fits, comparison.summary(),
                        chi_square_tuple(comparison.chi_square));
}

void bind_cards(nb::module_& module) {
  nb::class_<Card>(module, "Card")
      .def_static("load", &Card::load, nb::call_guard<ReleasedGil>())
      .def_static("parse", &Card::parse, nb::call_guard<ReleasedGil>())
      .def("parameters", &Card::parameters)
      .def("with_parameters", &Card::with_parameters, nb::call_guard<ReleasedGil>())
      .def("to_yaml", &Card::to_yaml)
      .def("save", &Card::save)
      .def("theory", [](const Card& self) { return dict_of(self.theory()); })
      .def("input", [](const Card& self) { return dict_of(self.input()); })
      .def("table",
           [](const Card& self, nb::handle options) {
             return without_gil([&, ranges = options_from(options)] { return self.table(ranges); });
           })
      .def(
          "run",
          [](const Card& self, bool errors, int threads, nb::handle progress) {
            return results_dict(
                without_gil([&] { return self.run(run_options(errors, threads, progress)); }));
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
  module.def("compare", compared<PdfMember, nb::handle>);
  module.def("compare", compared<PdfSet, nb::handle>);
  module.def("compare", compared<Table, nb::handle>);
  module.def("results_text", [](nb::handle results, const Vector& values) {
    return results_from(results, values).to_text();
  });
  module.def("write_results", [](nb::handle results, const Vector& values, const Path& path) {
    results_from(results, values).write(path);
  });
}

}  // namespace partonflow::python
