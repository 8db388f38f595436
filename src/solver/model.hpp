#pragma once

#include <array>
#include <optional>
#include <vector>

#include "evolution/equations.hpp"

namespace partonflow::detail {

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

inline constexpr Index kMostColumns = 32;

/// Both directions of a change of basis, while they are filled in.
struct BasisChange {
  explicit BasisChange(Index columns) : to_state(columns, std::vector<double>(columns)), to_table(to_state) {}
  void keep(Index state, Index table) { to_state[state][table] = to_table[table][state] = 1; }

  ColumnMap::Factors to_state;
  ColumnMap::Factors to_table;
};

/// The equations for one number of flavours. They act on the state, a basis in which they fall apart.
struct Stage {
  std::vector<System> systems;          ///< The singlet first, if there is one.
  Index evolving = 0;                   ///< The state's columns from here on stay as they are.
  std::vector<Index> constant_columns;  ///< The same among the table's columns.
  ColumnMap to_state;
  ColumnMap to_table;
  ColumnMap evolving_to_table;  ///< Leaves the constant columns zero.
  /// The step to one more flavour, over the whole state, to be multiplied by a^2.
  std::optional<System> matching;

  /// After `evolving` is set.
  void set_basis(const BasisChange& basis);
};

/// Everything that says what is solved, and nothing of how.
struct Model {
  Theory theory;
  Coupling coupling;
  Medium medium;
  Index columns = 0;
  Index checked = 0;                 ///< The first columns are the result; the others only help.
  Index gluon = 0;                   ///< Among the table's columns.
  std::array<Stage, 7> stages = {};  ///< By nf.

  /// Every kernel that the stages from `fewest` to `most` flavours use.
  KernelSum kernels(int fewest, int most) const;
};

/// All 13 flavours. The table's columns are the flavours of each copy, then the higher-twist gluon.
Model flavour_model(const Theory& theory, const Medium& medium, int fewest, int most);

}  // namespace partonflow::detail
