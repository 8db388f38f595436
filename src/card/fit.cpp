#include "partonflow/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <boost/random/normal_distribution.hpp>
#include <future>
#include <mutex>
#include <numeric>
#include <random>

#include "card/fit_model.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

constexpr int kMostReplicas = 10'000;
constexpr double kOtherMinimum = 0.05;  ///< In chi-square.

bool is_in_numbers(const Setting& data, const std::string& name) {
  if (!data.is_map())
    return data.is_list() && !data.is_empty() &&
           std::ranges::any_of(data.items(), [&](const Setting& file) { return is_in_numbers(file, name); });
  constexpr std::array kKeys = {"x_min", "x_max", "q2_min", "q2_max", "w2_min", "normalisation_error"};
  return std::ranges::any_of(kKeys, [&](const char* key) { return data[key].mentions(name); }) ||
         is_in_numbers(data["files"], name);
}

void require_fittable(const CardData& card, const DataBlock& block) {
  if (std::ranges::none_of(card.parameters, &Parameter::is_free))
    throw InputError("there is nothing to fit; give at least one free parameter", "parameters");
  if (block.files.empty()) throw InputError("there are no data; name them under 'files'", "data");
  for (const Hadron& hadron : hadrons_of(card)) {
    if (hadron.block.members.size() > 1 || !hadron.block.evolves)
      throw InputError("a fit evolves one member of a set; give its number, and leave 'evolve' out", "input");
  }
  for (const Parameter& parameter : card.parameters) {
    if (!parameter.is_fixed && is_in_numbers(card.top()["data"], parameter.name))
      throw InputError(
          parameter.where +
          "this changes the cuts or errors of the data, so it cannot be fitted; give 'fixed: true'");
  }
}

void validate_options(const FitOptions& options, const CardData& card) {
  if (options.max_steps < 0) throw InputError("the most steps must not be negative");
  if (options.replicas < 0 || options.replicas > kMostReplicas || options.first_replica < 0 ||
      options.threads < 0)
    throw InputError(
        fmt::format("give from 0 to {} replicas, and no negative number of threads", kMostReplicas));
  if (options.hessian_tolerance &&
      (options.replicas > 0 || !std::isfinite(*options.hessian_tolerance) || *options.hessian_tolerance <= 0))
    throw InputError("give either replicas, or a positive tolerance for Hessian sets");
  if (options.profile.empty() && options.profile_values.empty()) return;
  const auto parameter = std::ranges::find(card.parameters, options.profile, &Parameter::name);
  if (parameter == card.parameters.end() || !parameter->is_free() || options.profile_values.empty())
    throw InputError(
        fmt::format("a profile needs a free parameter and its values, but {} is none, or has none",
                    shown(options.profile)));
  for (const double value : options.profile_values) {
    if (!(value >= parameter->bounds.min && value <= parameter->bounds.max) || std::isinf(value))
      throw InputError(fmt::format("{}the profile's value {} is beyond the bounds; keep within them",
                                   parameter->where, value));
  }
}

std::vector<std::size_t> free_places(const CardData& card, std::string_view held = {}) {
  std::vector<std::size_t> places;
  for (std::size_t p = 0; p < card.parameters.size(); ++p) {
    if (card.parameters[p].is_free() && card.parameters[p].name != held) places.push_back(p);
  }
  return places;
}

class Fitter {
 public:
  Fitter(const Card& card, const FitOptions& options, const DataBlock& block)
      : options_(options),
        data_(card.data(), block),
        free_(free_places(card.data())),
        model_(card.data(), data_, free_),
        result_{card} {}

  FitResult fit() {
    int steps = 0;
    const Minimum minimum =
        model_.minimum(options_.max_steps, [&](const std::vector<double>& values, double chi2) {
          if (options_.progress) options_.progress({steps++, chi2, named(values)});
        });
    result_.card = result_.card.with_parameters(named(minimum.values));
    result_.steps = minimum.steps;
    result_.has_converged = minimum.has_converged;
    result_.members = {best().numbers.values};
    const Curvature curvature(minimum.residuals);
    judge(minimum, curvature);
    find_errors(curvature);
    result_.comparison = compare_data(best(), data_, band(curvature));
    merge_warnings(result_.warnings, result_.comparison.points.warnings);
    for (const Parameter& parameter : best().parameters) {
      if (parameter.prior && parameter.is_free())
        result_.prior_chi2 += std::pow((parameter.value - parameter.prior_mean) / *parameter.prior, 2);
    }
    result_.chi2 = result_.comparison.chi_square.total + result_.prior_chi2;
    if (options_.hessian_tolerance) add_eigenvector_sets(curvature, *options_.hessian_tolerance);
    if (options_.replicas > 0) add_replicas(minimum.residuals.values.size());
    if (!options_.profile.empty()) add_profile();
    return std::move(result_);
  }

 private:
  const CardData& best() const { return result_.card.data(); }
  const Parameter& varied(std::size_t k) const { return best().parameters[free_[k]]; }

  std::vector<std::pair<std::string, double>> named(const std::vector<double>& values) const {
    std::vector<std::pair<std::string, double>> pairs;
    for (std::size_t k = 0; k < values.size(); ++k) pairs.emplace_back(varied(k).name, values[k]);
    return pairs;
  }

