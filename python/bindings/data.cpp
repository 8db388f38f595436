#include "data.hpp"

#include <nanobind/stl/map.h>

namespace partonflow::python {
namespace {

nb::dict fields_of(const DataSet& data) {
  const auto column = [&](auto of) {
    std::vector<double> values;
    for (std::size_t i = 0; i < data.points.size(); ++i) values.push_back(of(data.points[i], i));
    return array_of(std::move(values));
  };
  nb::dict fields;
  fields["name"] = data.name;
  fields["experiment"] = data.experiment;
  fields["warnings"] = data.warnings;
  fields["x"] = column([](const Measurement& m, std::size_t /*i*/) { return m.point.x; });
  fields["q2"] = column([](const Measurement& m, std::size_t /*i*/) { return m.q2; });
  fields["value"] = column([](const Measurement& m, std::size_t /*i*/) { return m.value; });
  fields["uncertainty"] =
      column([&](const Measurement& /*m*/, std::size_t i) { return data.uncertainty(i); });
  nb::list observables;
  for (const Measurement& m : data.points) observables.append(m.point.observable);
  fields["observables"] = observables;
  nb::dict sources;
  for (const ErrorSource& source : data.sources) sources[nb::cast(source.name)] = array_of(source.shifts);
  fields["sources"] = sources;
  return fields;
}

nb::list texts_of(const std::vector<Notice>& notices) {
  nb::list texts;
  for (const Notice& notice : notices) texts.append(notice.text);
  return texts;
}

}  // namespace

nb::tuple chi_square_tuple(const ChiSquare& found) {
  nb::list sets;
  for (const ChiSquare::OfDataSet& own : found.data_sets)
    sets.append(nb::make_tuple(own.chi2, own.normalisation, array_of(own.shifted), array_of(own.residuals)));
  nb::dict shifts;
  for (const auto& [name, value] : found.shifts) shifts[nb::cast(name)] = value;
  return nb::make_tuple(found.total, found.shared, found.points, sets, shifts);
}

void bind_data(nb::module_& module) {
  using namespace nb::literals;
  using Below = std::optional<Table>;
  nb::class_<DataSet>(module, "DataSet")
      .def("fields", fields_of)
      .def("cut",
           [](const DataSet& self, const nb::args& limits) {
             Cuts cuts;
             std::size_t next = 0;
             detail::for_each_field(cuts, [&](const auto& own, double& limit) {
               if (next < limits.size()) limit = from_python<double>(limits[next++], own.name);
             });
             return self.cut(cuts);
           })
      .def("predict", [](const DataSet& self, const PdfMember& member, nb::handle settings) {
        const DisSettings dis = dis_from(settings);
        std::vector<Notice> notices;
        const auto values = array_of(without_gil([&] { return predict(self, member, dis, &notices); }));
        return nb::make_tuple(values, texts_of(notices));
      });
  module.def("read_data", [](const std::filesystem::path& file, nb::handle given) {
    const auto options = from_python<DataOptions>(given);
    DataSet data = without_gil([&] { return read_data(file, options); });
    data.t0 = field<std::optional<bool>>(given, "t0");
    return data;
  });
  module.def("nucleus_of", [](const Table& table) {
    return std::pair{table.mass_number(), table.protons()};
  });
  nb::class_<DataPredictor>(module, "DataPredictor")
      .def(
          "__init__",
          [](DataPredictor* self, const DataSet& data, const Table& example, nb::handle settings,
             const Below& denominator) {
            const DisSettings dis = dis_from(settings);
            without_gil([&] { new (self) DataPredictor(data, example, dis, denominator); });
          },
          "data"_a, "example"_a, "settings"_a, "denominator"_a.none())
      .def("warnings", [](const DataPredictor& self) { return texts_of(self.notices()); })
      .def(
          "values",
          [](const DataPredictor& self, const Table& table, const Below& denominator) {
            return array_of(without_gil([&] { return self.values(table, denominator); }));
          },
          "table"_a, "denominator"_a.none());
  module.def("chi_square", [](const std::vector<DataSet>& data, const std::vector<Vector>& predictions,
                              std::string_view form) {
    std::vector<std::vector<double>> values;
    for (const Vector& of_set : predictions)
      values.emplace_back(of_set.data(), of_set.data() + of_set.size());
    const ChiSquare found = without_gil([&] { return chi_square(data, values, parse_chi2_form(form)); });
    return nb::make_tuple(chi_square_tuple(found), texts_of(found.notices));
  });
}

}  // namespace partonflow::python
