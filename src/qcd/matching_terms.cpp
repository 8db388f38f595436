#include "qcd/matching_terms.hpp"

#include <algorithm>

#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"
#include "qcd/thresholds.hpp"

namespace partonflow::detail::inline qcd {
namespace {

/// A term of at most two loops, as one in a^3.
Matching at_third_order(double factor, const Matching& term, int logs) {
  return {3,   factor * term.light, factor * term.gq, factor * term.gg, factor * term.hq, factor * term.hg,
          logs};
}

// With the coupling at the threshold, ln m^2 of the pole mass exceeds that of m(m) by
// first a + (second + first b0 L) a^2: Gray, Broadhurst, Grafe and Schilcher, Z. Phys. C48 (1990) 673.
std::vector<Matching> three_loops_for_msbar_mass(const KindEntry& kind, int nf, bool has_logarithms) {
  const MatchingLogarithms logs(kind);
  const double first = 4 * kCF;
  const double second = 8 * (13.443396 - 1.0413669 * nf - 8.0 / 9);
  std::vector terms = {at_third_order(-second, logs.first, 0), at_third_order(-first, logs.second, 0)};
  if (!has_logarithms) return terms;
  terms.push_back(at_third_order(-first * beta_function(nf + 1, 1).b0, logs.first, 1));
  terms.push_back(at_third_order(-2 * first, logs.second_squared, 1));
  return terms;
}

std::vector<Matching> three_loop_terms(const KindEntry& kind, const Thresholds& thresholds, int nf) {
  std::vector<Matching> terms =
      thresholds.are_at_masses() ? std::vector<Matching>() : n3lo::matching_logarithms(nf);
  terms.push_back(n3lo::matching_at_mass(nf));
  if (thresholds.scheme() == MassScheme::msbar)
    std::ranges::move(three_loops_for_msbar_mass(kind, nf, !thresholds.are_at_masses()),
                      std::back_inserter(terms));
  return terms;
}

}  // namespace

// The matching A obeys dA/dL = P(nf + 1) A - A P(nf), where the coupling below the threshold is
// a (1 - a L / 3). The solution does not depend on nf, so this takes nf = 0.
MatchingLogarithms::MatchingLogarithms(const KindEntry& kind) {
  const Splitting with = kind.splitting[0](1);
  const Splitting without = kind.splitting[0](0);
  const Splitting nlo_with = kind.splitting[1](1);
  const Splitting nlo_without = kind.splitting[1](0);
  const KernelSum one = sum_of(kIdentity);
  const double b0 = beta_function(0, 1).b0;
  first = {.power = 1, .gg = -1.0 / 3 * one, .hg = with.qg, .logs = 1};
  second = {.power = 2,
            .light = nlo_with.plus - nlo_without.plus,
            .gq = nlo_with.gq - nlo_without.gq,
            .gg = nlo_with.gg - nlo_without.gg,
            .hq = nlo_with.qq - nlo_with.plus,
            .hg = nlo_with.qg,
            .logs = 1};
  second_squared = {.power = 2,
                    .light = 1.0 / 6 * with.plus,
                    .gq = 1.0 / 3 * with.gq,
                    .gg = 0.5 * (with.gq * with.qg) + 1.0 / 6 * without.gg + (1.0 / 9 - b0 / 6) * one,
                    .hq = -0.5 * (with.qg * with.gq),
                    .hg = 0.5 * ((with.plus - without.gg) * with.qg) + (b0 / 2 - 1.0 / 3) * with.qg,
                    .logs = 2};
}

std::vector<Matching> matching_terms(const Theory& theory, int nf) {
  const KindEntry& kind = entry_of(theory.kind);
  if (kind.matching == nullptr) return {};
  const Thresholds thresholds(theory);
  std::vector<Matching> terms = kind.matching(thresholds.scheme());
  if (has_intrinsic_matching(theory)) terms.push_back(kind.intrinsic_matching());
  if (!thresholds.are_at_masses()) {
    const MatchingLogarithms logs(kind);
    terms.insert(terms.end(), {logs.first, logs.second, logs.second_squared});
    const Splitting p = kind.splitting[0](1);
    if (has_intrinsic_matching(theory)) terms.push_back({.power = 1, .logs = 1, .hh = p.plus, .gh = p.gq});
  }
  if (theory.order == Order::N3LO)
    std::ranges::move(three_loop_terms(kind, thresholds, nf), std::back_inserter(terms));
  const Order order = std::min(theory.order, kind.highest_matched.value_or(theory.order));
  std::erase_if(terms, [&](const Matching& term) { return term.power >= loops_of(order); });
  std::ranges::stable_sort(terms, {}, &Matching::power);
  return terms;
}

}  // namespace partonflow::detail::inline qcd
