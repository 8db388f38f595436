#include "evolution/sum_errors.hpp"

#include <algorithm>

#include "solver/assessment.hpp"

namespace partonflow::detail::inline evolution {

SumErrors::SumErrors(const TableData& table, const Position& position, const Flavours14& weights)
    : table_(table), layout_(*table.layout), position_(position), weights_(weights) {}

double SumErrors::from_x(Index slab, Index piece, Index node) const {
  const SlabValues& values = table_.slabs[slab];
  double error = 0;
  if (!values.differences.empty())
    error = layout_.safety * layout_.grids->differences_in(values.differences, layout_.checked, piece, node)
                                 .largest(std::span(weights_.values).first(layout_.checked));
  // What only the probes of the input have seen has no sign to cancel by.
  for (Index c = 0; c < layout_.checked; ++c) {
    if (weights_.values[c] != 0 && table_.is_from_probes(slab, c, piece))
      error += std::abs(weights_.values[c]) * table_.x_errors(slab)[c][piece];
  }
  return error;
}

double SumErrors::from_q(Index node) const {
  const int degree = layout_.route[position_.slab].degree;
  std::array<double, kMaxSlabNodes> sums{};
  for (Index c = 0; c < layout_.checked; ++c) {
    for (Index j = 0; j <= degree && weights_.values[c] != 0; ++j)
      sums[j] += weights_.values[c] * table_.view(position_.slab).at(c, j, node);
  }
  return interpolation_error(std::span(sums).first(degree + 1));
}

double SumErrors::from_input(Index slab, Index node) const {
  double largest = 0;
  for (Index pattern = 0; pattern < kErrorPatterns; ++pattern) {
    const Columns errors = table_.input_errors(slab, pattern);
    double sum = std::abs(weights_[Flavour::g] * errors[index_of(Flavour::g)][node]);
    if (const double weight = weights_[Flavour::photon]; weight != 0)
      sum += std::abs(weight * errors[index_of(Flavour::photon)][node]);
    for (int quark = 1; quark <= 6; ++quark) {
      const Index q = index_of(static_cast<Flavour>(quark));
      const Index qbar = index_of(static_cast<Flavour>(-quark));
      const double of_q = weights_.values[q];
      const double of_qbar = weights_.values[qbar];
      const double apart = std::abs(of_q * errors[q][node]) + std::abs(of_qbar * errors[qbar][node]);
      const double paired = std::abs((of_q + of_qbar) * (errors[q][node] + errors[qbar][node])) +
                            std::abs((of_q - of_qbar) * (errors[q][node] - errors[qbar][node]));
      sum += std::min(apart, paired / 2);
    }
    largest = std::max(largest, sum);
  }
  return largest;
}

double SumErrors::at(double u, const Flavours14& values) {
  constexpr double kRoundingOfTerms = 1e-14;
  if (u == 0) return 0;
  const Index node = node_after(layout_.grid(), u);
  if (node != known_node_) {
    known_node_ = node;
    const Index piece =
        layout_.grid().piece_at((layout_.grid().u()[node - 1] + layout_.grid().u()[node]) / 2);
    known_from_x_ = between_ends(layout_, position_, [&](Index slab) { return from_x(slab, piece, node); });
  }
  double sum = 0;
  double terms = 0;
  for (const Flavour f : all_flavours(true)) {
    sum += weights_[f] * values[f];
    terms += std::abs(weights_[f] * values[f]);
  }
  double solver = known_from_x_ + kQuadratureError * std::abs(sum) + kRoundingOfTerms * terms;
  if (const double share = q_error_share(layout_.route[position_.slab], position_.fraction); share > 0)
    solver += share * std::max(from_q(node - 1), from_q(node));
  const auto at_end = [&](Index slab) {
    return std::max(from_input(slab, node - 1), from_input(slab, node));
  };
  const double input = table_.has_input_errors() ? between_ends(layout_, position_, at_end) : 0;
  return total_error(solver, input) + table_.input.relative_error * std::abs(sum);
}

}  // namespace partonflow::detail::inline evolution