  void judge(const Minimum& minimum, const Curvature& curvature) {
    if (!minimum.has_converged) {
      result_.warnings.push_back(fmt::format(
          "the fit did not converge: after {} steps chi-square may still fall by {:.2g}; {}{}", minimum.steps,
          minimum.distance,
          minimum.steps >= options_.max_steps ? "allow more steps, or go on from this point"
                                              : "start from other values, or fix or bound a parameter",
          model_.rejection().empty() ? "" : ". The last point that was rejected: " + model_.rejection()));
    }
    for (std::size_t k = 0; k < free_.size(); ++k) {
      if (minimum.values[k] != varied(k).bounds.min && minimum.values[k] != varied(k).bounds.max) continue;
      result_.warnings.push_back(fmt::format(
          "{} is on its bound {}, so the errors are no confidence intervals; take a profile in it, or fix it",
          varied(k).name, minimum.values[k]));
    }
    for (const std::vector<std::size_t>& places : curvature.flat) {
      std::vector<std::string> names;
      for (const std::size_t k : places) names.push_back(varied(k).name);
      result_.warnings.push_back(
          fmt::format("chi-square is flat in a direction of {}, which the data do not determine; fix {}, or "
                      "give it a prior",
                      fmt::join(names, ", "), names.size() > 1 ? "one of them" : "it"));
    }
  }

  /// How something changes along each axis, from its slopes in the free parameters.
  template <class SlopeOf>
  static std::vector<double> along(const Curvature& curvature, SlopeOf slope_of) {
    std::vector<double> changes;
    for (const std::vector<double>& axis : curvature.axes) {
      double& sum = changes.emplace_back();
      for (std::size_t k = 0; k < axis.size(); ++k) sum += axis[k] * slope_of(k);
    }
    return changes;
  }

  void find_errors(const Curvature& curvature) {
    const std::size_t count = best().parameters.size();
    Matrix changes;
    for (std::size_t p = 0; p < count; ++p)
      changes.push_back(along(curvature, [&](std::size_t k) { return model_.parameter_slopes()[k][p]; }));
    for (const std::vector<double>& one : changes) {
      for (const std::vector<double>& other : changes)
        result_.covariance.push_back(std::inner_product(one.begin(), one.end(), other.begin(), 0.0));
    }
    for (const std::vector<std::size_t>& places : curvature.flat) {
      for (std::size_t p = 0; p < count; ++p) {
        if (std::ranges::any_of(
                places, [&](std::size_t k) { return std::abs(model_.parameter_slopes()[k][p]) > 1e-6; }))
          result_.covariance[p * (count + 1)] = std::numeric_limits<double>::infinity();
      }
    }
    for (std::size_t p = 0; p < count; ++p) {
      result_.parameters.push_back({best().numbers.names[p], best().numbers.values[p],
                                    std::sqrt(result_.covariance[p * (count + 1)]),
                                    best().parameters[p].is_free()});
    }
  }

  ByDataSet band(const Curvature& curvature) const {
    ByDataSet errors(data_.sets.size());
    for (std::size_t set = 0; set < errors.size(); ++set) {
      for (std::size_t i = 0; i < data_.sets[set].points.size(); ++i) {
        const std::vector<double> changes =
            along(curvature, [&](std::size_t k) { return model_.prediction_slopes()[k][set][i]; });
        errors[set].push_back(
            options_.hessian_tolerance.value_or(1) *
            std::sqrt(std::inner_product(changes.begin(), changes.end(), changes.begin(), 0.0)));
      }
    }
    return errors;
  }

  void add_eigenvector_sets(const Curvature& curvature, double tolerance) {
    result_.error_type = "hessian";
    if (!curvature.flat.empty())
      result_.warnings.emplace_back("the Hessian sets leave out the flat directions");
    for (const std::vector<double>& axis : curvature.axes) {
      for (const double side : {tolerance, -tolerance}) {
        std::vector<double> values = best().numbers.values;
        for (std::size_t k = 0; k < axis.size(); ++k) {
          const double wanted = values[free_[k]] + side * axis[k];
          values[free_[k]] = std::clamp(wanted, varied(k).bounds.min, varied(k).bounds.max);
          if (values[free_[k]] != wanted)
            merge_warnings(result_.warnings,
                           {fmt::format("some Hessian sets stop at the bound of {}", varied(k).name)});
        }
        try {
          result_.members.push_back(best().at(values).numbers.values);
        } catch (const InputError& error) {
          throw InputError(
              fmt::format("Hessian set {} is no valid input, so give a smaller tolerance or bounds: {}",
                          result_.members.size(), error.what()));
        }
      }
    }
  }

  std::vector<double> noise_of(int replica, std::size_t count) const {
    std::seed_seq seeds{options_.seed & 0xFFFFFFFFU, options_.seed >> 32U,
                        static_cast<std::uint64_t>(replica)};
    std::mt19937_64 generator(seeds);
    // Boost's gives the same numbers with every standard library.
    boost::random::normal_distribution<double> normal;
    std::vector<double> noise(count);
    for (double& value : noise) value = normal(generator);
    return noise;
  }

