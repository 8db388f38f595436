#include "conversions.hpp"

#include <algorithm>
#include <cstring>

namespace partonflow::python {
namespace {

template <class T>
Array owning_array(std::vector<T> values, std::initializer_list<std::size_t> shape) {
  auto* kept = new std::vector<T>(std::move(values));
  return {kept->data(), shape,
          nb::capsule(kept, [](void* data) noexcept { delete static_cast<std::vector<T>*>(data); })};
}

NativeSampler sampler_from(nb::handle input, bool with_photon) {
  if (const nb::object native = nb::getattr(nb::getattr(input, "xf"), "native", nb::none());
      nb::isinstance<NativeSampler>(native) && nb::inst_ready(native)) {
    return nb::cast<const NativeSampler&>(native);
  }
  const std::shared_ptr<nb::object> function = shared_object(input);
  // `out` has a row for each x.
  const auto call = [function](const char* method, std::span<const double> x, std::span<std::byte> out) {
    with_gil([&] {
      const auto values = nb::cast<nb::ndarray<const double, nb::c_contig>>(
          function->attr(method)(array_of(std::vector(x.begin(), x.end()))));
      if (values.nbytes() != out.size()) throw InputError("the input function must give one row for each x");
      std::memcpy(out.data(), values.data(), out.size());
    });
  };
  NativeSampler sampler{[=](std::span<const double> x, std::span<Partons> xf) {
                          call(with_photon ? "__call__" : "_without_photon", x, std::as_writable_bytes(xf));
                        },
                        nullptr};
  if (with_photon)
    sampler.photon = [=](std::span<const double> x, std::span<double> xf) {
      call("photon", x, std::as_writable_bytes(xf));
    };
  return sampler;
}

Input input_alone(nb::handle input, bool with_photon) {
  NativeSampler native = sampler_from(input, with_photon);
  Input result({field<double>(input, "q"), field<std::optional<int>>(input, "nf")}, std::move(native.sample));
  result.origin = std::move(native.origin);
  result.photon = std::move(native.photon);
  result.x_min = field<double>(input, "x_min");
  if (!(result.x_min >= 0 && result.x_min < 1))
    throw InputError("the input's x_min must lie from 0 to below 1");
  result.bearable_accuracy = field<std::optional<double>>(input, "bearable_accuracy");
  result.is_proton = field<bool>(input, "is_proton");
  result.kind = field<std::optional<Kind>>(input, "kind");
  result.warnings = field<std::vector<std::string>>(input, "warnings");
  result.relative_error = field<double>(input, "relative_error");
  return result;
}

}  // namespace

std::optional<std::string> lost_heavy_starts(nb::handle input, const Theory& theory) {
  if (theory.kind != Kind::fragmentation) return std::nullopt;
  const nb::object replaced = input.attr("_replaced")();
  if (replaced.is_none()) return std::nullopt;
  const std::optional<double> q = input_alone(replaced, false).last_heavy_start(theory);
  if (!q) return std::nullopt;
  nb::str text(
      "the set's heavy quarks start from functions of their own, the last at {:.4g} GeV, but a function that "
      "stands in for the set's holds only the starting scale and loses them; take the set's input above that "
      "scale, or make a new Input from a plain function if you mean this");
  return text.format(*q).c_str();
}

void check_signals() {
  with_gil([] {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
}

Array array_of(std::vector<double> values) {
  const std::size_t size = values.size();
  return owning_array(std::move(values), {size});
}

Array array_of(std::vector<Partons> values) {
  const std::size_t size = values.size();
  return owning_array(std::move(values), {size, kFlavourCount});
}

nb::bytes bytes_of(const std::string& data) { return nb::bytes(data.data(), data.size()); }

Kind kind_named(const std::string& name) {
  if (const std::optional<Kind> kind = parse_kind(name)) return *kind;
  throw InputError("kind is '" + name + "'; give unpolarised, polarised, transversity or fragmentation");
}

template <>
Kind from_python(nb::handle given, const char* name) {
  return kind_named(cast_field<std::string>(given, name));
}

template <>
HeavyScheme from_python(nb::handle given, const char* name) {
  const auto word = cast_field<std::string>(given, name);
  if (const std::optional<HeavyScheme> scheme = parse_heavy_scheme(word)) return *scheme;
  throw InputError("'" + word + "' is no scheme; give " + detail::enum_choices<HeavyScheme>());
}

template <>
Chi2Form from_python(nb::handle given, const char* name) {
  return parse_chi2_form(cast_field<std::string>(given, name));
}

template <>
N3loSet from_python(nb::handle given, const char* name) {
  return cast_field<int>(given, name) == 2024 ? N3loSet::of_2024 : N3loSet::of_2026;
}

template <>
Target from_python(nb::handle given, const char* name) {
  if (!nb::isinstance<nb::str>(given)) {
    const auto [protons, nucleons] = cast_field<std::pair<int, int>>(given, name);
    return {protons, nucleons};
  }
  const auto word = cast_field<std::string>(given, name);
  if (const std::optional<Target> target = Target::parse(word)) return *target;
  throw InputError("'" + word + "' is no target; give proton, neutron, deuteron, an element, or (Z, A)");
}

template <>
Ckm from_python(nb::handle given, const char* name) {
  if (!nb::isinstance<nb::str>(given)) return cast_field<Ckm>(given, name);
  return cast_field<std::string>(given, name) == "full" ? three_generation_mixing() : cabibbo_mixing();
}

template <>
std::vector<Point> from_python(nb::handle given, const char* name) {
  std::vector<Point> points;
  for (const auto& [x, q] : cast_field<std::vector<std::pair<double, double>>>(given, name))
    points.push_back({x, q});
  return points;
}

Theory theory_from(nb::handle theory) {
  if (!nb::isinstance(theory, nb::getattr(nb::module_::import_("partonflow.theory"), "Theory")))
    throw nb::type_error((std::string("expected Theory, not ") + nb::inst_name(theory).c_str()).c_str());
  return from_python<Theory>(theory);
}

nb::dict dict_of(const Theory& theory) { return nb::cast<nb::dict>(to_python(theory)); }

Options options_from(nb::handle options) {
  auto result = from_python<Options>(options);
  result.checkpoint = check_signals;
  return result;
}

Input input_from(nb::handle input, const Theory& theory) {
  const nb::object nucleon = nb::getattr(input, "nucleon");
  const bool with_photon = theory.qed.has_value();
  Input result =
      input_alone(input, with_photon)
          .in_nucleus(field<int>(input, "mass_number"),
                      nucleon.is_none() ? std::nullopt : std::optional(input_alone(nucleon, with_photon)));
  if (auto warning = lost_heavy_starts(input, theory)) result.warnings.push_back(std::move(*warning));
  result.protons = field<std::optional<int>>(input, "protons");
  if (result.protons && (result.protons < 0 || result.protons > result.mass_number))
    throw InputError("the input's protons must lie between 0 and its mass number");
  return result;
}

nb::dict dict_of(const Input& input) {
  nb::dict result;
  result["q"] = input.scale.q;
  result["xf"] = NativeSampler{input.sample, input.origin, input.photon};
  result["nf"] = input.scale.nf;
  result["x_min"] = input.x_min;
  result["mass_number"] = input.mass_number;
  result["nucleon"] = input.nucleon ? nb::object(dict_of(*input.nucleon)) : nb::none();
  result["is_proton"] = input.is_proton;
  if (input.kind) result["kind"] = name_of(*input.kind);
  result["bearable_accuracy"] = input.bearable_accuracy;
  result["warnings"] = nb::tuple(nb::cast(input.warnings));
  result["protons"] = input.protons;
  result["relative_error"] = input.relative_error;
  return result;
}

DisSettings dis_from(nb::handle settings) { return from_python<DisSettings>(settings); }

nb::list list_of(const std::vector<Notice>& notices) {
  nb::list all;
  for (const Notice& notice : notices) all.append(to_python(notice));
  return all;
}

}  // namespace partonflow::python
