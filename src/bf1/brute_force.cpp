// The method of Miyama and Kumano, section 3: the rectangle rule in x and Euler steps in t.
#include <algorithm>

#include "bf1/deck_equations.hpp"
#include "bf1/toeplitz.hpp"
#include "evolution/validity.hpp"
#include "numerics/stencil.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline bf1 {
namespace {

class RectangleSystem {
 public:
  RectangleSystem(const System& system, Index nodes, double step) : system_(system), stride_(padded(nodes)) {
    for (const Term& term : system.terms) {
      for (const KernelSum& layer : term.layers) rules_.emplace_back(layer, nodes, step);
    }
  }

  /// out += the system's terms with these weights. Both are whole states.
  void add_terms(const Buffer& state, std::span<const double> weights, Buffer& out) const {
    const auto first = state.begin() + system_.first * stride_;
    Buffer columns(first, first + system_.columns * stride_);
    for (Index i = 0; system_.squared && i < stride_; ++i)
      columns.push_back(std::pow(columns[*system_.squared * stride_ + i], 2));
    auto rule = rules_.begin();
    for (const Term& term : system_.terms) {
      for (Index layer = 0; layer < std::ssize(term.layers); ++layer, ++rule) {
        for (Index c = 0; c < term.count; ++c) {
          rule->apply(&columns[(term.from + c) * stride_], weights[term.first_weight + layer],
                      &out[(system_.first + term.to + c) * stride_]);
        }
      }
    }
  }

 private:
  const System& system_;
  Index stride_;
  std::vector<RectangleRule> rules_;
};

/// `values` holds a row for each of the evenly spaced knots 0, 1, ...
std::vector<double> interpolated(const std::vector<std::vector<double>>& values,
                                 const std::vector<double>& knots, double at) {
  const Stencil weights = stencil(knots, at, true);
  std::vector<double> row(values.front().size());
  for (std::size_t k = 0; k < weights.count; ++k) {
    for (std::size_t c = 0; c < row.size(); ++c) row[c] += weights.weights[k] * values[weights.first + k][c];
  }
  return row;
}

std::vector<double> even_knots(int cells) {
  std::vector<double> knots;
  for (int k = 0; k <= cells; ++k) knots.push_back(1.0 * k / cells);
  return knots;
}

class BruteForce {
 public:
  explicit BruteForce(const DeckEquations& equations)
      : equations_(equations),
        deck_(equations.deck),
        model_(equations.model),
        nodes_(deck_.nx + 1),
        stride_(padded(nodes_)),
        step_(-std::log(deck_.x_min()) / deck_.nx),
        clock_(physics_of(model_).clock_from(deck_.nf, std::sqrt(std::min(deck_.q02, deck_.q2)))),
        coefficients_(equations.coefficients, nodes_, step_),
        x_knots_(even_knots(deck_.nx)),
        state_(model_.columns * stride_) {
    for (const System& system : equations.stage().systems) systems_.emplace_back(system, nodes_, step_);
    std::vector<double> x;
    for (Index i = 1; i < nodes_; ++i) x.push_back(x_at(i));
    std::vector<double> samples(x.size() * model_.columns);
    equations.source(x, samples.data());
    Buffer table(state_.size(), 0.0);
    for (Index i = 0; i < std::ssize(samples); ++i)
      table[i % model_.columns * stride_ + i / model_.columns + 1] = samples[i];
    equations.stage().to_state.apply(table.data(), state_.data(), stride_);
  }

  /// One Euler step, with alpha_s at its end.
  void step_to(double q2) {
    const double time = clock_.time(std::sqrt(q2));
    const double rate = physics_of(model_).rate(clock_, time)[0];
    std::vector<double> weights;
    for (const Series& term : model_.running->weights(clock_, time))
      weights.push_back(term[0] / rate * equations_.t(deck_.q2) / deck_.nt);
    Buffer next = state_;
    for (const RectangleSystem& system : systems_) system.add_terms(state_, weights, next);
    state_ = std::move(next);
    for (Index i = 0; i < std::ssize(state_); ++i) {
      const Index node = i % stride_;
      if (node >= nodes_) state_[i] = 0;
      if (!(std::abs(state_[i]) < kRunaway)) throw BlowUpError(x_at(node), std::sqrt(q2));
      if (deck_.recombines() && warnings_.empty() && i < stride_ && state_[i] < 0 && x_at(node) < 0.5) {
        warnings_.push_back(negative_gluon_warning(x_at(node), std::sqrt(q2)));
      }
    }
  }

  /// The output columns at each x.
  std::vector<std::vector<double>> outputs(double q2, const std::vector<double>& x) const {
    Buffer table(state_.size());
    equations_.stage().to_table.apply(state_.data(), table.data(), stride_);
    Buffer corrected = table;
    coefficients_.add_terms(table, std::array{equations_.a(q2)}, corrected);
    std::vector<std::vector<double>> at_nodes(nodes_);
    for (Index i = 0; i < nodes_; ++i) {
      for (Index c = 0; c < model_.checked; ++c) at_nodes[i].push_back(corrected[c * stride_ + i]);
    }
    std::vector<std::vector<double>> rows;
    for (const double place : x)
      rows.push_back(interpolated(at_nodes, x_knots_, std::log(place) / std::log(deck_.x_min())));
    return rows;
  }

  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static constexpr double kRunaway = 1e40;

  double x_at(Index node) const { return std::exp(-static_cast<double>(node) * step_); }

  const DeckEquations& equations_;
  const Deck& deck_;
  const Model& model_;
  Index nodes_;
  Index stride_;
  double step_;
  Clock clock_;
  RectangleSystem coefficients_;
  std::vector<double> x_knots_;
  std::vector<RectangleSystem> systems_;
  Buffer state_;
  std::vector<std::string> warnings_;
};

}  // namespace

DeckSolution solve_by_brute_force(const DeckEquations& equations, const std::function<void()>& checkpoint) {
  const Deck& deck = equations.deck;
  BruteForce solver(equations);
  const std::vector<double> shares = even_knots(deck.nt);
  std::vector<std::vector<double>> history;
  for (const double share : shares) {
    if (checkpoint) checkpoint();
    const double q2 = equations.q2_at(share);
    if (share > 0) solver.step_to(q2);
    if (!deck.runs_in_x()) history.push_back(solver.outputs(q2, {deck.xx}).front());
  }
  if (deck.runs_in_x()) return {solver.outputs(deck.q2, equations.row_x()), solver.warnings()};
  DeckSolution solution{{}, solver.warnings()};
  for (const double share : even_knots(deck.nstep))
    solution.rows.push_back(interpolated(history, shares, share));
  if (deck.q2 < deck.q02) std::ranges::reverse(solution.rows);
  return solution;
}

}  // namespace partonflow::detail::inline bf1
