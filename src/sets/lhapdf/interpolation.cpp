#include "sets/lhapdf/interpolation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "evolution/input_origin.hpp"
#include "qcd/thresholds.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/tabulated.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

LhapdfRule make_rule(const MemberData& member) {
  constexpr double kNoBound = -std::numeric_limits<double>::infinity();
  const Setting interpolator = member.metadata["Interpolator"];
  const std::size_t kind = interpolator ? interpolator.choice({"logcubic", "log", "cubic", "linear"}) : 0;
  const int force_positive = member.metadata["ForcePositive"].optional_integer().value_or(0);
  LhapdfRule rule{kind < 2, kind % 2 == 0, force_positive < 1 ? kNoBound : force_positive == 1 ? 0 : 1e-10};
  for (const Flavour f : all_flavours(true))
    rule.least_by_flavour[f] = std::ranges::count(member.codes, code_of(f)) > 0 ? rule.least : kNoBound;
  for (const double knot : member.x) rule.x.push_back(rule.coordinate(knot));
  for (const Subgrid& subgrid : member.subgrids) {
    rule.q2.emplace_back();
    for (const double knot : subgrid.q) rule.q2.back().push_back(rule.coordinate(knot * knot));
  }
  return rule;
}

const LhapdfRule& rule_of(const MemberData& member) {
  return member.rule.get([&] { return make_rule(member); });
}

/// The first of LHAPDF's two steps, which gives the values at each knot in x.
class StepInQ {
 public:
  StepInQ(const MemberData& member, const Subgrid& subgrid, double q)
      : rule_(rule_of(member)),
        subgrid_(subgrid),
        is_cubic_(rule_.is_cubic && subgrid.q.size() > 2),
        in_q_(stencil(rule_.q2[&subgrid - member.subgrids.data()], rule_.coordinate(q * q), is_cubic_)) {}

  const LhapdfRule& rule() const { return rule_; }
  /// With two knots in Q, LHAPDF is linear in x as well.
  bool is_cubic() const { return is_cubic_; }

  Partons partons_at(std::size_t knot) const {
    const Partons* values = &subgrid_.values[knot * subgrid_.q.size() + in_q_.first];
    Partons sum;
    for (std::size_t k = 0; k < in_q_.count; ++k) {
      for (int f = 0; f < kFlavourCount; ++f) sum.values[f] += in_q_.weights[k] * values[k].values[f];
    }
    return sum;
  }

  double column_at(std::size_t knot, std::optional<int> column) const {
    double sum = 0;
    for (std::size_t k = 0; k < in_q_.count; ++k)
      sum += in_q_.weights[k] * subgrid_.at(knot, in_q_.first + k, column);
    return sum;
  }

 private:
  const LhapdfRule& rule_;
  const Subgrid& subgrid_;
  bool is_cubic_;
  Stencil in_q_;
};

/// The second step, before ForcePositive. `at_knot` returns an array with a number for each column.
template <class AtKnot>
auto step_in_x(const LhapdfRule& rule, bool is_cubic, const std::vector<double>& knots, double x,
               AtKnot at_knot) {
  decltype(at_knot(0)) sum{};
  if (const std::size_t last = knots.size() - 1; x > knots[last]) {
    for (std::size_t c = 0; c < sum.size(); ++c)
      sum[c] = continued_to_one(x, knots[last - 1], at_knot(last - 1)[c], knots[last], at_knot(last)[c]);
    return sum;
  }
  const Stencil in_x = stencil(rule.x, rule.coordinate(x), is_cubic);
  for (std::size_t k = 0; k < in_x.count; ++k) {
    const auto values = at_knot(in_x.first + k);
    for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += in_x.weights[k] * values[c];
  }
  return sum;
}

/// Applies ForcePositive to the numbers of Partons or Flavours14.
template <std::size_t Count>
std::array<double, Count> bounded(std::array<double, Count> xf, const LhapdfRule& rule) {
  for (std::size_t f = 0; f < Count; ++f) xf[f] = std::max(xf[f], rule.least_by_flavour.values[f]);
  return xf;
}

/// Throws RangeError outside the knots.
StepInQ step_to_point(const MemberData& member, double x, const Scale& scale) {
  const double last = std::min(member.x.back(), 1.0);
  if (std::isnan(x) || x < member.x.front() * (1 - kKnotSlack) ||
      x > std::min(last * (1 + kKnotSlack), 1.0)) {
    throw RangeError(fmt::format("x = {} is outside {}, which covers {} to {}", x, member.metadata.set->name,
                                 member.x.front(), last));
  }
  member.require_scale(scale.q, kKnotSlack);
  return {member, subgrid_for(member, scale), scale.q};
}

}  // namespace

LhapdfSlice::LhapdfSlice(const MemberData& member, const Subgrid& subgrid, double q) : x_(member.x) {
  const StepInQ step(member, subgrid, q);
  rule_ = step.rule();
  is_cubic_ = step.is_cubic();
  const std::optional<int> photon = member.column_of(code_of(Flavour::photon));
  for (std::size_t knot = 0; knot < x_.size(); ++knot)
    values_.emplace_back(step.partons_at(knot), step.column_at(knot, photon));
}

Flavours14 LhapdfSlice::operator()(double x) const {
  const auto at_knot = [&](std::size_t knot) { return values_[knot].values; };
  Flavours14 xf;
  xf.values = bounded(step_in_x(rule_, is_cubic_, x_, x, at_knot), rule_);
  return xf;
}

const Subgrid& subgrid_for(const MemberData& member, const Scale& scale) {
  return member.subgrid_at(
      scale.q, scale.nf && *scale.nf < Thresholds(obeyed_flavours(member)).nf_at(scale.q * (1 + kKnotSlack)));
}

}  // namespace detail::inline sets::inline lhapdf

Partons PdfMember::xf(double x, Scale scale) const {
  const detail::StepInQ step = detail::step_to_point(*data_, x, scale);
  const auto at_knot = [&](std::size_t knot) { return step.partons_at(knot).values; };
  return {
      detail::bounded(detail::step_in_x(step.rule(), step.is_cubic(), data_->x, x, at_knot), step.rule())};
}

double PdfMember::unclipped_xf(int pdg_code, double x, Scale scale) const {
  const detail::StepInQ step = detail::step_to_point(*data_, x, scale);
  const std::optional<int> column = data_->column_of(pdg_code);
  const auto at_knot = [&](std::size_t knot) { return std::array{step.column_at(knot, column)}; };
  return detail::step_in_x(step.rule(), step.is_cubic(), data_->x, x, at_knot).front();
}

double PdfMember::xf_of_code(int pdg_code, double x, Scale scale) const {
  const double value = unclipped_xf(pdg_code, x, scale);
  if (std::ranges::count(data_->codes, pdg_code == 0 ? 21 : pdg_code) == 0) return value;
  return std::max(value, detail::rule_of(*data_).least);
}

}  // namespace partonflow
