#include <fmt/core.h>

#include <cmath>

#include "io/lhapdf/set_data.hpp"

namespace partonflow {
namespace detail {
namespace {

/// How many standard deviations hold this many per cent.
double sigmas_for(double level) {
  double low = 0;
  double high = 10;
  for (int i = 0; i < 60; ++i)
    (std::erf((low + high) / 2 / std::sqrt(2.0)) < level / 100 ? low : high) = (low + high) / 2;
  return low;
}

}  // namespace

MemberSpread::MemberSpread(const SetData& set, double confidence_level) : size_(set.size) {
  if (std::isnan(confidence_level) || confidence_level <= 0 || confidence_level >= 100) {
    throw InputError(
        fmt::format("the confidence level is {}; give it in per cent, between 0 and 100", confidence_level),
        "output.confidence_level");
  }
  const Setting type = set["ErrorType"];
  const std::string text = type ? lower(type.text()) : "";
  const std::vector<std::string_view> parts = words_of(text, "+ ");
  const std::array<std::string_view, 3> names = {"replicas", "hessian", "symmhessian"};
  const auto* name = parts.empty() ? names.end() : std::ranges::find(names, parts.front());
  if (name == names.end() || text.find_first_of("#$*") != std::string::npos) {
    throw type.error(
        "an uncertainty needs replicas, hessian or symmhessian here; list the members one by one instead");
  }
  rule_ = static_cast<Rule>(name - names.begin());
  core_ = set.size - 1 - 2 * static_cast<int>(parts.size() - 1);
  if (core_ < (rule_ == Rule::symmetric ? 1 : 2) || (rule_ == Rule::hessian && core_ % 2 != 0)) {
    throw set["NumMembers"].error(
        fmt::format("{} members do not make a set of type {}", set.size, shown(text)));
  }
  const double stated = rule_ == Rule::replicas ? kOneSigma : set["ErrorConfLevel"].number_or(kOneSigma);
  if (stated >= 100) throw set["ErrorConfLevel"].error("it must be below 100 per cent");
  factor_ = sigmas_for(confidence_level) / sigmas_for(stated > 0 ? stated : kOneSigma);
}

void MemberSpread::add_pair(const std::vector<double>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto [least, most] = std::minmax({sums_.central[i], first_of_pair_[i], values[i]});
    sums_.minus[i] += std::pow(sums_.central[i] - least, 2);
    sums_.plus[i] += std::pow(most - sums_.central[i], 2);
  }
}

void MemberSpread::add(const std::vector<double>& values) {
  const int member = next_++;
  if (member == 0) {
    sums_ = {values, std::vector<double>(values.size()), std::vector<double>(values.size())};
    return;
  }
  if (values.size() != sums_.central.size()) throw InputError("every member must have equally many values");
  if (member > core_ || rule_ == Rule::hessian) {
    if ((size_ - member) % 2 == 1) add_pair(values);
    first_of_pair_ = values;
    return;
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double change = values[i] - sums_.central[i];
    // For replicas, Welford's running mean and variance; the first of them replaces member 0.
    if (rule_ == Rule::replicas) sums_.central[i] += change / member;
    sums_.minus[i] = sums_.plus[i] +=
        change * (values[i] - sums_.central[i]) / (rule_ == Rule::replicas ? core_ - 1 : 1);
  }
}

Uncertainty MemberSpread::result() const {
  if (next_ != size_)
    throw InputError(fmt::format("the set has {} members, but there are values for {}", size_, next_));
  Uncertainty result = sums_;
  for (std::vector<double>* side : {&result.minus, &result.plus}) {
    for (double& error : *side) error = factor_ * std::sqrt(std::abs(error));
  }
  return result;
}

}  // namespace detail

Uncertainty PdfSet::uncertainty(std::span<const std::vector<double>> values, double confidence_level) const {
  detail::MemberSpread spread(*data_, confidence_level);
  for (const std::vector<double>& member : values) spread.add(member);
  return spread.result();
}

}  // namespace partonflow