  void add_replicas(std::size_t residuals) {
    result_.error_type = "replicas";
    result_.members.resize(1 + options_.replicas);
    std::atomic<int> next = 0;
    std::mutex mutex;
    std::size_t done = 0;
    std::vector<int> unfinished;
    const auto work = [&] {
      // With formulas of its own, which would else take turns.
      CardData card = best();
      card.read_blocks();
      try {
        for (int k = next++; k < options_.replicas; k = next++) {
          FitModel model(card, data_, free_, noise_of(options_.first_replica + k, residuals));
          const bool has_converged = model.minimum(options_.max_steps).has_converged;
          const std::lock_guard lock(mutex);
          result_.members[1 + k] = model.card().numbers.values;
          if (!has_converged) unfinished.push_back(options_.first_replica + k + 1);
          if (options_.member_progress) options_.member_progress(++done, options_.replicas);
        }
      } catch (...) {
        next = options_.replicas;
        throw;
      }
    };
    const int cores =
        options_.threads > 0 ? options_.threads : static_cast<int>(std::thread::hardware_concurrency());
    std::vector<std::future<void>> helpers;
    for (int t = 1; t < std::min(cores, options_.replicas); ++t)
      helpers.push_back(std::async(std::launch::async, work));
    work();
    for (std::future<void>& helper : helpers) helper.get();
    std::ranges::sort(unfinished);
    if (!unfinished.empty())
      result_.warnings.push_back(
          fmt::format("these replicas did not converge: {}; allow more steps, or fix or bound a parameter",
                      fmt::join(unfinished, ", ")));
  }

  /// Keeps the better of the point and a fit from the nearest of `starts`. Returns why that fit failed.
  std::string improve(ProfilePoint& point, const Matrix& starts, std::size_t place) const {
    std::vector<double> start = std::ranges::min(
        starts, {}, [&](const std::vector<double>& at) { return std::abs(at[place] - point.value); });
    start[place] = point.value;
    try {
      FitModel model(best().at(start), data_, free_places(best(), options_.profile));
      const Minimum minimum = model.minimum(options_.max_steps);
      const double chi2 = chi2_of(minimum.residuals);
      if (std::isnan(point.chi2) ||
          chi2 <
              point.chi2 + (minimum.has_converged && !point.has_converged ? kOtherMinimum : -kOtherMinimum))
        point = {point.value, chi2, minimum.has_converged, model.card().numbers.values};
      return "it did not converge";
    } catch (const Error& error) {
      return error.what();
    }
  }

  /// Outwards from the minimum, and back again: the way out can pass over to a lower valley too late.
  void add_profile() {
    result_.profiled = options_.profile;
    const std::size_t place =
        std::ranges::find(best().numbers.names, options_.profile) - best().numbers.names.begin();
    std::vector<ProfilePoint>& points = result_.profile;
    for (const double value : options_.profile_values)
      points.push_back({value, std::numeric_limits<double>::quiet_NaN()});
    std::ranges::sort(points, {}, [&](const ProfilePoint& point) {
      return std::abs(point.value - best().numbers.values[place]);
    });
    std::size_t done = 0;
    for (const bool is_way_back : {false, true}) {
      Matrix starts = {best().numbers.values};
      for (ProfilePoint& point : points) {
        const std::string failure = improve(point, starts, place);
        if (!point.parameters.empty()) starts.push_back(point.parameters);
        if (is_way_back && !point.has_converged)
          result_.warnings.push_back(
              fmt::format("the profile at {} = {}: {}", options_.profile, point.value, failure));
        if (options_.member_progress) options_.member_progress(++done, 2 * points.size());
      }
      std::ranges::reverse(points);
    }
    std::ranges::sort(points, {}, &ProfilePoint::value);
    warn_of_lower_minimum();
  }

  void warn_of_lower_minimum() {
    ProfilePoint lowest{.chi2 = result_.chi2 - kOtherMinimum};
    for (const ProfilePoint& point : result_.profile) {
      if (point.chi2 < lowest.chi2) lowest = point;
    }
    if (lowest.parameters.empty()) return;
    std::string start;
    for (const std::size_t place : free_)
      start += fmt::format(" {}={:.6g}", best().numbers.names[place], lowest.parameters[place]);
    result_.warnings.push_back(
        fmt::format("the profile lies {:.3g} below the fit, which is then no global minimum; start from{}",
                    result_.chi2 - lowest.chi2, start));
  }

  const FitOptions& options_;
  ComparedData data_;
  std::vector<std::size_t> free_;
  FitModel model_;
  FitResult result_;
};

}  // namespace
}  // namespace detail::inline card

FitResult fit(const Card& card, const FitOptions& options) {
  const detail::CardData& data = card.data();
  return data.located([&] {
    const detail::DataBlock block(data.top()["data"], data.folder,
                                  {.errors = options.errors, .checkpoint = options.checkpoint});
    detail::require_fittable(data, block);
    detail::validate_options(options, data);
    return detail::Fitter(card, options, block).fit();
  });
}

}  // namespace partonflow
