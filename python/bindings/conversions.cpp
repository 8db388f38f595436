#include "conversions.hpp"

#include <algorithm>
#include <cstring>

namespace partonflow::python {
namespace {

using namespace nb::literals;

constexpr std::array kOrderNames = {"LO", "NLO", "NNLO", "N3LO"};
/// The first two are those of the coupling's running too.
constexpr std::array kSolutionNames = {"exact", "expanded", "truncated"};
constexpr std::array<std::pair<const char*, int N3loKernels::*>, 7> kVariations = {
    {{"qq", &N3loKernels::qq},
     {"qg", &N3loKernels::qg},
     {"gq", &N3loKernels::gq},
     {"gg", &N3loKernels::gg},
     {"plus", &N3loKernels::plus},
     {"minus", &N3loKernels::minus},
     {"sea", &N3loKernels::sea}}};

int place_of(std::string_view name, std::span<const char* const> names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw InputError("'" + std::string(name) + "' is not among the choices");
  return static_cast<int>(found - names.begin());
}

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
  const std::shared_ptr<nb::object> function(new nb::object(nb::borrow(input)),
                                             [](nb::object* object) { with_gil([&] { delete object; }); });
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
  if (const auto kind = field<std::optional<std::string>>(input, "kind")) result.kind = kind_named(*kind);
  result.warnings = field<std::vector<std::string>>(input, "warnings");
  return result;
}

MassScheme mass_scheme_named(std::string_view name) {
  return name == "pole" ? MassScheme::pole : MassScheme::msbar;
}

FlavourScheme flavours_from(nb::handle flavours) {
  if (nb::hasattr(flavours, "nf")) return FixedFlavours{field<int>(flavours, "nf")};
  const nb::object ratios = nb::getattr(flavours, "threshold_over_mass");
  return VariableFlavours{
      field<double>(flavours, "charm"),
      field<double>(flavours, "bottom"),
      field<double>(flavours, "top"),
      mass_scheme_named(field<std::string>(flavours, "masses")),
      {field<double>(ratios, "charm"), field<double>(ratios, "bottom"), field<double>(ratios, "top")},
      field<bool>(flavours, "intrinsic")};
}

std::variant<AlphaS, Lambda> coupling_from(nb::handle coupling) {
  const auto nf = field<std::optional<int>>(coupling, "nf");
  const auto name = field<std::optional<std::string>>(coupling, "order");
  const std::optional<Order> order = name ? std::optional(order_named(*name)) : std::nullopt;
  const nb::object scheme = nb::getattr(coupling, "flavours");
  const auto flavours = scheme.is_none() ? std::nullopt : std::optional(flavours_from(scheme));
  if (nb::hasattr(coupling, "gev")) return Lambda{field<double>(coupling, "gev"), nf, order, flavours};
  return AlphaS{
      field<double>(coupling, "value"),
      {field<double>(coupling, "q"), nf},
      order,
      flavours,
      static_cast<CouplingRunning>(place_of(field<std::string>(coupling, "running"), kSolutionNames))};
}

HeavyMasses masses_from(nb::handle masses) {
  using Mass = std::optional<double>;
  const auto scheme = field<std::optional<std::string>>(masses, "scheme");
  return {field<Mass>(masses, "charm"), field<Mass>(masses, "bottom"), field<Mass>(masses, "top"),
          scheme ? std::optional(mass_scheme_named(*scheme)) : std::nullopt};
}

nb::dict dict_of_flavours(const FlavourScheme& flavours) {
  nb::dict result;
  if (const auto* masses = std::get_if<VariableFlavours>(&flavours)) {
    result["charm"] = masses->charm;
    result["bottom"] = masses->bottom;
    result["top"] = masses->top;
    result["masses"] = masses->masses == MassScheme::pole ? "pole" : "msbar";
    nb::dict ratios;
    ratios["charm"] = masses->threshold_over_mass.charm;
    ratios["bottom"] = masses->threshold_over_mass.bottom;
    ratios["top"] = masses->threshold_over_mass.top;
    result["threshold_over_mass"] = ratios;
    result["intrinsic"] = masses->intrinsic;
  } else {
    result["nf"] = std::get<FixedFlavours>(flavours).nf;
  }
  return result;
}

nb::dict dict_of_coupling(const std::variant<AlphaS, Lambda>& coupling) {
  nb::dict result;
  if (const auto* reference = std::get_if<AlphaS>(&coupling)) {
    result["value"] = reference->value;
    result["q"] = reference->scale.q;
    result["nf"] = reference->scale.nf;
    result["running"] = kSolutionNames.at(static_cast<int>(reference->running));
  } else {
    result["gev"] = std::get<Lambda>(coupling).gev;
    result["nf"] = std::get<Lambda>(coupling).nf;
  }
  std::visit(
      [&](const auto& running) {
        if (running.order) result["order"] = kOrderNames.at(static_cast<int>(*running.order));
        if (running.flavours) result["flavours"] = dict_of_flavours(*running.flavours);
      },
      coupling);
  return result;
}

}  // namespace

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

Order order_named(std::string_view name) { return static_cast<Order>(place_of(name, kOrderNames)); }

Kind kind_named(const std::string& name) {
  if (const std::optional<Kind> kind = parse_kind(name)) return *kind;
  throw InputError("kind is '" + name + "'; give unpolarised, polarised, transversity or fragmentation");
}

