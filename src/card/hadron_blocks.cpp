// The blocks `denominator` and `nuclei`, and the theory of each hadron.
#include <fmt/core.h>

#include "card/card_data.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow::detail::inline card {
namespace {

/// For the `theory` blocks that apply to an input, of which the later has the last word.
InputContext within(InputContext context, const Setting& theory) {
  if (theory["alpha_s"]) context.is_coupling_given = true;
  if (theory["kind"]) context.is_unpolarised = read_kind(theory["kind"]) == Kind::unpolarised;
  return context;
}

/// Without an input of its own, it is the nucleon beside a nucleus, or else the card's input.
HadronBlock read_denominator(const Setting& block, const HadronBlock& subject, const InputContext& context) {
  block.allow({"input", "nucleus", "target", "theory"});
  HadronBlock hadron = block["input"]    ? read_hadron(block, within(context, block["theory"]))
                       : subject.nucleon ? HadronBlock{*subject.nucleon}
                                         : subject;
  if (!block["input"] && block["nucleus"])
    throw block["nucleus"].error("a nucleus needs its own 'input' beside it");
  if (block["input"] && hadron.block.lists_members && hadron.block.members.size() > 1 &&
      !subject.block.lists_members)
    throw block["input"]["member"].error("give one member here, or all");
  const std::size_t above = subject.block.members.size();
  const std::size_t below = hadron.block.members.size();
  if (below > 1 && above != below && (above > 1 || subject.block.lists_members)) {
    throw block["input"]["member"].error(
        fmt::format("a ratio is taken member by member, but the input has {} members and the denominator {}; "
                    "give one member on one side",
                    above, below));
  }
  hadron.target = read_target(block["target"]);
  hadron.role = HadronBlock::Role::denominator;
  return hadron;
}

HadronBlock read_nucleus(const Setting& block, std::span<const HadronBlock> earlier,
                         const InputContext& context) {
  block.allow({"input", "nucleus"});
  HadronBlock nucleus = read_hadron(block, context);
  nucleus.role = HadronBlock::Role::nucleus;
  if (nucleus.block.members.size() > 1) throw block["input"]["member"].error("give one member here");
  if (!nucleus.block.evolves)
    throw block["input"]["evolve"].error("these nuclei are evolved; remove this key");
  const Input own = nucleus.first().input;
  const auto is_alike = [&](const HadronBlock& hadron) {
    const Input other = hadron.first().input;
    return other.mass_number == own.mass_number &&
           (!other.protons || !own.protons || other.protons == own.protons);
  };
  if (own.mass_number == 1 || std::ranges::any_of(earlier, is_alike))
    throw block.error(
        "give each nucleus its own A above 1, as 'nucleus: {A: 12}' beside its input; two with one A "
        "must both have their Z");
  return nucleus;
}

}  // namespace

std::vector<HadronBlock> read_hadrons(const CardData& card, const NamedNumbers& numbers) {
  const Setting top(card.root, card.source, &numbers);
  const InputContext context = within({.folder = card.folder, .numbers = numbers}, top["theory"]);
  const HadronBlock subject = read_hadron(top, context);
  std::vector<HadronBlock> hadrons = {subject};
  if (top["denominator"] || subject.nucleon)
    hadrons.push_back(read_denominator(top["denominator"], subject, context));
  for (const Setting& block : top["nuclei"] ? top["nuclei"].items() : std::vector<Setting>())
    hadrons.push_back(read_nucleus(block, hadrons, context));
  return hadrons;
}

Theory CardData::theory_at(const Setting& place, std::size_t hadron, const Member& member) const {
  PartialTheory found =
      member.of_set || hadron == 0
          ? read_theory(place["theory"],
                        member.of_set ? obeyed_theory(member.of_set->data()) : PartialTheory{})
          : PartialTheory{theory_at(place, 0, subject().first())};
  if (member.input.kind && !place["theory"]["kind"]) found.theory.kind = *member.input.kind;
  if (hadrons[hadron].role == HadronBlock::Role::denominator)
    found = read_theory(place["denominator"]["theory"], std::move(found));
  return found.whole();
}

Hadron CardData::hadron(std::size_t place) const {
  const InputBlock& block = hadrons[place].block;
  Hadron made(block.members.size(), [this, place, &block](std::size_t k) {
    const Member member = hadrons[place].load(block.members[k]);
    return HadronMember{member.input, theory_at(top(), place, member),
                        block.evolves ? std::nullopt : member.of_set};
  });
  made.interpolation = block.interpolation;
  return made;
}

}  // namespace partonflow::detail::inline card
