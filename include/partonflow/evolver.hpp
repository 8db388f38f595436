#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "partonflow/input.hpp"
#include "partonflow/options.hpp"
#include "partonflow/table.hpp"
#include "partonflow/theory.hpp"

namespace partonflow {

namespace detail::inline evolution {
struct EvolverCache;
struct EvolverAccess;
}  // namespace detail::inline evolution

/// Many inputs, streamed. Results do not depend on the number of threads.
struct Batch {
  std::size_t size = 0;
  /// Makes input i. Called from several threads at once.
  std::function<Input(std::size_t)> input = {};
  /// Takes result i. Called for one result at a time, in order, on any of the threads.
  std::function<void(std::size_t, const Table&)> result = {};
  int threads = 0;  ///< 0: one for each core.
};

/// Evolves inputs in one theory, and keeps the kernel matrices between calls. Safe to share between threads.
class Evolver {
 public:
  /// Throws InputError for an invalid theory or option.
  explicit Evolver(const Theory& theory, Options options = {});

  /// An evolver for another theory that shares this one's kernel matrices.
  Evolver with_theory(const Theory& theory) const;

  Table evolve(const Input& input) const;
  void evolve(const Batch& batch) const;
  std::vector<Table> evolve(std::span<const Input> inputs, int threads = 0) const;

  const Theory& theory() const { return theory_; }
  const Options& options() const { return options_; }

 private:
  friend class Operator;
  friend struct detail::EvolverAccess;
  Theory theory_;
  Options options_;
  std::shared_ptr<detail::EvolverCache> cache_;
  double gain_ = 1;
};

/// One evolution, with nothing kept.
Table evolve(const Theory& theory, const Input& input, const Options& options = {});

}  // namespace partonflow
