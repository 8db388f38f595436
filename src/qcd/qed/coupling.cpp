#include "qcd/qed/coupling.hpp"

#include <fmt/core.h>

#include "partonflow/errors.hpp"
#include "qcd/constants.hpp"
#include "qcd/qed/formulas.hpp"

namespace partonflow {
namespace detail::inline qcd::qed {

double fall_of_inverse(int quarks, int leptons) {
  double charges = leptons;
  for (int quark = 1; quark <= quarks; ++quark) charges += kCA * squared_charge(quark);
  return charges / (3 * kPi);
}

double inverse_alpha(const Qed& reference, const Thresholds& quarks, double log_q2) {
  const auto way_above = [&](double threshold) {
    const double start = 2 * std::log(threshold);
    return std::max(log_q2, start) - std::max(2 * std::log(reference.q), start);
  };
  double inverse = 1 / reference.alpha - fall_of_inverse(3, 2) * way_above(0) -
                   fall_of_inverse(0, 1) * way_above(kTauMass);
  for (int quark = 4; quark <= quarks.most(); ++quark)
    inverse -= (fall_of_inverse(quark, 0) - fall_of_inverse(quark - 1, 0)) * way_above(quarks.scale(quark));
  if (inverse > 1) return inverse;
  throw RangeError(
      fmt::format("the scale {:.6g} GeV is at the Landau pole of alpha; use a lower scale or a smaller alpha",
                  std::exp(log_q2 / 2)),
      "theory.qed");
}

}  // namespace detail::inline qcd::qed

double alpha_em(const Theory& theory, double q) {
  detail::validate(theory);
  if (!theory.qed) throw InputError("the theory has no QED; give theory.qed", "theory.qed");
  if (!std::isfinite(q) || q <= 0)
    throw RangeError(fmt::format("Q is {}; it must be a positive number of GeV", q));
  return 1 / detail::qed::inverse_alpha(*theory.qed, detail::Thresholds(detail::running_flavours(theory)),
                                        2 * std::log(q));
}

}  // namespace partonflow
