#pragma once

#include "partonflow/operator.hpp"
#include "predict/hadrons.hpp"
#include "sets/lhapdf/member_table.hpp"

namespace partonflow::detail::inline predict {

/// Makes the table of each member of a hadron, evolved in its own theory or as it stands. Safe to share
/// between threads.
class TableMaker {
 public:
  /// Keeps a reference to the hadron, which is no given table. `gain` is as in EvolverAccess.
  TableMaker(const Hadron& hadron, const Options& options, double gain = 1);

  /// How many members are best made together.
  std::size_t group_size() const;
  std::vector<Table> tables(std::size_t first, std::size_t count);
  Table table(std::size_t place) { return tables(place, 1).front(); }

 private:
  bool shares_operator(const HadronMember& member) const;
  Table as_it_stands(const HadronMember& member);

  const Hadron& hadron_;
  Evolver evolver_;
  std::optional<Operator> operator_;
  MemberTabulator tabulator_;
  std::optional<Table> first_table_;
};

}  // namespace partonflow::detail::inline predict
