#include "sets/lhapdf/smooth_slice.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "numerics/rounding.hpp"
#include "sets/lhapdf/interpolation.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

constexpr std::size_t kKnotsInQ = 6;

bool is_near(double a, double b) { return std::abs(a / b - 1) <= kKnotSlack; }

/// Which side of a quark's threshold a knot on it holds, if that quark's column jumps there from zero, as a
/// fragmentation function does. The answer is the number of flavours.
std::optional<int> side_of_jump(const Subgrid& subgrid, std::size_t knot, int quark) {
  constexpr std::size_t kSampledKnots = 12;
  const std::vector<double>& q = subgrid.q;
  if (knot + 2 >= q.size()) return std::nullopt;
  const std::size_t count = subgrid.values.size() / q.size();
  const auto size = [&](std::size_t j) {
    double sum = 0;
    for (std::size_t i = count / 2; i < count; i += 1 + count / 2 / kSampledKnots)
      sum += std::abs(subgrid.at(i, j, index_of(static_cast<Flavour>(quark))));
    return sum;
  };
  const double next = size(knot + 1);
  if (knot > 0 && size(knot - 1) > 1e-4 * next) return std::nullopt;
  const double just_above =
      std::lerp(next, size(knot + 2), std::log(q[knot] / q[knot + 1]) / std::log(q[knot + 2] / q[knot + 1]));
  if (next < kNothingInSet || just_above < next / 2) return std::nullopt;
  return size(knot) > just_above / 2 ? quark : quark - 1;
}

/// False if the knot lies on a threshold of nf flavours, and is seen to hold the other side of it.
bool may_hold(const Subgrid& subgrid, std::size_t knot, const Thresholds& thresholds, int nf) {
  return std::ranges::all_of(std::array{nf, nf + 1}, [&](int quark) {
    return quark < 4 || quark > 6 || !is_near(subgrid.q[knot], thresholds.scale(quark)) ||
           side_of_jump(subgrid, knot, quark).value_or(nf) == nf;
  });
}

/// The subgrid's knots that have nf flavours.
std::vector<std::size_t> knots_with(const Subgrid& subgrid, const Thresholds& thresholds, int nf,
                                    bool jumps) {
  std::vector<std::size_t> knots;
  for (std::size_t j = 0; j < subgrid.q.size(); ++j) {
    const double q = subgrid.q[j];
    const bool is_on_mass = is_near(q, thresholds.scale(nf)) || is_near(q, thresholds.scale(nf + 1));
    // Nothing says which side of a jump a knot within a subgrid holds.
    const bool is_doubtful = jumps && j > 0 && j + 1 < subgrid.q.size();
    if (is_on_mass ? !is_doubtful && may_hold(subgrid, j, thresholds, nf) : thresholds.nf_at(q) == nf)
      knots.push_back(j);
  }
  return knots;
}

std::vector<double> x_up_to_one(const MemberData& member) {
  std::vector<double> x(member.x.begin(), std::ranges::upper_bound(member.x, 1.0));
  if (x.back() < 1 && x.size() < member.x.size() && member.x[x.size()] < 1 + 1e-9) x.push_back(1);
  return x;
}

std::vector<KnotValues> columns_at(const MemberData& member, const Subgrid& subgrid, std::size_t knot,
                                   std::size_t count, std::span<const Flavour> flavours) {
  const bool is_positive = member.metadata["ForcePositive"].optional_integer().value_or(0) > 0;
  std::vector<KnotValues> columns(flavours.size());
  for (std::size_t f = 0; f < flavours.size(); ++f) {
    const std::optional<int> column = member.column_of(code_of(flavours[f]));
    for (std::size_t i = 0; i < count; ++i) {
      const double value = subgrid.at(i, knot, column);
      columns[f].values.push_back(is_positive ? std::max(value, 0.0) : value);
    }
  }
  return columns;
}

}  // namespace

double pole_below(const MemberData& member) { return 2 * std::log(std::min(0.25, member.q_min() / 2)); }

