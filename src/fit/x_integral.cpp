#include "fit/x_integral.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline fit {
namespace {

// The variable is w = ln(x / (1 - x)), in which powers of x and of 1 - x are exponentials.
constexpr double kUsualTailStart = -20;
constexpr double kScannedWidth = 32;
constexpr int kScannedPanels = 256;
constexpr double kLastW = 36;  ///< A double has no digits of 1 - x beyond it.
constexpr int kPanelDegree = 24;
constexpr int kGaussPoints = 10;
/// Of an integral's scale, for each panel and for the tail.
constexpr double kIntegralAim = 1e-11;
constexpr double kIntegrandRounding = 4e-16;
constexpr double kDivergent = std::numeric_limits<double>::infinity();

/// Gives [w][function], with the factor that turns d ln x into dw.
std::vector<IntegrandValue> sampled(const Integrands& integrands, const std::vector<double>& w) {
  std::vector<double> x;
  for (const double at : w) x.push_back(std::clamp(1 / (1 + std::exp(-at)), integrands.x_min, 1 - 1e-16));
  std::vector<IntegrandValue> values = integrands.sample(x);
  for (std::size_t i = 0; i < w.size(); ++i) {
    const double factor = 1 / (1 + std::exp(w[i]));
    // The terms set the rounding. They take no factor, since 1 - x loses just that share of its digits.
    for (IntegrandValue& one : std::span(values).subspan(i * integrands.count, integrands.count))
      one.value *= factor;
  }
  return values;
}

/// Clenshaw and Curtis's rule on [0, 1]. It has nodes on the edges, so no kink can hide beside one.
struct ClosedRule {
  using Row = std::array<double, kPanelDegree + 1>;

  ClosedRule() {
    for (int j = 0; j <= kPanelDegree; ++j) {
      const double angle = std::numbers::pi * j / kPanelDegree;
      const double share = (j == 0 || j == kPanelDegree ? 1.0 : 2.0) / kPanelDegree;
      nodes[j] = (1 - std::cos(angle)) / 2;
      for (int k = 0; k <= kPanelDegree; k += 2)
        weights[j] += share * std::cos(k * angle) / (1.0 - k * k) / (k == 0 || k == kPanelDegree ? 2 : 1);
      for (int k = 0; k < std::ssize(last_coefficients); ++k)
        last_coefficients[k][j] = share * std::cos((kPanelDegree - k) * angle);
    }
  }

