#include "predict/outcome_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "data/repeats.hpp"
#include "observables/point_weights.hpp"
#include "partonflow/errors.hpp"
#include "sets/tabulated.hpp"

namespace partonflow::detail::inline predict {
namespace {

struct DataRatio {
  double value;  ///< The data over the prediction.
  double error;
  double x;
};

/// A point at which neither the data nor the prediction stands out from zero says little of their ratio.
double weight_of(const DataRatio& ratio) {
  constexpr double kClearOfZero = 3;  // In errors.
  return std::min(1.0, std::pow(std::max(std::abs(ratio.value), 1.0) / (kClearOfZero * ratio.error), 2));
}

/// The weighted median of the ratios times x to this power.
double median_ratio(std::vector<DataRatio> ratios, int x_power) {
  const auto key = [&](const DataRatio& ratio) { return ratio.value * std::pow(ratio.x, x_power); };
  const auto total = [](std::span<const DataRatio> part) {
    double sum = 0;
    for (const DataRatio& ratio : part) sum += weight_of(ratio);
    return sum;
  };
  std::span<DataRatio> rest = ratios;
  for (double wanted = total(rest) / 2; rest.size() > 1;) {
    const std::size_t half = rest.size() / 2;
    std::ranges::nth_element(rest, rest.begin() + static_cast<std::ptrdiff_t>(half), {}, key);
    const double below = total(rest.first(half));
    rest = below >= wanted ? rest.first(half) : rest.subspan(half);
    if (below < wanted) wanted -= below;
  }
  return key(rest.front());
}

/// By how many standard deviations the ratios together lie above 1. No single point can outvote the others.
double excess_of(std::span<const DataRatio> ratios) {
  constexpr double kLargestPull = 5;
  double sum = 0;
  for (const DataRatio& ratio : ratios)
    sum += std::clamp((ratio.value - 1) / ratio.error, -kLargestPull, kLargestPull);
  return sum / std::sqrt(static_cast<double>(ratios.size()));
}

/// A table that only asks for predictions has one value throughout, such as 0 or 1, with an error as large.
bool has_only_placeholders(const DataSet& data) {
  return std::ranges::all_of(data.points, [&](const Measurement& m) {
    return m.value == data.points.front().value &&
           std::abs(m.value) <= std::hypot(m.statistical, m.systematic);
  });
}

/// How far a sound prediction may be from sound data. What starts at order alpha_s, or is a small difference,
/// is the least certain.
double tolerated_factor(const Observable& observable) {
  if (observable.quantity == Quantity::r || observable.quantity == Quantity::fl) return 4;
  if (observable.quark != 0) return 2.5;
  return observable.kind() == Kind::polarised ? 1.8 : 1.5;
}

std::string likely_cause(const DataSet& data, const Observable& observable,
                         const std::vector<DataRatio>& ratios, double median) {
  const auto is_about = [](double value, double expected) { return std::abs(value / expected - 1) < 0.2; };
  // A wrong power of x shows in the trend, unless all points have much the same x.
  const auto is_mended_by = [&](int x_power) {
    const auto [lowest, highest] = std::ranges::minmax(ratios, {}, &DataRatio::x);
    std::array<std::vector<DataRatio>, 2> halves;
    for (const DataRatio& ratio : ratios)
      halves[ratio.x * ratio.x > lowest.x * highest.x ? 1 : 0].push_back(ratio);
    return std::ranges::all_of(halves, [&](const std::vector<DataRatio>& half) {
      return half.empty() || std::abs(median_ratio(half, x_power) - 1) < 0.3;
    });
  };
  if (median < 0) return "the sign is opposite, so check the target, the beam and the file's convention";
  std::vector<std::string> causes;
  if (is_mended_by(1))
    causes.emplace_back("the data lack a factor x, as g1 does against xg1, or F3 against xF3");
  if (is_mended_by(-1))
    causes.emplace_back("the data have a factor x too many, as xg1 has against g1, or xF3 against F3");
  const double nucleons =
      static_cast<double>(data.target.nucleons) / data.denominator.value_or(Target{}).nucleons;
  if (is_about(median, nucleons)) causes.emplace_back("the data are per nucleus, and not per nucleon");
  if (is_about(median, std::pow(10, std::round(std::log10(median)))))
    causes.emplace_back("the data are in another unit, or in per cent");
  if (observable.quantity == Quantity::sigma && std::abs(std::log10(median)) > 1)
    causes.emplace_back(
        "a reduced and a differential cross section are mixed up, which are sigma_ and dsigma_");
  if (!causes.empty()) return fmt::format("perhaps {}", fmt::join(causes, ", or "));
  return fmt::format("check the observable{}, a factor x or 2, the units, the target and the input",
                     observable.is_cross_section() ? " (a reduced or a differential cross section?)" : "");
}

/// The numbers of u and d valence quarks, as far as the hadron reaches in x.
std::pair<double, double> valence_numbers(const Hadron& hadron) {
  constexpr double kSmallestCountedX = 1e-6;
  const Input::Sampler of_table = [&](std::span<const double> x, std::span<Partons> xf) {
    for (std::size_t i = 0; i < x.size(); ++i) xf[i] = hadron.table->xf(x[i], hadron.q_start);
  };
  const Integrals integrals = integrals_of(hadron.first ? hadron.first->input.sample : of_table,
                                           std::max(hadron.x_min, kSmallestCountedX));
  return {integrals.valence(Flavour::u), integrals.valence(Flavour::d)};
}

}  // namespace

void check_sizes(const DataSet& data, std::span<const double> predictions, Notices& notices) {
  constexpr double kBeyondChance = 4;  // In standard deviations.
  if (has_only_placeholders(data)) return;
  std::map<std::string_view, std::vector<DataRatio>> by_observable;
  for (std::size_t i = 0; i < data.points.size(); ++i) {
    const Measurement& m = data.points[i];
    const DataRatio ratio{m.value / predictions[i], data.uncertainty(i) / std::abs(predictions[i]),
                          m.point.x};
    if (std::isfinite(ratio.value) && std::isnormal(ratio.error))
      by_observable[m.point.observable].push_back(ratio);
  }
  for (const auto& [name, ratios] : by_observable) {
    const Observable observable = Observable::parse(name).value_or(Observable{});
    const double median = median_ratio(ratios, 0);
    const double tolerated = tolerated_factor(observable);
    if ((median < tolerated && median > 1 / tolerated) ||
        excess_of(ratios) * (median > 1 ? 1 : -1) < kBeyondChance)
      continue;
    notices.add(
        Code::doubtful_data, Severity::doubt,
        fmt::format("{}: in the median the data are {:.3g} times the prediction of {}; {}",
                    file_or_name(data), median, name, likely_cause(data, observable, ratios, median)));
  }
}

void check_beams(const DataSet& data, const DisSettings& settings, Notices& notices) {
  constexpr double kRoundingOfY = 0.1;
  if (settings.polarisation == 0 && !settings.sqrt_s) return;
  std::optional<double> polarisation;
  bool has_other_energy = false;
  for (const Measurement& m : data.points) {
    const DisPoint& point = m.point;
    const Observable observable = Observable::parse(point.observable).value_or(Observable{});
    if (!observable.is_cross_section()) continue;
    if (settings.polarisation != 0 && observable.lepton_charge != 0 &&
        point.polarisation.value_or(settings.polarisation) != settings.polarisation)
      polarisation = point.polarisation;
    if (!settings.sqrt_s) continue;
    const double y = inelasticity(observable, {point.observable, point.x, point.q}, settings).value_or(0);
    has_other_energy =
        has_other_energy || (point.sqrt_s ? std::abs(*point.sqrt_s / *settings.sqrt_s - 1) > 1e-3
                                          : std::abs(point.y.value_or(y) / y - 1) > kRoundingOfY);
  }
  const std::string file = file_or_name(data);
  if (polarisation) {
    notices.add(Code::unused_data, Severity::minor,
                fmt::format("{}: the file's own polarisation, {:g}, is used, and not the {:g} of "
                            "structure_functions.polarisation; "
                            "that key serves only files without one",
                            file, *polarisation, settings.polarisation));
  }
  if (has_other_energy) {
    notices.add(
        Code::unused_data, Severity::minor,
        fmt::format(
            "{}: the file's own energy or y is used, and not the {:g} GeV of structure_functions.sqrt_s; "
            "that key serves only files with neither",
            file, settings.sqrt_s.value_or(0)));
  }
}

void check_valence(const Hadron& hadron, const Target& target, Notices& notices) {
  if (hadron.theory().kind != Kind::unpolarised) return;
  std::pair<double, double> numbers;
  try {
    numbers = valence_numbers(hadron);
  } catch (const Error&) {
    return;  // The input fails at an x that the predictions did not need.
  }
  const auto [up, down] = numbers;
  const bool ends_early = hadron.x_min > 1e-3;
  // Far from three valence quarks, the input is no model of a nucleon.
  const bool is_judged = up + down > (ends_early ? 0.03 : 1.5) && up + down < 6;
  if (!is_judged) return;
  const bool is_nucleus = target.nucleons > 1;
  const double share = static_cast<double>(target.protons) / target.nucleons;
  // This is u_v - d_v, with their sum scaled to 3. What lies below the smallest x shifts it in proportion.
  const double found = 3 * (up - down) / (up + down);
  const double expected = 2 * share - 1;
  const double tolerance = 0.1 + (ends_early ? 1.5 : 0.3) * std::abs(expected);
  // A fit to few data leaves a proton's numbers loose, so only the likeness of a nucleus counts there.
  if (is_nucleus ? std::abs(found - expected) <= tolerance : found > 0.35) return;
  const std::string remedy =
      !is_nucleus
          ? "give the proton's distributions, or if these are a nucleus's, give its A, in a card as nucleus.A"
      : found > 0.7
          ? "it looks like a bound proton, whose neutrons are missing: give the whole nucleus per nucleon, "
            "with (Z u + (A - Z) d) / A for u and likewise for d and the antiquarks, or leave A out, so that "
            "isospin makes it"
      : std::abs(found) < 0.1 ? "it is isoscalar: give the nucleus with its neutron excess, or say "
                                "'isoscalar' if the data are corrected for that"
                              : "give the input of that nucleus, per nucleon";
  notices.add(
      Code::target, Severity::doubt,
      fmt::format(
          "the input for {} has the valence numbers u = {:.2f} and d = {:.2f}{}, not {:.2f} and {:.2f}; {}",
          is_nucleus ? fmt::format("Z = {}, A = {}", target.protons, target.nucleons) : "the proton", up,
          down, ends_early ? fmt::format(" above x = {:.3g}", hadron.x_min) : "", 1 + share, 2 - share,
          remedy));
}

}  // namespace partonflow::detail::inline predict
