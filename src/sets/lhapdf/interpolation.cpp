#include "sets/lhapdf/interpolation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "evolution/input_origin.hpp"
#include "qcd/thresholds.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/tabulated.hpp"

namespace partonflow {
namespace detail {
namespace {

Partons combine(const Stencil& stencil, const Partons* values) {
  Partons sum;
  for (std::size_t k = 0; k < stencil.count; ++k) {
    for (int f = 0; f < kFlavourCount; ++f)
      sum.values[f] += stencil.weights[k] * values[stencil.first + k].values[f];
  }
  return sum;
}

Partons interpolated(const MemberData& member, double x, const Scale& scale,
                     std::optional<std::size_t> other) {
  const double last = std::min(member.x.back(), 1.0);
  if (std::isnan(x) || x < member.x.front() * (1 - kKnotSlack) ||
      x > std::min(last * (1 + kKnotSlack), 1.0)) {
    throw RangeError(fmt::format("x = {} is outside {}, which covers {} to {}", x, member.metadata.set->name,
                                 member.x.front(), last));
  }
  member.require_scale(scale.q, kKnotSlack);
  return LhapdfSlice(member, subgrid_for(member, scale), scale.q, other)(x);
}

}  // namespace

LhapdfSlice::LhapdfSlice(const MemberData& member, const Subgrid& subgrid, double q,
                         std::optional<std::size_t> other)
    : last_x_{member.x.end()[-2], member.x.back()} {
  const Setting interpolator = member.metadata["Interpolator"];
  const std::size_t kind = interpolator ? interpolator.choice({"logcubic", "log", "cubic", "linear"}) : 0;
  is_logarithmic_ = kind < 2;
  is_cubic_ = kind % 2 == 0 && subgrid.q.size() > 2;
  least_.values.fill(-std::numeric_limits<double>::infinity());
  const int force_positive = member.metadata["ForcePositive"].optional_integer().value_or(0);
  for (const Flavour f : kFlavours) {
    if (force_positive > 0 && (other || std::ranges::count(member.codes, code_of(f)) > 0))
      least_[f] = force_positive == 1 ? 0 : 1e-10;
  }
  std::vector<double> q_knots;
  for (const double knot : subgrid.q) q_knots.push_back(coordinate(knot * knot));
  const Stencil in_q = stencil(q_knots, coordinate(q * q), is_cubic_);
  const std::size_t others = subgrid.others.size() / subgrid.values.size();
  for (std::size_t i = 0; i < member.x.size(); ++i) {
    const std::size_t row = i * subgrid.q.size();
    knots_.push_back(coordinate(member.x[i]));
    values_.push_back(other ? Partons{} : combine(in_q, &subgrid.values[row]));
    for (std::size_t k = 0; other && k < in_q.count; ++k)
      values_.back()[Flavour::g] +=
          in_q.weights[k] * subgrid.others[(row + in_q.first + k) * others + *other];
  }
}

double LhapdfSlice::coordinate(double value) const { return is_logarithmic_ ? std::log(value) : value; }

Partons LhapdfSlice::operator()(double x) const {
  Partons result = combine(stencil(knots_, coordinate(x), is_cubic_), values_.data());
  for (const Flavour f : kFlavours) {
    if (x > last_x_[1])
      result[f] = continued_to_one(x, last_x_[0], values_.end()[-2][f], last_x_[1], values_.back()[f]);
    result[f] = std::max(result[f], least_[f]);
  }
  return result;
}

const Subgrid& subgrid_for(const MemberData& member, const Scale& scale) {
  return member.subgrid_at(
      scale.q, scale.nf && *scale.nf < Thresholds(obeyed_flavours(member)).nf_at(scale.q * (1 + kKnotSlack)));
}

}  // namespace detail

Partons PdfMember::xf(double x, Scale scale) const {
  return detail::interpolated(*data_, x, scale, std::nullopt);
}

double PdfMember::xf_of_code(int pdg_code, double x, Scale scale) const {
  const Partons partons = xf(x, scale);
  if (detail::is_parton(pdg_code)) return partons[static_cast<Flavour>(pdg_code == 21 ? 0 : pdg_code)];
  const auto column = std::ranges::find(data_->codes, pdg_code);
  if (column == data_->codes.end()) return 0;
  const std::size_t other = std::count_if(data_->codes.begin(), column, std::not_fn(detail::is_parton));
  return detail::interpolated(*data_, x, scale, other)[Flavour::g];
}

}  // namespace partonflow
