#include "evolution/presets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "partonflow/errors.hpp"
#include "partonflow/input.hpp"
#include "qcd/parametrisations.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

struct Preset {
  std::string_view name;
  Partons (*xf)(double x) = nullptr;
  double q2 = 0;
  Kind kind = Kind::unpolarised;
  bool is_proton = true;
  int mass_number = 1;
};

constexpr std::array kPresets = {Preset{"les-houches", les_houches, 2},
                                 Preset{"les-houches-polarised", les_houches_polarised, 2, Kind::polarised},
                                 Preset{"mrs-g", mrs_g, 4},
                                 Preset{"sk-nucleon", sk_nucleon, 0.8, Kind::unpolarised, false},
                                 Preset{"sk-calcium", sk_calcium, 0.8, Kind::unpolarised, false, 40}};

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const Preset& entry : kPresets) names.emplace_back(entry.name);
  return names;
}

}  // namespace detail::inline evolution

Input preset(std::string_view name) {
  const auto* entry = std::ranges::find(detail::kPresets, name, &detail::Preset::name);
  if (entry == detail::kPresets.end()) {
    throw InputError(
        fmt::format("there is no preset '{}'; choose from {}", name, fmt::join(detail::preset_names(), ", ")),
        "input.preset");
  }
  Input input(std::sqrt(entry->q2), entry->xf);
  input.kind = entry->kind;
  input.is_proton = entry->is_proton;
  input.mass_number = entry->mass_number;
  return input;
}

}  // namespace partonflow
