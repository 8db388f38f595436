#include "card/members.hpp"

#include "evolution/batch.hpp"
#include "evolution/default_accuracy.hpp"
#include "partonflow/operator.hpp"
#include "sets/lhapdf/member_table.hpp"

namespace partonflow::detail::inline card {
namespace {

constexpr std::size_t kWorthAnOperator = 40;
/// Each member in hand holds its whole grid, so groups are smaller than an operator's best.
constexpr std::size_t kMembersAtOnce = 4;

class TableMaker {
 public:
  TableMaker(const CardData& card, const Hadron& hadron, const TableRequest& request)
      : card_(card),
        hadron_(hadron),
        request_(request),
        evolver_(EvolverAccess::with_gain(Evolver(card.theory(hadron, hadron.first()), request.options),
                                          request.gain)) {
    const std::vector<int>& members = hadron.block.members;
    // The first member chooses the grid, on whatever thread the others are made.
    if (!hadron.block.evolves) first_table_ = as_it_stands(hadron.first());
    if (!hadron.block.evolves || members.size() < kWorthAnOperator || evolver_.theory().recombination) return;
    // A central member is an average, and so smoother than the others.
    const Member example = hadron.load(members[1]);
    if (shares_operator(example)) operator_.emplace(evolver_, example.input);
  }

  std::size_t group_size() const { return operator_ ? kMembersAtOnce : 1; }

  std::vector<Table> tables(std::size_t first, std::size_t count) {
    if (first_table_ && first == 0) return {*first_table_};
    std::vector<std::optional<Table>> own(count);
    std::vector<Input> shared;
    for (std::size_t i = 0; i < count; ++i) {
      if (request_.options.checkpoint) request_.options.checkpoint();
      const Member member = hadron_.load(hadron_.block.members[first + i]);
      if (!hadron_.block.evolves) {
        own[i] = as_it_stands(member);
      } else if (operator_ && shares_operator(member)) {
        shared.push_back(member.input);
      } else {
        own[i] = evolver_.with_theory(card_.theory(hadron_, member)).evolve(member.input);
      }
    }
    const std::vector<Table> evolved = operator_ ? operator_->evolve(shared, 1) : std::vector<Table>();
    std::vector<Table> result;
    for (std::size_t i = 0, next = 0; i < count; ++i) result.push_back(own[i] ? *own[i] : evolved[next++]);
    return result;
  }

 private:
  bool shares_operator(const Member& member) const {
    return card_.theory(hadron_, member) == evolver_.theory() &&
           member.input.scale == hadron_.block.first.value().input.scale;
  }

  Table as_it_stands(const Member& member) {
    return tabulator_.table(member.of_set.value().data(), member.input, card_.theory(hadron_, member),
                            request_.options, hadron_.block.interpolation);
  }

  const CardData& card_;
  const Hadron& hadron_;
  const TableRequest& request_;
  Evolver evolver_;
  std::optional<Operator> operator_;
  MemberTabulator tabulator_;
  std::optional<Table> first_table_;
};

}  // namespace

double gain_for_observables(const CardData& card, const Hadron& hadron) {
  return accuracy_goal({.accuracy = card.accuracy}, hadron.first().input).is_asked ? kGainForObservables : 1;
}

void for_each_table(const CardData& card, const Hadron& hadron, const TableRequest& request,
                    const std::function<void(std::size_t place, const Table&)>& take) {
  TableMaker maker(card, hadron, request);
  const std::size_t size = hadron.block.members.size();
  const auto deliver = [&](std::size_t i, const Table& table) {
    take(i, table);
    if (request.progress) request.progress(i + 1, size);
  };
  run_ranges({size, {}, deliver, request.threads}, maker.group_size(), [&] {
    return [&](std::size_t first, std::size_t count) { return maker.tables(first, count); };
  });
}

}  // namespace partonflow::detail::inline card
