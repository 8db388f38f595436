// The block `parameters`.
#include <fmt/core.h>

#include "card/card_data.hpp"
#include "fit/validation.hpp"

namespace partonflow::detail::inline card {
namespace {

FitParameter read_parameter(const Setting& entry) {
  FitParameter parameter{entry.key()};
  const std::string word = lower(entry.key());
  if (names_in(entry.key()) != std::vector{entry.key()} || word == "x" || word == "pi" || word == "inf")
    throw entry.error("a name is a letter followed by letters, digits and _, and not x, pi or inf");
  if (entry["sum_rule"]) {
    entry.allow({"sum_rule", "equals", "of", "value"});
    parameter.value = entry["value"].number_or(parameter.value);
    read_value(entry["sum_rule"], parameter.sum_rule.emplace().integral);
    parameter.sum_rule->equals = entry["equals"].number();
    return parameter;
  }
  if (entry.is_map()) read_fields(entry, parameter);
  parameter.value = (entry.is_map() ? entry["value"] : entry).number();
  if (const std::string fault = fault_of(parameter); !fault.empty()) throw entry.error(fault);
  return parameter;
}

/// The hadrons that a sum rule's key `of` may mean.
std::vector<std::size_t> hadrons_named(const CardData& card, const Setting& of, bool& is_nucleon) {
  const std::optional<Target> nucleus = of.is_map() ? read_target(of) : std::nullopt;
  if (!of || (!nucleus && !is_digit(of.text()[0]))) {
    const std::size_t choice = of ? of.choice({"input", "nucleon", "denominator"}) : 0;
    is_nucleon = choice == 1;
    return choice < 2 ? std::vector<std::size_t>{0}
                      : std::vector<std::size_t>(card.has_denominator() ? 1 : 0, 1);
  }
  std::vector<std::size_t> places;
  for (std::size_t h = 0; h < card.hadrons.size(); ++h) {
    const HadronBlock& own = card.hadrons[h];
    if (own.role == HadronBlock::Role::nucleus &&
        own.mass_number == (nucleus ? nucleus->nucleons : of.integer()) &&
        (!nucleus || own.protons == nucleus->protons))
      places.push_back(h);
  }
  return places;
}

}  // namespace

std::vector<FitParameter> read_parameters(const Setting& block) {
  std::vector<FitParameter> parameters;
  for (const Setting& entry : block.entries()) {
    if (parameters.size() == kMostParameters)
      throw entry.error(fmt::format("the limit is {} parameters", kMostParameters));
    parameters.push_back(read_parameter(entry));
  }
  return parameters;
}

void place_sum_rules(CardData& card) {
  const std::vector<Setting> entries = card.top()["parameters"].entries();
  for (std::size_t p = 0; p < entries.size(); ++p) {
    std::optional<SumRule>& rule = card.parameters[p].sum_rule;
    if (!rule) continue;
    const std::vector<std::size_t> places = hadrons_named(card, entries[p]["of"], rule->of_nucleon);
    if (places.size() > 1) throw entries[p]["of"].error("two nuclei have this A; name one as {Z: 2, A: 3}");
    const HadronBlock* hadron = places.empty() ? nullptr : &card.hadrons[rule->input = places.front()];
    if (hadron == nullptr ||
        !(rule->of_nucleon ? hadron->nucleon && hadron->nucleon->input_at : bool(hadron->block.input_at)))
      throw entries[p].error("a sum rule needs that input as formulas; give them, or a value here");
  }
}

}  // namespace partonflow::detail::inline card
