#pragma once

#include "data/error_labels.hpp"
#include "data/meaning.hpp"
#include "text/delimited.hpp"

// What the header of a plain table says of its columns.
namespace partonflow::detail::inline data {

struct PlainColumn {
  std::string name;  ///< With its unit in square brackets.
  std::optional<Role> role = {};
  std::string label = name;  ///< Of an error.
  bool is_stated = false;    ///< Its role is not guessed from its name.
  double relative = 0;       ///< For an error in per cent it is 0.01, and for a fraction of the value 1.
  double unit = 1;
  std::size_t place = 0;  ///< Of an error, in the collector.
};

inline std::size_t count_of(const std::vector<PlainColumn>& columns, Role role) {
  return std::ranges::count(columns, std::optional(role), &PlainColumn::role);
}

/// None unless the name starts as that of an error does.
std::optional<Role> role_of_error(const std::string& name);
bool is_hera_table(const DelimitedTable& table);

/// A column whose role is not clear gets none. `meaning` holds what the comments say, and gains what the
/// header says.
std::vector<PlainColumn> columns_of(const DelimitedTable& table, const DataOptions& options, Meaning& meaning,
                                    Ledger& ledger);

}  // namespace partonflow::detail::inline data
