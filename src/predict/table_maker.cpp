#include "predict/table_maker.hpp"

#include "evolution/default_accuracy.hpp"

namespace partonflow::detail::inline predict {

TableMaker::TableMaker(const Hadron& hadron, const Options& options, double gain)
    : hadron_(hadron), evolver_(EvolverAccess::with_gain(Evolver(hadron.theory(), options), gain)) {
  constexpr std::size_t kWorthAnOperator = 40;
  // The first member chooses the grid, on whatever thread the others are made.
  if (hadron.first.value().stands_as) first_table_ = as_it_stands(*hadron.first);
  if (first_table_ || hadron.members < kWorthAnOperator || evolver_.theory().recombination) return;
  // A central member is an average, and so smoother than the others.
  const HadronMember example = hadron.member(1);
  if (shares_operator(example)) operator_.emplace(evolver_, example.input);
}

std::size_t TableMaker::group_size() const {
  // Each member in hand holds its whole grid, so groups are smaller than an operator's best.
  constexpr std::size_t kMembersAtOnce = 4;
  return operator_ ? kMembersAtOnce : 1;
}

std::vector<Table> TableMaker::tables(std::size_t first, std::size_t count) {
  std::vector<std::optional<Table>> own(count);
  std::vector<Input> shared;
  for (std::size_t i = 0; i < count; ++i) {
    if (evolver_.options().checkpoint) evolver_.options().checkpoint();
    const HadronMember member = first + i == 0 ? hadron_.first.value() : hadron_.member(first + i);
    if (member.stands_as) {
      own[i] = first + i == 0 ? first_table_ : as_it_stands(member);
    } else if (operator_ && shares_operator(member)) {
      shared.push_back(member.input);
    } else {
      own[i] = evolver_.with_theory(member.theory).evolve(member.input);
    }
  }
  const std::vector<Table> evolved = operator_ ? operator_->evolve(shared, 1) : std::vector<Table>();
  std::vector<Table> result;
  for (std::size_t i = 0, next = 0; i < count; ++i) result.push_back(own[i] ? *own[i] : evolved[next++]);
  return result;
}

bool TableMaker::shares_operator(const HadronMember& member) const {
  return member.theory == evolver_.theory() && member.input.scale == hadron_.first.value().input.scale;
}

Table TableMaker::as_it_stands(const HadronMember& member) {
  return tabulator_.table(member.stands_as.value().data(), member.input, member.theory, evolver_.options(),
                          hadron_.interpolation);
}

}  // namespace partonflow::detail::inline predict
