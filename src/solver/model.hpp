#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "numerics/series.hpp"
#include "numerics/system.hpp"
#include "partonflow/errors.hpp"
#include "solver/route.hpp"

namespace partonflow::detail::inline solver {

/// A change of basis among columns.
class ColumnMap {
 public:
  /// Dense and square, as [to][from].
  using Factors = std::vector<std::vector<double>>;

  ColumnMap() = default;
  /// It reads only the first `sources` columns.
  ColumnMap(const Factors& factors, Index sources);

  /// This map's part of a mixture; the caller fills in the sources and the output.
  Mixture mixture() const { return {.shares = shares_, .row_ends = row_ends_}; }
  /// For columns of `length` doubles each.
  void apply(const double* in, double* out, Index length) const;

 private:
  std::vector<Share> shares_;
  std::vector<Index> row_ends_;
};

inline constexpr Index kMostColumns = 52;

/// Both directions of a change of basis, while they are filled in.
struct BasisChange {
  explicit BasisChange(Index columns) : to_state(columns, std::vector<double>(columns)), to_table(to_state) {}
  void keep(Index state, Index table) { to_state[state][table] = to_table[table][state] = 1; }

  ColumnMap::Factors to_state;
  ColumnMap::Factors to_table;
};

/// The equations between two thresholds. They act on the state, a basis in which they fall apart.
struct Stage {
  std::vector<System> systems;
  Index evolving = 0;                   ///< The state's columns from here on stay as they are.
  std::vector<Index> constant_columns;  ///< The same among the table's columns.
  ColumnMap to_state;
  ColumnMap to_table;
  ColumnMap evolving_to_table;  ///< Leaves the constant columns zero.
  /// What is added to the whole state on entering the next stage, if anything.
  std::optional<System> matching;
  /// The places of its weights whose terms have no stable inverse. Going down, they are taken off once.
  std::vector<Index> undone_once;

  /// After `evolving` is set.
  void set_basis(const BasisChange& basis);
};

struct Stages {
  explicit Stages(std::vector<Stage> by_number);

  std::vector<Stage> list;  ///< By Slab::stage. Those that the route does not reach are empty.
  KernelSum kernels;        ///< Each once.
};

/// How the equations change with the scale.
class Running {
 public:
  virtual ~Running() = default;
  /// The stage that a scale belongs to, unless the caller names another.
  virtual int stage_at(double q) const = 0;
  /// Those of the stages' systems, as series about a time.
  virtual std::vector<Series> weights(const Clock& clock, double time) const = 0;
  /// Those of the matching into `stage` from the one below it.
  virtual std::vector<double> matching_weights(double q, int stage) const = 0;
  /// What to throw where a matching is too large to be inverted.
  virtual RangeError matching_failure() const = 0;
};

/// Everything that says what is solved, and nothing of how.
struct Model {
  std::shared_ptr<const Running> running;
  Index columns = 0;
  Index checked = 0;  ///< The first columns are the result; the others only help.
  bool is_linear = true;
  std::shared_ptr<const Stages> stages = {};
  /// As in SeriesSystem. All weights of `running` are then followed by their slopes.
  std::vector<Index> moving = {};
  /// The other columns become copies of the checked ones at the start, and again at each threshold.
  bool restarts = false;
  /// Among the table's columns, those whose input is their value where they start to evolve. No matching
  /// adds to them until then.
  std::vector<Index> given = {};

  const Stage& stage(int number) const { return stages->list[number]; }
  const KernelSum& kernels() const { return stages->kernels; }
};

}  // namespace partonflow::detail::inline solver
