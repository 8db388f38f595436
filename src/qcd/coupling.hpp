#pragma once

#include <array>
#include <optional>

#include "numerics/series.hpp"
#include "qcd/constants.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow::detail::inline qcd {

/// The running coupling a = alpha_s / 2 pi of a theory, as a function of log_mu2 = ln(mu^2 / GeV^2).
class Coupling {
 public:
  explicit Coupling(const Theory& theory);

  /// The flavours that it runs with at the scale q, where the distributions have `nf`.
  int running_nf(double q, int nf) const;
  /// At mu^2 = ratio q^2, where the distributions have `nf` flavours at q.
  double a_beside(double q, int nf, double ratio = 1) const {
    return a(2 * std::log(q) + std::log(ratio), running_nf(q, nf));
  }

  // From here on, nf is that of the running.
  /// Throws RangeError near the Landau pole.
  double a(double log_mu2, int nf) const;
  /// An estimate of log_mu2 at the Landau pole, always below the `log_mu2` that it is seen from.
  double pole(double log_mu2, int nf) const;
  /// The coupling as a series in s, at ln(mu^2) = pole + exp(time + s).
  Series series(double pole, double time, int nf) const;
  Beta beta(int nf) const { return beta_function(nf, loops_); }
  /// Those of the distributions.
  const Thresholds& thresholds() const { return thresholds_; }
  const Thresholds& running_thresholds() const { return running_; }

 private:
  std::optional<double> try_a(double log_mu2, int nf) const;
  /// Makes the coupling with nf flavours pass through a at log_mu2, if that is not too large.
  void set_anchor(double a, double log_mu2, int nf);
  double anchor(double a, double log_mu2, const Beta& beta) const;
  /// Of a^1 to a^3, in the coupling above a threshold over that below it.
  std::array<double, 3> matching_terms(int quark) const;
  double matched_upwards(double a, int quark) const;
  double matched_downwards(double a, int quark) const;

  Thresholds thresholds_;
  Thresholds running_;
  bool has_own_flavours_;
  int loops_;
  bool closed_form_;
  bool is_expanded_;
  double log_ratio_;  ///< ln(mu_r^2 / mu_f^2)
  /// For each nf: ln(Lambda^2), or the constant of integration. Empty beyond a Landau pole.
  std::array<std::optional<double>, 7> anchors_;
  std::array<double, 7> references_{};  ///< The values that they were set from.
};

}  // namespace partonflow::detail::inline qcd
