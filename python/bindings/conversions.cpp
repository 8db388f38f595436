#include "conversions.hpp"

#include <cstring>

namespace partonflow::python {
namespace {

using namespace nb::literals;

template <class T>
Array owning_array(std::vector<T> values, std::initializer_list<std::size_t> shape) {
  auto* kept = new std::vector<T>(std::move(values));
  return {kept->data(), shape,
          nb::capsule(kept, [](void* data) noexcept { delete static_cast<std::vector<T>*>(data); })};
}

Input::Sampler sampler_from(nb::handle input) {
  if (const nb::object native = nb::getattr(input.attr("xf"), "native", nb::none());
      nb::isinstance<NativeSampler>(native)) {
    return nb::cast<const NativeSampler&>(native).sample;
  }
  const std::shared_ptr<nb::object> function(new nb::object(nb::borrow(input)), [](nb::object* object) {
    const nb::gil_scoped_acquire acquired;
    delete object;
  });
  return [function](std::span<const double> x, std::span<Partons> xf) {
    const nb::gil_scoped_acquire acquired;
    using Matrix = nb::ndarray<const double, nb::shape<-1, kFlavourCount>, nb::c_contig>;
    const auto values = nb::cast<Matrix>((*function)(array_of(std::vector(x.begin(), x.end()))));
    if (values.shape(0) != x.size()) throw InputError("the input function must give one row for each x");
    std::memcpy(static_cast<void*>(xf.data()), values.data(), xf.size_bytes());
  };
}

}  // namespace

void check_signals() {
  const nb::gil_scoped_acquire acquired;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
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

Theory theory_from(nb::handle theory) {
  using Flavours = std::optional<int>;
  const auto is = [](nb::handle object, const char* name, std::string_view word) {
    return field<std::string>(object, name) == word;
  };
  Theory result;
  result.order = is(theory, "order", "LO")    ? Order::LO
                 : is(theory, "order", "NLO") ? Order::NLO
                                              : Order::NNLO;
  if (const nb::object coupling = theory.attr("alpha_s"); nb::hasattr(coupling, "gev")) {
    result.alpha_s = Lambda{field<double>(coupling, "gev"), field<Flavours>(coupling, "nf")};
  } else {
    result.alpha_s = AlphaS{field<double>(coupling, "value"),
                            {field<double>(coupling, "q"), field<Flavours>(coupling, "nf")}};
  }
  if (const nb::object flavours = theory.attr("flavours"); nb::hasattr(flavours, "nf")) {
    result.flavours = FixedFlavours{field<int>(flavours, "nf")};
  } else {
    result.flavours = VariableFlavours{field<double>(flavours, "charm"), field<double>(flavours, "bottom"),
                                       field<double>(flavours, "top"),
                                       is(flavours, "masses", "pole") ? MassScheme::pole : MassScheme::msbar};
  }
  result.mu_r2_over_mu_f2 = field<double>(theory, "mu_r2_over_mu_f2");
  result.solution = is(theory, "solution", "exact") ? Solution::exact : Solution::expanded;
  if (const nb::object recombination = theory.attr("recombination"); !recombination.is_none()) {
    result.recombination = {field<double>(recombination, "radius_fm"),
                            field<std::optional<double>>(recombination, "k_ht")};
  }
  return result;
}

nb::dict dict_of(const Theory& theory) {
  const nb::object dict = nb::module_::import_("builtins").attr("dict");
  const auto* reference = std::get_if<AlphaS>(&theory.alpha_s);
  const auto* lambda = std::get_if<Lambda>(&theory.alpha_s);
  const auto* masses = std::get_if<VariableFlavours>(&theory.flavours);
  const auto& recombination = theory.recombination;
  return nb::cast<nb::dict>(dict(
      "order"_a = std::array{"LO", "NLO", "NNLO"}[static_cast<int>(theory.order)],
      "alpha_s"_a = reference != nullptr ? dict("value"_a = reference->value, "q"_a = reference->scale.q,
                                                "nf"_a = reference->scale.nf)
                                         : dict("gev"_a = lambda->gev, "nf"_a = lambda->nf),
      "flavours"_a = masses != nullptr
                         ? dict("charm"_a = masses->charm, "bottom"_a = masses->bottom, "top"_a = masses->top,
                                "masses"_a = masses->masses == MassScheme::pole ? "pole" : "msbar")
                         : dict("nf"_a = std::get<FixedFlavours>(theory.flavours).nf),
      "mu_r2_over_mu_f2"_a = theory.mu_r2_over_mu_f2,
      "solution"_a = theory.solution == Solution::exact ? "exact" : "expanded",
      "recombination"_a = recombination
                              ? dict("radius_fm"_a = recombination->radius_fm, "k_ht"_a = recombination->k_ht)
                              : nb::none()));
}

Options options_from(nb::handle options) {
  using Number = std::optional<double>;
  Options result{field<Number>(options, "accuracy"), field<Number>(options, "x_min"),
                 field<double>(options, "x_max"),    field<Number>(options, "q_min"),
                 field<Number>(options, "q_max"),    field<std::vector<double>>(options, "scales")};
  for (const auto& [x, q] : field<std::vector<std::pair<double, double>>>(options, "points"))
    result.points.push_back({x, q});
  result.checkpoint = check_signals;
  return result;
}

Input input_from(nb::handle input) {
  Input result({field<double>(input, "q"), field<std::optional<int>>(input, "nf")}, sampler_from(input));
  result.x_min = field<double>(input, "x_min");
  result.bearable_accuracy = field<std::optional<double>>(input, "bearable_accuracy");
  result.is_proton = field<bool>(input, "is_proton");
  result.warnings = field<std::vector<std::string>>(input, "warnings");
  const nb::object nucleon = input.attr("nucleon");
  return result.in_nucleus(field<int>(input, "mass_number"),
                           nucleon.is_none() ? std::nullopt : std::optional(input_from(nucleon)));
}

nb::dict dict_of(const Input& input) {
  nb::dict result;
  result["q"] = input.scale.q;
  result["xf"] = NativeSampler{input.sample};
  result["nf"] = input.scale.nf;
  result["x_min"] = input.x_min;
  result["mass_number"] = input.mass_number;
  result["nucleon"] = input.nucleon ? nb::object(dict_of(*input.nucleon)) : nb::none();
  result["is_proton"] = input.is_proton;
  result["bearable_accuracy"] = input.bearable_accuracy;
  result["warnings"] = nb::tuple(nb::cast(input.warnings));
  return result;
}

}  // namespace partonflow::python