Theory theory_from(nb::handle theory) {
  if (!nb::isinstance(theory, nb::getattr(nb::module_::import_("partonflow.theory"), "Theory")))
    throw nb::type_error((std::string("expected Theory, not ") + nb::inst_name(theory).c_str()).c_str());
  Theory result{order_named(field<std::string>(theory, "order")),
                coupling_from(nb::getattr(theory, "alpha_s")),
                flavours_from(nb::getattr(theory, "flavours"))};
  result.mu_r2_over_mu_f2 = field<double>(theory, "mu_r2_over_mu_f2");
  result.solution = static_cast<Solution>(place_of(field<std::string>(theory, "solution"), kSolutionNames));
  const nb::object n3lo = theory.attr("n3lo");
  result.n3lo.set = field<int>(n3lo, "set") == 2024 ? N3loSet::of_2024 : N3loSet::of_2026;
  for (const auto& [name, variation] : kVariations) result.n3lo.*variation = field<int>(n3lo, name);
  if (const nb::object qed = theory.attr("qed"); !qed.is_none())
    result.qed = {field<double>(qed, "alpha"), field<double>(qed, "q"), field<bool>(qed, "leptons")};
  result.kind = kind_named(field<std::string>(theory, "kind"));
  if (const nb::object recombination = theory.attr("recombination"); !recombination.is_none()) {
    result.recombination = {field<double>(recombination, "radius_fm"),
                            field<std::optional<double>>(recombination, "k_ht")};
  }
  return result;
}

nb::dict dict_of(const Theory& theory) {
  const nb::object dict = nb::module_::import_("builtins").attr("dict");
  const auto& recombination = theory.recombination;
  const auto& qed = theory.qed;
  const nb::object n3lo = dict("set"_a = theory.n3lo.set == N3loSet::of_2024 ? 2024 : 2026);
  for (const auto& [name, variation] : kVariations) n3lo[name] = theory.n3lo.*variation;
  return nb::cast<nb::dict>(dict(
      "kind"_a = name_of(theory.kind), "order"_a = kOrderNames.at(static_cast<int>(theory.order)),
      "alpha_s"_a = dict_of_coupling(theory.alpha_s), "flavours"_a = dict_of_flavours(theory.flavours),
      "mu_r2_over_mu_f2"_a = theory.mu_r2_over_mu_f2,
      "solution"_a = kSolutionNames.at(static_cast<int>(theory.solution)), "n3lo"_a = n3lo,
      "qed"_a = qed ? dict("alpha"_a = qed->alpha, "q"_a = qed->q, "leptons"_a = qed->leptons) : nb::none(),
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

Input input_from(nb::handle input, const Theory& theory) {
  const nb::object nucleon = nb::getattr(input, "nucleon");
  const bool with_photon = theory.qed.has_value();
  return input_alone(input, with_photon)
      .in_nucleus(field<int>(input, "mass_number"),
                  nucleon.is_none() ? std::nullopt : std::optional(input_alone(nucleon, with_photon)));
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
  return result;
}

DisSettings dis_from(nb::handle settings) {
  DisSettings result{{},
                     field<double>(settings, "mu_r2_over_q2"),
                     field<double>(settings, "mu_f2_over_q2"),
                     {},
                     field<bool>(settings, "target_mass"),
                     field<double>(settings, "nucleon_mass"),
                     field<double>(settings, "sin2_theta_w"),
                     field<double>(settings, "z_mass")};
  if (const auto order = field<std::optional<std::string>>(settings, "order"))
    result.order = order_named(*order);
  if (nb::isinstance<nb::str>(nb::getattr(settings, "target"))) {
    const auto name = field<std::string>(settings, "target");
    result.target = Target::parse(name);
    if (!result.target)
      throw InputError("'" + name + "' is no target; give proton, neutron, deuteron, an element, or (Z, A)");
  } else if (const auto target = field<std::optional<std::pair<int, int>>>(settings, "target")) {
    result.target = {target->first, target->second};
  }
  if (!nb::isinstance<nb::str>(nb::getattr(settings, "ckm"))) {
    result.ckm = field<Ckm>(settings, "ckm");
  } else if (field<std::string>(settings, "ckm") == "full") {
    result.ckm = three_generation_mixing();
  }
  result.z_width = field<double>(settings, "z_width");
  result.w_mass = field<double>(settings, "w_mass");
  result.alpha_em = field<double>(settings, "alpha_em");
  result.polarisation = field<double>(settings, "polarisation");
  result.isoscalar = field<bool>(settings, "isoscalar");
  result.sqrt_s = field<std::optional<double>>(settings, "sqrt_s");
  const auto scheme = field<std::string>(settings, "scheme");
  if (!parse_heavy_scheme(scheme)) {
    throw InputError("'" + scheme +
                     "' is no scheme; give massless, fixed-flavour, FONLL, FONLL-A, FONLL-B or FONLL-C");
  }
  result.scheme = parse_heavy_scheme(scheme).value_or(result.scheme);
  result.masses = masses_from(nb::getattr(settings, "masses"));
  result.damping = field<bool>(settings, "damping");
  return result;
}

}  // namespace partonflow::python
