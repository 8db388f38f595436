#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/ledger.hpp"
#include "data/names.hpp"

// What the columns of a data file are.
namespace partonflow::detail::inline data {

/// Those between `ignore` and `value` are coordinates, and those from `stat` on are errors.
enum class Role {
  ignore,
  x,
  q2,
  q,
  y,
  w,
  w2,
  nu,
  sqrt_s,
  beam_energy,
  hadron_energy,  ///< Of a collider's second beam.
  polarisation,
  value,
  stat,
  sys,
  fixed,
  total_sys,
  total,
  normalisation,
  correlated,
  additive
};

inline bool is_coordinate(std::optional<Role> role) { return role > Role::ignore && role < Role::value; }

/// What the options say of a column.
std::optional<Role> given_role(std::string_view name, const DataOptions& options);
/// The same, or else its name if that is a usual one for x, Q2 and the like.
std::optional<Role> column_role(std::string_view name, const DataOptions& options);
/// Throws InputError if the options name a column that is not among these, or no role.
void require_columns(const DataOptions& options, const std::vector<std::string>& names, const Ledger& ledger);

/// The factor that brings a coordinate to GeV, from the unit in its name. Throws InputError if that is wrong.
double coordinate_unit(std::string_view name, Role role, const Ledger& ledger, std::size_t line);

}  // namespace partonflow::detail::inline data
