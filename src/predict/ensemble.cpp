#include "predict/ensemble.hpp"

#include <fmt/core.h>

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace partonflow {
namespace detail::inline predict {
namespace {

/// A level below 1 is refused, because it is most likely a fraction that was meant as per cent.
void require_level(double level, const std::string& key = {}) {
  if (level >= 1 && level < 100) return;
  throw InputError(fmt::format("the confidence level is {}; give it in per cent, from 1 to below 100", level),
                   key);
}

void require_members(const Ensemble& ensemble, std::ptrdiff_t given) {
  if (given != ensemble.size())
    throw InputError(
        fmt::format("the set has {} members, but there are values for {}", ensemble.size(), given));
}

/// The last two arguments say where the type and the size were given, for the messages.
ErrorRule checked_rule(const std::string& type, int size, const std::string& type_place = {},
                       const std::string& size_place = {}) {
  const std::optional<ErrorRule> rule = ErrorRule::parse(type);
  if (!rule) {
    throw InputError(
        type_place.empty()
            ? fmt::format("the error type is {}; an uncertainty needs replicas, hessian or symmhessian",
                          shown(type))
            : type_place +
                  "an uncertainty needs replicas, hessian or symmhessian here; list the members one by one "
                  "instead");
  }
  if (size < 1 || !rule->core_size(size))
    throw InputError(fmt::format("{}{} members do not make a set of type {}", size_place, size, shown(type)));
  return *rule;
}

MemberSpread spread_over(const Ensemble& ensemble, std::span<const std::vector<double>> values,
                         double level) {
  MemberSpread spread(ensemble, level);
  for (const std::vector<double>& member : values) spread.add(member);
  return spread;
}

}  // namespace

MemberSpread::MemberSpread(const Ensemble& ensemble, double confidence_level)
    : ensemble_(ensemble),
      confidence_level_(confidence_level),
      rule_(checked_rule(ensemble.error_type(), ensemble.size())),
      core_(rule_.core_size(ensemble.size()).value()) {
  require_level(confidence_level, "output.confidence_level");
}

void MemberSpread::add_to_envelope(const std::vector<double>& values, ErrorRule::Variation variation) {
  auto& [below, above] = envelope_;
  auto& [minus, plus] = squares_.back();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double change = values[i] - central_[i];
    below[i] = std::max(variation.is_symmetrised ? std::abs(change) : -change, below[i]);
    above[i] = std::max(variation.is_symmetrised ? std::abs(change) : change, above[i]);
    if (std::isnan(change)) minus[i] = plus[i] = change;
    if (!variation.ends_envelope) continue;
    minus[i] += std::pow(std::exchange(below[i], 0), 2);
    plus[i] += std::pow(std::exchange(above[i], 0), 2);
  }
}

void MemberSpread::add(const std::vector<double>& values) {
  const int member = next_++;
  if (member >= ensemble_.size()) return;
  if (member == 0) {
    central_ = values;
    envelope_.minus = envelope_.plus = std::vector<double>(values.size());
    squares_ = {envelope_};
    return;
  }
  if (values.size() != central_.size()) throw InputError("every member must have equally many values");
  if (const int place = member - core_ - 1; place >= 0) {
    // The envelope is all zeros between two parts, so a copy of it starts the next one.
    if (place == 0 || rule_.variations[place - 1].ends_envelope) squares_.push_back(envelope_);
    return add_to_envelope(values, rule_.variations[place]);
  }
  if (rule_.core == ErrorRule::Core::hessian) return add_to_envelope(values, {false, member % 2 == 0});
  const bool are_replicas = rule_.core == ErrorRule::Core::replicas;
  auto& [minus, plus] = squares_.front();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double change = values[i] - central_[i];
    // Replicas take Welford's running mean and variance, in which the first of them replaces member 0.
    if (are_replicas) central_[i] += change / member;
    minus[i] = plus[i] += change * (values[i] - central_[i]) / (are_replicas ? core_ - 1 : 1);
  }
}