  Row nodes{};
  Row weights{};
  std::array<Row, 4> last_coefficients{};  ///< Of the Chebyshev series, which tell the error.
};

struct Panel {
  double from = 0;
  double to = 0;
  std::vector<XIntegral> parts = {};  ///< For each integrand.
  std::vector<double> rounding = {};
};

void integrate(const Integrands& integrands, std::span<Panel> panels) {
  static const ClosedRule rule;
  std::vector<double> w;
  for (const Panel& panel : panels) {
    for (const double node : rule.nodes) w.push_back(std::lerp(panel.from, panel.to, node));
  }
  const std::vector<IntegrandValue> values = sampled(integrands, w);
  for (const IntegrandValue* own = values.data(); Panel & panel : panels) {
    const double width = panel.to - panel.from;
    for (std::size_t c = 0; c < integrands.count; ++c) {
      const auto sum_with = [&](const ClosedRule::Row& weights, auto of) {
        double sum = 0;
        for (std::size_t j = 0; j < weights.size(); ++j)
          sum += weights[j] * of(own[j * integrands.count + c]);
        return width * sum;
      };
      const auto value = [](const IntegrandValue& at) { return at.value; };
      XIntegral part{sum_with(rule.weights, value), 0,
                     sum_with(rule.weights, [](const IntegrandValue& at) { return std::abs(at.value); })};
      for (const ClosedRule::Row& row : rule.last_coefficients)
        part.error = std::max(part.error, std::abs(sum_with(row, value)));
      // What lies beyond the last edge is at most a few times the value there.
      if (panel.to == kLastW) part.error += 10 * std::abs(own[kPanelDegree * integrands.count + c].value);
      panel.parts.push_back(part);
      panel.rounding.push_back(kIntegrandRounding *
                               sum_with(rule.weights, [](const IntegrandValue& at) { return at.terms; }));
    }
    own += rule.nodes.size() * integrands.count;
  }
}

std::vector<XIntegral> totals_of(std::span<const Panel> panels) {
  std::vector<XIntegral> totals(panels.front().parts.size());
  for (const Panel& panel : panels) {
    for (std::size_t c = 0; c < totals.size(); ++c) {
      totals[c] = {totals[c].value + panel.parts[c].value, totals[c].error + panel.parts[c].error,
                   totals[c].scale + panel.parts[c].scale};
    }
  }
  return totals;
}

/// With `halves`, it must also agree with their sum.
bool is_resolved(const Panel& panel, std::span<const XIntegral> totals, std::span<const Panel> halves = {}) {
  for (std::size_t c = 0; c < totals.size(); ++c) {
    double error = panel.parts[c].error;
    if (!halves.empty())
      error += std::abs(panel.parts[c].value - halves[0].parts[c].value - halves[1].parts[c].value);
    if (error > kIntegralAim * totals[c].scale + 10 * panel.rounding[c]) return false;
  }
  return true;
}

void split_unresolved(const Integrands& integrands, std::vector<Panel>& panels) {
  constexpr int kMostLevels = 40;
  constexpr std::size_t kMostPanels = 3000;
  for (int level = 0; level < kMostLevels && panels.size() < kMostPanels; ++level) {
    const std::vector<XIntegral> totals = totals_of(panels);
    std::vector<Panel> halves;
    std::erase_if(panels, [&](const Panel& panel) {
      if (is_resolved(panel, totals) || panel.to == kLastW) return false;
      const double middle = (panel.from + panel.to) / 2;
      halves.insert(halves.end(), {{panel.from, middle}, {middle, panel.to}});
      return true;
    });
    if (halves.empty()) break;
    integrate(integrands, halves);
    panels.insert(panels.end(), halves.begin(), halves.end());
  }
  std::ranges::sort(panels, {}, &Panel::from);
}

/// Joins neighbours, the narrowest first, wherever one panel does as well as two.
void join_resolved(const Integrands& integrands, std::vector<Panel>& panels, double narrowest) {
  constexpr double kWidest = 8;
  const std::vector<XIntegral> totals = totals_of(panels);
  for (double width = narrowest; width < kWidest; width *= 2) {
    const auto has_width = [&](const Panel& panel) {
      return std::abs((panel.to - panel.from) / width - 1) < 0.1;
    };
    std::vector<Panel> wider;
    std::vector<std::size_t> firsts;
    for (std::size_t i = 0; i + 1 < panels.size(); ++i) {
      if (!has_width(panels[i]) || !has_width(panels[i + 1])) continue;
      wider.push_back({panels[i].from, panels[i + 1].to});
      firsts.push_back(i++);
    }
    if (!wider.empty()) integrate(integrands, wider);
    for (std::size_t k = wider.size(); k-- > 0;) {
      if (!is_resolved(wider[k], totals, std::span(panels).subspan(firsts[k], 2))) continue;
      panels[firsts[k]] = wider[k];
      panels.erase(panels.begin() + static_cast<std::ptrdiff_t>(firsts[k]) + 1);
    }
  }
}

/// Gives [interval][function], by Gauss's rule.
std::vector<IntegrandValue> gauss_sums(const Integrands& integrands,
                                       const std::vector<std::pair<double, double>>& intervals) {
  Quadrature rule;
  for (const auto& [from, to] : intervals) rule.add_gauss(from, to, kGaussPoints);
  const std::vector<IntegrandValue> values = sampled(integrands, rule.nodes);
  std::vector<IntegrandValue> sums(intervals.size() * integrands.count);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::size_t node = k / integrands.count;
    IntegrandValue& sum = sums[node / kGaussPoints * integrands.count + k % integrands.count];
    sum = {sum.value + rule.weights[node] * values[k].value,
           sum.terms + rule.weights[node] * values[k].terms};
  }
  return sums;
}

std::vector<std::pair<double, double>> blocks_below(double start, double width, int first, int count) {
  std::vector<std::pair<double, double>> blocks;
  for (int k = first; k < first + count; ++k) blocks.emplace_back(start - (k + 1) * width, start - k * width);
  return blocks;
}

/// The tail must be a sum of powers, so the panels take in any part of it that has a kink or a peak. Returns
/// where the tail then starts.
double take_in_rough_tail(const Integrands& integrands, std::vector<Panel>& panels, double width,
                          double lowest) {
  constexpr int kBlocksTried = 24;
  constexpr int kBlocksLeft = 8;
  const double start = panels.front().from;
  std::vector<Panel> blocks;
  for (const auto& [from, to] : blocks_below(
           start, width, 0, std::min(kBlocksTried, static_cast<int>((start - lowest) / width) - kBlocksLeft)))
    blocks.push_back({from, to});
  try {
    if (!blocks.empty()) integrate(integrands, blocks);
  } catch (const InputError&) {
    return start;  // The formula overflows there, and so the tail ends sooner.
  }
  std::vector<XIntegral> totals = totals_of(panels);
  // A divergent tail is large beside the rest, and must not pass for a rough one.
  for (const Panel& block : blocks) {
    for (std::size_t c = 0; c < totals.size(); ++c) totals[c].scale += block.parts[c].scale;
  }
  while (!blocks.empty() && is_resolved(blocks.back(), totals)) blocks.pop_back();
  panels.insert(panels.end(), blocks.begin(), blocks.end());
  return blocks.empty() ? start : blocks.back().from;
}

