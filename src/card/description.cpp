// A card's resolved settings, for the head of a result.
#include "predict/description.hpp"

#include "card/card_data.hpp"

namespace partonflow::detail::inline card {

Entries describe(const CardData& card, bool with_dis) {
  const Theory theory = card.theory();
  Entries settings;
  if (!card.description.empty()) settings.emplace_back("description", card.description);
  for (std::size_t p = 0; p < card.parameters.size(); ++p)
    settings.emplace_back("parameters." + card.numbers.names[p], fmt::to_string(card.numbers.values[p]));
  describe_subject(settings, card.hadron(0), card.subject().block.description, card.subject().first().of_set);
  if (card.subject().nucleon) settings.emplace_back("nucleus.nucleon", card.subject().nucleon->description);
  for (std::size_t h = 1; h < card.hadrons.size(); ++h) {
    const HadronBlock& hadron = card.hadrons[h];
    const bool is_nucleus = hadron.role == HadronBlock::Role::nucleus;
    if (!is_nucleus && !card.has_denominator()) continue;
    const Member own = hadron.first();
    const std::string key = !is_nucleus ? "denominator"
                            : hadron.protons
                                ? fmt::format("nuclei.{}.Z{}", own.input.mass_number, *hadron.protons)
                                : fmt::format("nuclei.{}", own.input.mass_number);
    settings.emplace_back(key, hadron.block.description);
    if (is_nucleus) settings.emplace_back(key + ".Q", fmt::to_string(own.input.scale.q));
    if (is_nucleus && hadron.nucleon) settings.emplace_back(key + ".nucleon", hadron.nucleon->description);
    if (!is_nucleus) settings.emplace_back(key + ".target", target_text(hadron.target));
    if (card.theory(h) != theory) describe_theory(settings, key + ".theory.", card.theory(h), own.of_set);
  }
  if (with_dis) describe_dis(settings, card.dis, theory);
  return settings;
}

}  // namespace partonflow::detail::inline card