QInterpolant::QInterpolant(const MemberData& member, const Thresholds& thresholds, const Scale& scale)
    : subgrid_(&subgrid_for(member, scale)), pole_(pole_below(member)) {
  const std::vector<double>& q = subgrid_->q;
  const auto distance = [&](std::size_t knot) { return std::abs(std::log(q[knot] / scale.q)); };
  const bool jumps = member.metadata["OrderQCD"].number_or(2) >= 2;
  const auto knots_of = [&](int nf) {
    std::vector<std::size_t> knots = knots_with(*subgrid_, thresholds, nf, jumps);
    std::ranges::sort(knots, {}, distance);
    return knots;
  };
  const int above = thresholds.nf_at(scale.q);
  const bool has_two_sides = above > 3 && is_near(scale.q, thresholds.scale(above));
  knots_ = knots_of(has_two_sides && scale.nf && *scale.nf < above ? above - 1 : above);
  if (has_two_sides && !scale.nf) {
    // Either side will do, as the evolution tells them apart by the heavy flavour.
    const std::vector<std::size_t> below = knots_of(above - 1);
    if (below.size() > 1 && (knots_.empty() || distance(below.front()) < distance(knots_.front())))
      knots_ = below;
  }
  if (knots_.size() < 2) {
    knots_.resize(q.size());
    std::iota(knots_.begin(), knots_.end(), 0);
    std::ranges::sort(knots_, {}, distance);
  }
  knots_.resize(std::min(knots_.size(), kKnotsInQ));
}

std::vector<double> QInterpolant::weights(double q, std::size_t count) const {
  const auto time = [&](double scale) { return std::log(2 * std::log(scale) - pole_); };
  std::vector<double> times;
  for (std::size_t k = 0; k < count; ++k) times.push_back(time(subgrid_->q[knots_[k]]));
  const double at = time(q);
  std::vector<double> result(knots_.size());
  for (std::size_t k = 0; k < count; ++k) {
    result[k] = 1;
    for (std::size_t j = 0; j < count; ++j) result[k] *= j == k ? 1 : (at - times[j]) / (times[k] - times[j]);
  }
  return result;
}

std::vector<double> QInterpolant::error_weights(double q) const {
  // What the farthest knot changes. With few knots that is far more than the next one would.
  const double safety = knots_.size() > 3 ? 3 : 1;
  std::vector<double> result = weights(q);
  const std::vector<double> fewer = weights(q, knots_.size() - 1);
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = safety * (result[k] - fewer[k]);
  return result;
}

std::shared_ptr<const KnotColumns> smooth_slice(const MemberData& member, const Subgrid& subgrid,
                                                std::size_t knot, std::span<const Flavour> flavours) {
  const std::vector<double> x = x_up_to_one(member);
  return flavour_columns(x, columns_at(member, subgrid, knot, x.size(), flavours), flavours);
}

std::shared_ptr<const KnotColumns> smooth_slice(const MemberData& member, const Scale& scale,
                                                std::span<const Flavour> flavours) {
  const Subgrid& subgrid = subgrid_for(member, scale);
  const auto is_scale = [&](double knot) { return std::abs(knot / scale.q - 1) < 1e-12; };
  const std::size_t knot = std::ranges::find_if(subgrid.q, is_scale) - subgrid.q.begin();
  if (knot < subgrid.q.size() && (!scale.nf || *scale.nf < 3 || *scale.nf > 6 ||
                                  may_hold(subgrid, knot, Thresholds(obeyed_flavours(member)), *scale.nf)))
    return smooth_slice(member, subgrid, knot, flavours);

  const QInterpolant in_q(member, Thresholds(obeyed_flavours(member)), scale);
  const std::vector<double> weights = in_q.weights(scale.q);
  const std::vector<double> error_weights = in_q.error_weights(scale.q);
  const std::vector<double> x = x_up_to_one(member);
  const std::vector<double> zeros(x.size());
  std::vector<KnotValues> columns(flavours.size(), {zeros, zeros, zeros});
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const std::vector<KnotValues> at_knot = columns_at(member, subgrid, in_q.knots()[k], x.size(), flavours);
    for (std::size_t f = 0; f < flavours.size(); ++f) {
      const std::vector<double> rounding = rounding_of(at_knot[f].values);
      for (std::size_t i = 0; i < x.size(); ++i) {
        columns[f].values[i] += weights[k] * at_knot[f].values[i];
        columns[f].rounding[i] += std::abs(weights[k]) * rounding[i];
        columns[f].doubts[i] += error_weights[k] * at_knot[f].values[i];
      }
    }
  }
  return flavour_columns(x, std::move(columns), flavours);
}

std::string set_advice(const std::string& name, const KnotColumns::Weakness& found) {
  return fmt::format(
      "{} has too few knots or digits for that between x = {:.3g} and {:.3g}; ask for less, or see the error "
      "estimates",
      name, found.x_from, found.x_to);
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
