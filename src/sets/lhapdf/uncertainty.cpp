#include "sets/lhapdf/uncertainty.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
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

std::optional<ErrorRule> ErrorRule::parse(std::string_view text) {
  const std::string lowered = lower(text);
  const std::vector<std::string_view> parts = words_of(lowered, "+");
  const std::array<std::string_view, 3> names = {"replicas", "hessian", "symmhessian"};
  const auto* name = parts.empty() ? names.end() : std::ranges::find(names, trim(parts.front()));
  if (name == names.end()) return std::nullopt;
  ErrorRule rule{static_cast<Core>(name - names.begin()), {}};
  for (const std::string_view envelope : std::span(parts).subspan(1)) {
    for (const std::string_view term : words_of(envelope, "* ")) {
      const bool is_single = term.starts_with('#') || term.starts_with('$');
      rule.variations.insert(rule.variations.end(), is_single ? 1 : 2, {term.starts_with('$')});
    }
    if (!rule.variations.empty()) rule.variations.back().ends_envelope = true;
  }
  return rule;
}

std::optional<int> ErrorRule::core_size(int size) const {
  const int count = size - 1 - static_cast<int>(variations.size());
  if (count < (core == Core::symmetric ? 1 : 2) || (core == Core::hessian && count % 2 != 0))
    return std::nullopt;
  return count;
}

std::optional<std::string> error_type_warning(const PdfSet& set) {
  const std::string type = set.data()["ErrorType"].text_or("");
  const std::optional<ErrorRule> rule = ErrorRule::parse(type);
  const std::optional<int> core = rule ? rule->core_size(set.size()) : std::nullopt;
  for (const int member : core ? std::vector{1, *core} : std::vector<int>()) {
    std::error_code ignored;
    if (!std::filesystem::exists(set.data().folder / member_file_name(set.name(), member), ignored)) continue;
    const std::string own = lower(read_metadata(set, member)["PdfType"].text_or(rule->member_type()));
    if (own == rule->member_type()) continue;
    return fmt::format(
        "{}: ErrorType is {}, but member {} has PdfType {}; the uncertainty follows ErrorType, so correct "
        "that in the .info file if it is the wrong one",
        set.name(), shown(type), member, shown(own));
  }
  return std::nullopt;
}

MemberSpread::MemberSpread(const PdfSet& members, double confidence_level) : size_(members.size()) {
  const SetData& set = members.data();
  if (std::isnan(confidence_level) || confidence_level < 1 || confidence_level >= 100) {
    throw InputError(
        fmt::format("the confidence level is {}; give it in per cent, from 1 to below 100", confidence_level),
        "output.confidence_level");
  }
  const Setting type = set["ErrorType"];
  const std::string text = lower(type.text_or(""));
  const std::optional<ErrorRule> rule = ErrorRule::parse(text);
  if (!rule) {
    throw type.error(
        "an uncertainty needs replicas, hessian or symmhessian here; list the members one by one instead");
  }
  rule_ = *rule;
  core_ = rule_.core_size(size_).value_or(0);
  if (core_ == 0)
    throw set["NumMembers"].error(
        fmt::format("{} members do not make a set of type {}", set.size, shown(text)));
  const double stated =
      rule_.core == ErrorRule::Core::replicas ? kOneSigma : set["ErrorConfLevel"].number_or(kOneSigma);
  if (stated >= 100 || (stated > 0 && stated < 1))
    throw set["ErrorConfLevel"].error("it must be in per cent and below 100, such as 68");
  factor_ = sigmas_for(confidence_level) / sigmas_for(stated > 0 ? stated : kOneSigma);
  description_ = fmt::format("{}, at {:.4g}% confidence", text, confidence_level);
  if (const std::optional<std::string> warning = error_type_warning(members))
    sums_.warnings.push_back(*warning);
}

void MemberSpread::add_to_envelope(const std::vector<double>& values, ErrorRule::Variation variation) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double change = values[i] - sums_.central[i];

    below_[i] = std::max(variation.is_symmetrised ? std::abs(change) : -change, below_[i]);
    above_[i] = std::max(variation.is_symmetrised ? std::abs(change) : change, above_[i]);
    if (std::isnan(change)) sums_.minus[i] = sums_.plus[i] = change;
    if (!variation.ends_envelope) continue;
    sums_.minus[i] += std::pow(std::exchange(below_[i], 0), 2);
    sums_.plus[i] += std::pow(std::exchange(above_[i], 0), 2);
  }
}

void MemberSpread::add(const std::vector<double>& values) {
  const int member = next_++;
  if (member >= size_) return;
  if (member == 0) {
    sums_.central = values;
    sums_.minus = sums_.plus = below_ = above_ = std::vector<double>(values.size());
    return;
  }
  if (values.size() != sums_.central.size()) throw InputError("every member must have equally many values");
  if (member > core_) return add_to_envelope(values, rule_.variations[member - core_ - 1]);
  if (rule_.core == ErrorRule::Core::hessian) return add_to_envelope(values, {false, member % 2 == 0});
  const bool are_replicas = rule_.core == ErrorRule::Core::replicas;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double change = values[i] - sums_.central[i];
    // For replicas, Welford's running mean and variance; the first of them replaces member 0.
    if (are_replicas) sums_.central[i] += change / member;
    sums_.minus[i] = sums_.plus[i] +=
        change * (values[i] - sums_.central[i]) / (are_replicas ? core_ - 1 : 1);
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

}  // namespace detail::inline sets::inline lhapdf

Uncertainty PdfSet::uncertainty(std::span<const std::vector<double>> values, double confidence_level) const {
  detail::MemberSpread spread(*this, confidence_level);
  for (const std::vector<double>& member : values) spread.add(member);
  return spread.result();
}

}  // namespace partonflow
