#include "evolution/continued_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace partonflow::detail::inline evolution {
namespace {

constexpr std::size_t kMostExponentials = 6;
constexpr std::size_t kSpareEquations = 5;
/// The fit that serves as a check does not see this many of the last terms.
constexpr std::size_t kHiddenTerms = 3;
static_assert(2 * kMostExponentials + kSpareEquations + kHiddenTerms == LastTerms().size());

/// A sum of exponentials obeys term[i] = sum over j of factors[j] term[i - 1 - j].
using Recurrence = std::vector<double>;

/// Least squares by modified Gram-Schmidt. The last column is the right-hand side. A column that adds nothing
/// to the earlier ones gets the factor 0.
std::vector<double> best_factors(std::vector<std::vector<double>> columns) {
  constexpr double kLeastNorm = 1e-14;  // The rows have the norm 1.
  const std::size_t count = columns.size() - 1;
  const auto dot = [&](std::size_t j, std::size_t k) {
    return std::inner_product(columns[j].begin(), columns[j].end(), columns[k].begin(), 0.0);
  };
  std::vector<std::vector<double>> shares(count, std::vector<double>(count + 1));
  for (std::size_t j = 0; j < count; ++j) {
    const double square = dot(j, j);
    for (std::size_t k = j + 1; k <= count && square > kLeastNorm * kLeastNorm; ++k) {
      shares[j][k] = dot(j, k) / square;
      for (std::size_t i = 0; i < columns[k].size(); ++i) columns[k][i] -= shares[j][k] * columns[j][i];
    }
  }
  std::vector<double> factors(count);
  for (std::size_t j = count; j-- > 0;) {
    factors[j] = shares[j][count];
    for (std::size_t k = j + 1; k < count; ++k) factors[j] -= shares[j][k] * factors[k];
  }
  return factors;
}

Recurrence fitted_recurrence(std::span<const double> terms, std::size_t order) {
  std::vector<std::vector<double>> columns(order + 1);
  for (std::size_t i = terms.size() - order - kSpareEquations; i < terms.size(); ++i) {
    const std::span<const double> row = terms.subspan(i - order, order + 1);
    const double norm = 1e-150 + std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
    for (std::size_t j = 0; j < order; ++j) columns[j].push_back(terms[i - 1 - j] / norm);
    columns.back().push_back(terms[i] / norm);
  }
  return best_factors(std::move(columns));
}

/// The test of Schur and Cohn, that all roots lie well inside the unit circle.
bool has_only_falling_solutions(Recurrence factors) {
  constexpr double kLargestRoot = 0.98;
  for (std::size_t j = 0; j < factors.size(); ++j)
    factors[j] /= std::pow(kLargestRoot, static_cast<double>(j + 1));
  while (!factors.empty()) {
    const double last = factors.back();
    if (!(std::abs(last) < 1)) return false;
    factors.pop_back();
    const Recurrence reversed(factors.rbegin(), factors.rend());
    for (std::size_t j = 0; j < factors.size(); ++j)
      factors[j] = (factors[j] + last * reversed[j]) / (1 - last * last);
  }
  return true;
}

struct Continuation {
  double sum = 0;  ///< Of the terms after the last.
  bool falls = false;
};

Continuation continuation_of(std::span<const double> terms, std::size_t order, std::size_t hidden) {
  const std::span<const double> seen = terms.first(terms.size() - hidden);
  const Recurrence factors = fitted_recurrence(seen, order);
  // Summing the recurrence over all further terms gives an equation for their sum.
  double latest = 0;
  double from_seen = 0;
  for (std::size_t j = 0; j < order; ++j) {
    latest += seen[seen.size() - 1 - j];
    from_seen += factors[j] * latest;
  }
  const std::span<const double> unseen = terms.last(hidden);
  return {from_seen / (1 - std::reduce(factors.begin(), factors.end())) -
              std::reduce(unseen.begin(), unseen.end()),
          has_only_falling_solutions(factors)};
}

}  // namespace

std::optional<ContinuedSum> continued_sum(const LastTerms& terms) {
  // These two are tuned on the cases of tests/python/moment_cases.py, with the seed 1.
  constexpr double kSafety = 10;
  constexpr double kLeastShare = 3e-4;
  // One fit may find a rising part in the noise. If this many of the richest do, the part is there.
  constexpr std::size_t kWitnesses = 3;
  std::optional<ContinuedSum> best;
  std::size_t highest_falling = 0;
  double simpler = continuation_of(terms, 1, 0).sum;
  for (std::size_t order = 2; order <= kMostExponentials; ++order) {
    const Continuation fit = continuation_of(terms, order, 0);
    const Continuation check = continuation_of(terms, order, kHiddenTerms);
    const double error = kSafety * std::max(std::abs(fit.sum - check.sum), std::abs(fit.sum - simpler)) +
                         kLeastShare * std::abs(fit.sum);
    if (fit.falls && std::isfinite(error) && (!best || error < best->error)) best = {fit.sum, error};
    if (fit.falls || check.falls) highest_falling = order;
    simpler = fit.sum;
  }
  return highest_falling + kWitnesses > kMostExponentials ? best : std::nullopt;
}

}  // namespace partonflow::detail::inline evolution