/// The limit of a series whose terms are a sum of so many geometric ones, by Wynn's epsilon algorithm.
double limit_of(std::span<const double> terms, int powers) {
  const auto last = terms.last(2 * powers);
  const double before = std::reduce(terms.begin(), last.begin());
  std::vector<double> current(last.size() + 1);
  std::partial_sum(last.begin(), last.end(), current.begin() + 1);
  std::vector<double> earlier(current.size());
  const double plain = current.back();
  while (current.size() > 1) {
    std::vector<double> next;
    for (std::size_t i = 0; i + 1 < current.size(); ++i)
      next.push_back(earlier[i + 1] + 1 / (current[i + 1] - current[i]));
    earlier = std::exchange(current, std::move(next));
  }
  return before + (std::isfinite(current.front()) ? current.front() : plain);
}

/// The error is how far the limit moved with the last two terms, and what it would go on to move.
XIntegral tail_sum(std::span<const double> terms, const XRule::Tail& tail, double negligible) {
  const auto limit = [&](int fewer) { return limit_of(terms.first(tail.blocks - fewer), tail.powers); };
  const double last = std::abs(terms[tail.blocks - 1]);
  const double fall = last <= negligible ? 0 : last / std::abs(terms[tail.blocks - 2]);
  const double change = std::abs(limit(0) - limit(1)) + std::abs(limit(1) - limit(2));
  return {limit(0), fall < 1 - 1e-6 ? 3 * change / (1 - fall) : kDivergent, std::abs(limit(0))};
}

/// The shortest tail that gives what the best one does. It has no blocks if the terms do not fall.
XRule::Tail best_tail(std::span<const double> terms, double scale) {
  constexpr int kMostPowers = 4;
  const double aim = kIntegralAim * scale;
  std::vector<std::pair<XRule::Tail, XIntegral>> tried;
  for (int blocks = 2; blocks <= std::ssize(terms); ++blocks) {
    for (int powers = 0; powers <= kMostPowers && 2 * powers + 2 <= blocks; ++powers)
      tried.emplace_back(XRule::Tail{blocks, powers}, tail_sum(terms, {blocks, powers}, aim));
  }
  if (tried.empty() || std::isinf(tried.back().second.error)) return {};
  // A tail is no better than its distance from the best of the longest ones, which have seen every term.
  const auto error_of = [](const auto& one) { return one.second.error; };
  const XIntegral longest =
      std::ranges::min(std::span(tried).last(std::min<std::size_t>(tried.size(), 3 * kMostPowers)), {},
                       error_of)
          .second;
  for (auto& [tail, sum] : tried) {
    if (std::abs(sum.value - longest.value) > sum.error + longest.error + aim) sum.error = kDivergent;
    if (sum.error <= aim) return tail;
  }
  return std::ranges::min(tried, {}, error_of).first;
}

/// Gives [function][block], as far down as they are above their rounding and matter.
std::vector<std::vector<double>> deep_blocks(const Integrands& integrands, double start, double width,
                                             int most, std::span<const XIntegral> totals) {
  constexpr int kAtOnce = 8;
  constexpr std::size_t kFewestBlocks = 3;
  std::vector<std::vector<double>> blocks(integrands.count);
  std::vector<bool> is_open(integrands.count, true);
  for (int first = 0; first + kAtOnce <= most && std::ranges::count(is_open, true) > 0; first += kAtOnce) {
    std::vector<IntegrandValue> sums;
    try {
      sums = gauss_sums(integrands, blocks_below(start, width, first, kAtOnce));
    } catch (const InputError&) {
      // A formula may overflow at an x far below any that is evolved.
      if (first == 0) throw;
      break;
    }
    for (std::size_t k = 0; k < sums.size(); ++k) {
      const std::size_t c = k % integrands.count;
      const bool is_lost = !(std::abs(sums[k].value) > 1e3 * kIntegrandRounding * sums[k].terms);
      if (is_open[c] && (!is_lost || blocks[c].size() < kFewestBlocks))
        blocks[c].push_back(is_lost ? 0 : sums[k].value);
      const bool is_done = is_lost || std::abs(sums[k].value) < 1e-4 * kIntegralAim * totals[c].scale;
      if (is_done && blocks[c].size() >= kFewestBlocks) is_open[c] = false;
    }
  }
  return blocks;
}

}  // namespace

