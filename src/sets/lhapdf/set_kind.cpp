#include "sets/lhapdf/set_kind.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <map>
#include <mutex>

#include "qcd/coupling.hpp"
#include "qcd/kinds.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// The second moment tells polarised from unpolarised best, but needs knots down to this x.
constexpr double kLargestXMinForSecond = 3e-3;
constexpr int kHighestJudgedMoment = 4;
constexpr double kPreferredQ = 20;  ///< GeV. Higher orders are small there, and little has moved to tiny x.
/// Higher orders and coarse knots leave up to this much unexplained for the right kind.
constexpr double kLargestFittingMisfit = 0.2;
constexpr double kLeastLead = 0.12;  ///< Of the best kind over the one assumed.

struct SingletAndGluon {
  double singlet = 0;
  double gluon = 0;
};

struct MomentMatrix {
  double qq = 0;
  double qg = 0;
  double gq = 0;
  double gg = 0;
};

/// Of the LO kernels.
MomentMatrix kernel_moments(Kind kind, int nf, int n) {
  static std::mutex mutex;
  static std::map<std::tuple<Kind, int, int>, MomentMatrix> known;
  const std::lock_guard lock(mutex);
  const auto [entry, is_new] = known.try_emplace({kind, nf, n});
  if (is_new) {
    const Splitting p = entry_of(kind).splitting.front()(nf);
    entry->second = {moment_of(p.qq, n), moment_of(p.qg, n), moment_of(p.gq, n), moment_of(p.gg, n)};
  }
  return entry->second;
}

/// Two neighbouring Q knots with the same flavours.
struct Step {
  const Subgrid* subgrid = nullptr;
  std::size_t first = 0;
  int nf = 0;

  double q(std::size_t end) const { return subgrid->q[first + end]; }
  double distance() const { return std::abs(std::log(std::sqrt(q(0) * q(1)) / kPreferredQ)); }
};

std::optional<Step> step_to_judge(const MemberData& member) {
  const Thresholds thresholds(obeyed_flavours(member));
  std::optional<Step> best;
  for (const Subgrid& subgrid : member.subgrids) {
    for (std::size_t j = 0; j + 1 < subgrid.q.size(); ++j) {
      const Step step{&subgrid, j, thresholds.nf_at(subgrid.q[j] * 1.001)};
      const bool is_plain =
          step.q(1) > 1.01 * step.q(0) && step.q(0) > 0.9 && thresholds.nf_at(step.q(1) / 1.001) == step.nf;
      if (is_plain && (!best || step.distance() < best->distance())) best = step;
    }
  }
  return best;
}

/// By the trapezoid rule in ln x.
SingletAndGluon moments_at(const MemberData& member, const Step& step, std::size_t end, int n) {
  const std::vector<double>& x = member.x;
  SingletAndGluon sum;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double weight =
        std::pow(x[i], n - 1) * std::log(x[std::min(i + 1, x.size() - 1)] / x[i == 0 ? 0 : i - 1]) / 2;
    const Partons& xf = step.subgrid->values[i * step.subgrid->q.size() + step.first + end];
    sum.gluon += weight * xf[Flavour::g];
    for (int quark = 1; quark <= step.nf; ++quark)
      sum.singlet += weight * (xf[static_cast<Flavour>(quark)] + xf[static_cast<Flavour>(-quark)]);
  }
  return sum;
}

/// The sine of the angle between the changes and what LO predicts of them, so that no coupling is needed.
double misfit_between(const std::vector<double>& changes, const std::vector<double>& predicted) {
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  const double cosine =
      dot(changes, predicted) / std::sqrt(dot(changes, changes) * dot(predicted, predicted));
  return cosine > 0 ? std::sqrt(std::max(1 - cosine * cosine, 0.0)) : 1;
}

std::vector<double> misfits_of(const MemberData& member, const Step& step) {
  std::vector<double> changes;
  std::vector<std::vector<double>> predicted(all_kinds().size());
  for (int n = member.x.front() <= kLargestXMinForSecond ? 2 : 3; n <= kHighestJudgedMoment; ++n) {
    const SingletAndGluon from = moments_at(member, step, 0, n);
    const SingletAndGluon to = moments_at(member, step, 1, n);
    const SingletAndGluon mean{(from.singlet + to.singlet) / 2, (from.gluon + to.gluon) / 2};
    const double size = std::hypot(mean.singlet, mean.gluon);
    changes.insert(changes.end(), {(to.singlet - from.singlet) / size, (to.gluon - from.gluon) / size});
    for (std::size_t k = 0; k < predicted.size(); ++k) {
      const MomentMatrix p = kernel_moments(all_kinds()[k].kind, step.nf, n);
      predicted[k].insert(predicted[k].end(), {(p.qq * mean.singlet + p.qg * mean.gluon) / size,
                                               (p.gq * mean.singlet + p.gg * mean.gluon) / size});
    }
  }
  std::vector<double> misfits;
  for (const std::vector<double>& of_kind : predicted) misfits.push_back(misfit_between(changes, of_kind));
  return misfits;
}

}  // namespace

KindEvidence::KindEvidence(const MemberData& member, double momentum)
    : name_(member.metadata.set->name), momentum_(momentum) {
  if (const std::optional<Step> step = step_to_judge(member)) misfits_ = misfits_of(member, *step);
}

std::optional<Kind> KindEvidence::rather_than(Kind assumed) const {
  if (misfits_.empty()) return std::nullopt;
  const auto best = std::ranges::min_element(misfits_);
  const bool is_clear =
      *best < kLargestFittingMisfit && *best + kLeastLead < misfits_[static_cast<std::size_t>(assumed)];
  return is_clear ? std::optional(all_kinds()[best - misfits_.begin()].kind) : std::nullopt;
}

std::string KindEvidence::warning(Kind of_run) const {
  if (const std::optional<Kind> other = rather_than(of_run)) {
    return fmt::format(
        "{0}: its change with Q suggests the kind {1}, but theory.kind is {2}; set it to {1}, unless you "
        "mean this",
        name_, name_of(*other), name_of(of_run));
  }
  if (of_run != Kind::unpolarised || std::abs(momentum_ - 1) <= 0.25) return {};
  return fmt::format(
      "{}: the momentum sum is {:.3g}, not 1; if the set is polarised or holds fragmentation functions, give "
      "theory.kind",
      name_, momentum_);
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
