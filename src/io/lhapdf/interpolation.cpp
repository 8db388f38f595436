// A member as a function of x and Q.
#include <fmt/format.h>

#include <cmath>

#include "io/lhapdf/set_data.hpp"
#include "io/tabulated.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow {
namespace detail {
namespace {

/// What the roughness of the cubic interpolant is worth following, by the measure of the accuracy.
constexpr double kBearableAccuracy = 1e-3;

/// A member at one Q. Both steps of the interpolation are linear, so that in Q may come first.
class Slice {
 public:
  Slice(std::shared_ptr<const MemberData> member, const Scale& scale) : member_(std::move(member)) {
    const Metadata& metadata = member_->metadata;
    const Setting interpolator = metadata["Interpolator"];
    const std::size_t kind = interpolator ? interpolator.choice({"logcubic", "log", "cubic", "linear"}) : 0;
    const Subgrid& subgrid = subgrid_at(scale);
    is_logarithmic_ = kind < 2;
    is_cubic_ = kind % 2 == 0 && subgrid.q.size() > 2;
    force_positive_ = metadata["ForcePositive"].optional_integer().value_or(0);
    std::vector<double> q_knots;
    for (const double q : subgrid.q) q_knots.push_back(coordinate(q * q));
    const Stencil in_q = stencil(q_knots, coordinate(scale.q * scale.q), is_cubic_);
    for (std::size_t i = 0; i < member_->x.size(); ++i) {
      knots_.push_back(coordinate(member_->x[i]));
      values_.push_back(combine(in_q, &subgrid.values[i * subgrid.q.size()]));
    }
  }

  Partons operator()(double x) const {
    const std::vector<double>& knots = member_->x;
    const std::size_t last = knots.size() - 1;
    Partons result = combine(stencil(knots_, coordinate(x), is_cubic_), values_.data());
    for (const Flavour f : kFlavours) {
      if (x > knots[last])
        result[f] = continued_to_one(x, knots[last - 1], values_[last - 1][f], knots[last], values_[last][f]);
    }
    for (std::size_t k = 0; force_positive_ > 0 && k < member_->codes.size(); ++k) {
      const int code = member_->codes[k] == 21 ? 0 : member_->codes[k];
      if (std::abs(code) > 6) continue;
      double& value = result[static_cast<Flavour>(code)];
      value = std::max(value, force_positive_ == 1 ? 0 : 1e-10);
    }
    return result;
  }

 private:
  double coordinate(double value) const { return is_logarithmic_ ? std::log(value) : value; }

  static Partons combine(const Stencil& stencil, const Partons* values) {
    Partons sum;
    for (std::size_t k = 0; k < stencil.count; ++k) {
      for (int f = 0; f < kFlavourCount; ++f)
        sum.values[f] += stencil.weights[k] * values[stencil.first + k].values[f];
    }
    return sum;
  }

  const Subgrid& subgrid_at(const Scale& scale) const {
    if (std::isnan(scale.q) || scale.q < member_->q_min() * (1 - 1e-9) ||
        scale.q > member_->q_max() * (1 + 1e-9)) {
      throw RangeError(
          fmt::format("Q = {} GeV is outside {}, which covers {} to {} GeV; choose a scale within that",
                      scale.q, member_->metadata.set->name, member_->q_min(), member_->q_max()),
          "input.Q");
    }
    const bool wants_lower =
        scale.nf && *scale.nf < Thresholds({.flavours = stated_flavours(member_->metadata)}).nf_at(scale.q);
    const Subgrid* found = &member_->subgrids.front();
    for (const Subgrid& subgrid : member_->subgrids) {
      if (wants_lower ? subgrid.q.front() < scale.q : subgrid.q.front() <= scale.q) found = &subgrid;
    }
    return *found;
  }

  std::shared_ptr<const MemberData> member_;
  bool is_logarithmic_ = true;
  bool is_cubic_ = true;
  int force_positive_ = 0;
  std::vector<double> knots_;
  std::vector<Partons> values_;
};

/// Sets say little of what they describe, so the sum rules help.
void identify(Input& input, const MemberData& member, const Integrals& integrals) {
  const std::string& name = member.metadata.set->name;
  const int particle = std::abs(member.metadata["Particle"].optional_integer().value_or(2212));
  constexpr int kNucleusBase = 1'000'000'000;
  if (particle > kNucleusBase) input.mass_number = std::max(1, particle / 10 % 1000);
  const double isovector = integrals.valence(Flavour::u) - integrals.valence(Flavour::d);
  input.is_proton = input.mass_number == 1 && std::abs(isovector - 1) < 0.3;
  if (std::abs(integrals.momentum() - 1) > 0.25) {
    input.warnings.push_back(
        fmt::format("{}: the momentum sum is {:.3g}, not 1; if the set is polarised or holds "
                    "fragmentation functions, this unpolarised evolution is wrong for it",
                    name, integrals.momentum()));
  }
}

}  // namespace

}  // namespace detail

Partons PdfMember::xf(double x, Scale scale) const {
  if (std::isnan(x) || x < data_->x.front() * (1 - 1e-12) || x > data_->x.back()) {
    throw RangeError(fmt::format("x = {} is outside {}, which covers {} to {}", x, data_->metadata.set->name,
                                 data_->x.front(), data_->x.back()));
  }
  return detail::Slice(data_, scale)(x);
}

double PdfMember::alpha_s(double q) const { return set_alpha_s(data_->metadata, q); }

Input PdfMember::input(std::optional<Scale> scale) const {
  const Scale start = scale.value_or(data_->q_min());
  const auto xf = [slice = std::make_shared<const detail::Slice>(data_, start)](double x) {
    return (*slice)(x);
  };
  const std::string& name = data_->metadata.set->name;
  Input input(start, xf);
  input.x_min = data_->x.front();
  input.bearable_accuracy = detail::kBearableAccuracy;
  input.warnings = theory_warnings(data_->metadata);
  if (std::string warning = detail::continuation_warning(name, data_->x.back()); !warning.empty()) {
    input.warnings.push_back(std::move(warning));
  }
  for (const int code : data_->codes) {
    if (code == 21 || std::abs(code) <= 6) continue;
    input.warnings.push_back(fmt::format("{}: the {} column is set aside, as only quarks and gluons evolve",
                                         name, code == 22 ? "photon" : fmt::format("PDG {}", code)));
  }
  detail::identify(input, *data_, detail::integrals_of(xf, input.x_min));
  return input;
}

}  // namespace partonflow
