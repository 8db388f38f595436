#include "partonflow/evolver.hpp"

#include <utility>

#include "evolution/batch.hpp"
#include "evolution/flavour_problem.hpp"

namespace partonflow {

Evolver::Evolver(const Theory& theory, Options options)
    : theory_(theory), options_(std::move(options)), cache_(std::make_shared<detail::EvolverCache>()) {
  [[maybe_unused]] const detail::Coupling validated(theory_);
  detail::validate(options_);
}

Evolver Evolver::with_theory(const Theory& theory) const {
  Evolver other(theory, options_);
  other.cache_ = cache_;
  other.gain_ = gain_;
  return other;
}

Table Evolver::evolve(const Input& input) const {
  const detail::Problem problem = detail::flavour_problem(theory_, options_, input, gain_, cache_->stages);
  const detail::Source source = detail::flavour_source(theory_, input, problem.x_min);
  auto table = detail::solve(problem, source, cache_->grids);
  detail::finish_evolution(input, *table);
  return Table(std::move(table));
}

void Evolver::evolve(const Batch& batch) const {
  detail::run_batch(batch, 1, [this] {
    return [this](std::span<const Input> inputs) { return std::vector{evolve(inputs.front())}; };
  });
}

std::vector<Table> Evolver::evolve(std::span<const Input> inputs, int threads) const {
  std::vector<Table> results;
  evolve(detail::collecting_batch(inputs, threads, results));
  return results;
}

Table evolve(const Theory& theory, const Input& input, const Options& options) {
  return Evolver(theory, options).evolve(input);
}

}  // namespace partonflow
