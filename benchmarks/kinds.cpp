// Each kind of distribution against unpolarised evolution, at the same order, accuracy and range.
#include <fmt/core.h>

#include <cmath>

#include "reports.hpp"

namespace partonflow::bench {
namespace {

/// Like the fragmentation into a charged pion.
Partons pion_fragmentation(double x) {
  Partons xf;
  xf[Flavour::u] = xf[Flavour::dbar] = 0.4 * std::pow(x, -0.3) * std::pow(1 - x, 1.3);
  xf[Flavour::d] = xf[Flavour::ubar] = 0.25 * std::pow(x, -0.2) * std::pow(1 - x, 3.5);
  xf[Flavour::s] = xf[Flavour::sbar] = 0.2 * std::pow(x, -0.1) * std::pow(1 - x, 3);
  xf[Flavour::g] = 5 * std::pow(x, 1.4) * std::pow(1 - x, 3);
  return xf;
}

Input input_for(Kind kind, const Scale& scale) {
  if (kind == Kind::fragmentation) return {scale, pion_fragmentation};
  return {scale, [kind, sample = preset("les-houches-polarised").sample](std::span<const double> x,
                                                                         std::span<Partons> xf) {
            sample(x, xf);
            for (Partons& at : xf) at[Flavour::g] *= kind == Kind::transversity ? 0 : 1;
          }};
}

std::string row_of(const Workload& workload, Kind kind, Order order, double accuracy) {
  Theory plain = workload.theory;
  plain.order = order;
  Theory theory = plain;
  theory.kind = kind;
  Options options = workload.options(accuracy);
  if (kind == Kind::fragmentation) options.x_min = 1e-2;
  const Input input = input_for(kind, workload.input.scale);
  const Evolver of_kind(theory, options);
  const Evolver unpolarised(plain, options);
  const auto against = [&](const Input& other) {
    return ratio_and_time([&] { unpolarised.evolve(other); }, [&] { of_kind.evolve(input); });
  };
  const auto [same, time] = against(input);
  const double with_set_up =
      ratio_and_time([&] { evolve(plain, input, options); }, [&] { evolve(theory, input, options); }).first;
  return fmt::format("{:<14}{:>6}{:>10.0e}{:>9.2f}{:>12.2f}{:>13.2f}{:>14.2f}\n", name_of(kind),
                     std::array{"LO", "NLO", "NNLO"}.at(static_cast<int>(order)), accuracy, 1e3 * time,
                     1 / same, 1 / with_set_up, 1 / against(workload.input).first);
}

}  // namespace

std::string kinds(const Workload& workload) {
  std::string text =
      "Times over those of unpolarised evolution: of the same input, the same with set-up, and of Les "
      "Houches\n"
      "kind           order  accuracy       ms  same input  with set-up   Les Houches\n";
  for (const Kind kind : {Kind::polarised, Kind::transversity, Kind::fragmentation}) {
    for (const Order order : {Order::LO, Order::NLO, Order::NNLO}) {
      if (kind == Kind::transversity && order == Order::NNLO) continue;
      for (const double accuracy : {1e-4, 1e-6}) text += row_of(workload, kind, order, accuracy);
    }
  }
  return text;
}

}  // namespace partonflow::bench