XRule::XRule(const Integrands& integrands) {
  constexpr double kDeepestW = -340;
  const double lowest = std::max(std::log(std::min(integrands.x_min, 0.1)), kDeepestW);
  double start = std::max(kUsualTailStart, lowest / 2);
  block_width_ = std::min(2.0, (start - lowest) / 8.01);
  constexpr double kFine = kScannedWidth / kScannedPanels;
  std::vector<Panel> panels;
  for (int k = 0; k < kScannedPanels; ++k) panels.push_back({start + k * kFine, start + (k + 1) * kFine});
  panels.push_back({panels.back().to, kLastW - 1});
  panels.push_back({kLastW - 1, kLastW});
  integrate(integrands, panels);
  start = take_in_rough_tail(integrands, panels, block_width_, lowest);
  split_unresolved(integrands, panels);
  join_resolved(integrands, panels, kFine);
  const std::vector<XIntegral> totals = totals_of(panels);
  edges_ = {start};
  for (const Panel& panel : panels) {
    edges_.push_back(panel.to);
    is_notable_.push_back(false);
    for (std::size_t c = 0; c < totals.size(); ++c) {
      if (panel.parts[c].scale > kIntegralAim * totals[c].scale) is_notable_.back() = true;
    }
  }
  const auto blocks =
      deep_blocks(integrands, start, block_width_, static_cast<int>((start - lowest) / block_width_), totals);
  for (std::size_t c = 0; c < totals.size(); ++c) tails_.push_back(best_tail(blocks[c], totals[c].scale));
  for (const XIntegral& found : integrals(integrands))
    reached_.push_back(found.error / (found.scale + 1e-300));
}

std::vector<std::vector<double>> XRule::tail_blocks(const Integrands& integrands) const {
  const int count = std::ranges::max(tails_, {}, &Tail::blocks).blocks;
  const std::vector<IntegrandValue> sums =
      gauss_sums(integrands, blocks_below(edges_.front(), block_width_, 0, count));
  std::vector<std::vector<double>> blocks(integrands.count);
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const bool is_lost = std::abs(sums[k].value) <= kIntegrandRounding * sums[k].terms;
    blocks[k % integrands.count].push_back(is_lost ? 0 : sums[k].value);
  }
  return blocks;
}

std::vector<XIntegral> XRule::integrals(const Integrands& integrands) const {
  constexpr double kMostInLastPanel = 0.02;  // It holds 1/36 of the integral of 1 / (1 - x).
  std::vector<Panel> panels;
  for (std::size_t i = 0; i + 1 < edges_.size(); ++i) panels.push_back({edges_[i], edges_[i + 1]});
  integrate(integrands, panels);
  std::vector<XIntegral> totals = totals_of(panels);
  const std::vector<std::vector<double>> blocks = tail_blocks(integrands);
  for (std::size_t c = 0; c < totals.size(); ++c) {
    // Where q - qbar is lost in the rounding of q, all that is known is that it lies below that.
    const double rounding = 1e3 * panels.front().rounding[c];
    const bool diverges_at_one = panels.back().parts[c].scale > kMostInLastPanel * totals[c].scale;
    const XIntegral tail = tails_[c].blocks == 0 || diverges_at_one
                               ? XIntegral{0, kDivergent}
                               : tail_sum(blocks[c], tails_[c], kIntegralAim * totals[c].scale + rounding);
    totals[c] = {totals[c].value + tail.value, totals[c].error + tail.error + rounding,
                 totals[c].scale + tail.scale};
  }
  return totals;
}

bool XRule::suits(std::span<const XIntegral> found) const {
  constexpr double kGoodEnough = 3e-9;
  for (std::size_t c = 0; c < found.size(); ++c) {
    if (!(found[c].error <= std::max(kGoodEnough, 3 * reached_[c]) * found[c].scale)) return false;
  }
  return true;
}

std::vector<double> XRule::quick_values(const Integrands& integrands) const {
  std::vector<std::pair<double, double>> intervals;
  for (std::size_t i = 0; i < is_notable_.size(); ++i) {
    if (is_notable_[i]) intervals.emplace_back(edges_[i], edges_[i + 1]);
  }
  const std::vector<IntegrandValue> sums = gauss_sums(integrands, intervals);
  const std::vector<std::vector<double>> blocks = tail_blocks(integrands);
  std::vector<double> values;
  for (std::size_t c = 0; c < integrands.count; ++c)
    values.push_back(limit_of(std::span(blocks[c]).first(tails_[c].blocks), tails_[c].powers));
  for (std::size_t k = 0; k < sums.size(); ++k) values[k % integrands.count] += sums[k].value;
  return values;
}

}  // namespace partonflow::detail::inline fit