Uncertainty MemberSpread::total(std::span<const Sides> parts, double factor) const {
  const auto errors = [&](std::vector<double> Sides::*side) {
    std::vector<double> sums(central_.size());
    for (const Sides& part : parts) std::ranges::transform(sums, part.*side, sums.begin(), std::plus());
    for (double& sum : sums) sum = factor * std::sqrt(std::abs(sum));
    return sums;
  };
  return {central_, errors(&Sides::minus), errors(&Sides::plus), ensemble_.warnings()};
}

Uncertainty MemberSpread::result() const {
  require_members(ensemble_, next_);
  return total(squares_,
               Ensemble::sigmas(confidence_level_) / Ensemble::sigmas(ensemble_.confidence_level()));
}

std::vector<Uncertainty> MemberSpread::parts() const {
  require_members(ensemble_, next_);
  std::vector<Uncertainty> found;
  for (const Sides& part : squares_) found.push_back(total({&part, 1}, 1));
  return found;
}

std::string MemberSpread::description() const {
  return fmt::format("{}, at {:.4g}% confidence", ensemble_.error_type(), confidence_level_);
}

}  // namespace detail::inline predict

Ensemble::Ensemble(std::string_view error_type, int size, double confidence_level)
    : error_type_(detail::lower(error_type)), size_(size), confidence_level_(confidence_level) {
  if (detail::checked_rule(error_type_, size_).core == detail::ErrorRule::Core::replicas)
    confidence_level_ = kOneSigma;
  detail::require_level(confidence_level_);
}

Ensemble::Ensemble(const PdfSet& set)
    : error_type_(detail::lower(set.data()["ErrorType"].text_or(""))),
      size_(set.size()),
      confidence_level_(kOneSigma) {
  const detail::SetData& keys = set.data();
  const detail::ErrorRule rule =
      detail::checked_rule(error_type_, size_, keys["ErrorType"].where(), keys["NumMembers"].where());
  const double stated =
      rule.core == detail::ErrorRule::Core::replicas ? 0 : keys["ErrorConfLevel"].number_or(0);
  if (stated >= 100 || (stated > 0 && stated < 1))
    throw keys["ErrorConfLevel"].error("it must be in per cent and below 100, such as 68");
  if (stated > 0) confidence_level_ = stated;
  if (const std::optional<std::string> warning = detail::error_type_warning(set))
    warnings_.push_back(*warning);
}

Uncertainty Ensemble::combine(std::span<const std::vector<double>> values, double confidence_level) const {
  return detail::spread_over(*this, values, confidence_level).result();
}

std::vector<Uncertainty> Ensemble::parts(std::span<const std::vector<double>> values) const {
  return detail::spread_over(*this, values, confidence_level_).parts();
}

std::vector<double> Ensemble::deviations(std::span<const double> values) const {
  using Core = detail::ErrorRule::Core;
  detail::require_members(*this, std::ssize(values));
  const detail::ErrorRule rule = detail::checked_rule(error_type_, size_);
  const int count = rule.core_size(size_).value();
  const std::span<const double> core = values.subspan(1, count);
  std::vector<double> found;
  if (rule.core == Core::hessian) {
    for (int k = 0; k < count; k += 2) found.push_back((core[k] - core[k + 1]) / 2);
  } else if (rule.core == Core::symmetric) {
    for (const double value : core) found.push_back(value - values.front());
  } else {
    const double mean = std::accumulate(core.begin(), core.end(), 0.0) / count;
    for (const double value : core) found.push_back((value - mean) / std::sqrt(count - 1));
  }
  return found;
}

double Ensemble::sigmas(double confidence_level) {
  if (!(confidence_level > 0 && confidence_level < 100)) {
    throw InputError(
        fmt::format("the confidence level is {}; give it in per cent, between 0 and 100", confidence_level));
  }
  return std::numbers::sqrt2 * boost::math::erf_inv(confidence_level / 100);
}

Uncertainty PdfSet::uncertainty(std::span<const std::vector<double>> values, double confidence_level) const {
  return Ensemble(*this).combine(values, confidence_level);
}

}  // namespace partonflow
