#include "sets/lhapdf/coupling_table.hpp"

#include <algorithm>
#include <cmath>

#include "evolution/flavour_problem.hpp"
#include "numerics/stencil.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {
namespace {

/// LHAPDF's interpolation gives the largest double in place of any value from 2 on.
constexpr double kLargestWrittenAlphaS = 1.9;
/// Where the cells are tested. Elsewhere the error stays below 1e-5.
constexpr double kCouplingTolerance = 6e-6;

double alpha_s_with(const Coupling& coupling, double q, int nf) {
  return 2 * kPi * coupling.a(2 * std::log(q), nf);
}

double lowest_scale(const Coupling& coupling, double q_known) {
  constexpr double kSmallestQ = 1e-3;
  const auto is_writable = [&](double q) {
    try {
      return alpha_s_with(coupling, q, coupling.running_thresholds().nf_at(q)) < kLargestWrittenAlphaS;
    } catch (const RangeError&) {
      return false;
    }
  };
  double q = q_known;
  for (const double step : {0.8, 0.98, 0.998}) {
    while (q * step >= kSmallestQ && is_writable(q * step)) q *= step;
  }
  return q;
}

/// Halves the cells in which LHAPDF's rule misses the coupling, until there are none.
CouplingTable refined(const Coupling& coupling, int nf, std::vector<double> knots) {
  constexpr std::size_t kFewestKnots = 4;
  constexpr double kNarrowestCell = 1e-9;
  for (;;) {
    std::vector<double> logs;
    std::vector<double> values;
    for (const double q : knots) {
      logs.push_back(std::log(q));
      values.push_back(alpha_s_with(coupling, q, nf));
    }
    const auto misses = [&](std::size_t cell, double fraction) {
      const double log_q = std::lerp(logs[cell], logs[cell + 1], fraction);
      const Stencil at = stencil(logs, log_q, true);
      double sum = 0;
      for (std::size_t k = 0; k < at.count; ++k) sum += at.weights[k] * values[at.first + k];
      return std::abs(sum / alpha_s_with(coupling, std::exp(log_q), nf) - 1) > kCouplingTolerance;
    };
    std::vector<double> finer = {knots.front()};
    for (std::size_t cell = 0; cell + 1 < knots.size(); ++cell) {
      if (logs[cell + 1] - logs[cell] > kNarrowestCell &&
          (knots.size() < kFewestKnots || misses(cell, 0.27) || misses(cell, 0.73)))
        finer.push_back(std::sqrt(knots[cell] * knots[cell + 1]));
      finer.push_back(knots[cell + 1]);
    }
    if (finer.size() == knots.size()) return {std::move(knots), std::move(values)};
    knots = std::move(finer);
  }
}

}  // namespace

CouplingTable coupling_table(const Coupling& coupling, double q_known, const std::vector<double>& wanted) {
  // Knots any closer would make LHAPDF's slopes from rounding errors.
  constexpr double kDistinct = 1 + 1e-7;
  const Thresholds& thresholds = coupling.running_thresholds();
  const double lowest = lowest_scale(coupling, q_known);
  std::vector<double> sorted = wanted;
  std::ranges::sort(sorted);
  CouplingTable table;
  for (int nf = thresholds.fewest(); nf <= thresholds.most(); ++nf) {
    const double low = std::max(lowest, thresholds.scale(nf));
    const double high = std::min(kLargestQ, thresholds.scale(nf + 1));
    if (high <= low) continue;
    std::vector<double> knots = {low};
    for (const double q : sorted) {
      if (q > kDistinct * knots.back() && kDistinct * q < high) knots.push_back(q);
    }
    knots.push_back(high);
    const CouplingTable part = refined(coupling, nf, std::move(knots));
    table.q.insert(table.q.end(), part.q.begin(), part.q.end());
    table.alpha_s.insert(table.alpha_s.end(), part.alpha_s.begin(), part.alpha_s.end());
  }
  return table;
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
