// A card as the model of a FitProblem.
#include <mutex>

#include "card/card_data.hpp"

namespace partonflow::detail::inline card {
namespace {

/// True if the name stands in a key under `place`, apart from the formulas in x.
bool is_in_numbers(const Setting& place, const std::string& name) {
  if (place.is_empty()) return false;
  if (!place.is_map() && !place.is_list()) return place.mentions(name);
  return std::ranges::any_of(place.is_map() ? place.entries() : place.items(), [&](const Setting& part) {
    return lower(part.key()) != "formula" && lower(part.key()) != "define" && is_in_numbers(part, name);
  });
}

/// A part of the card, which is read again only when a parameter that it names has changed.
template <class Value>
class CardPart {
 public:
  using Read = std::function<Value(const NamedNumbers&)>;

  CardPart(const CardData& card, std::initializer_list<Setting> blocks, Read read)
      : numbers_(card.numbers),
        read_(std::move(read)),
        value_(std::make_shared<const Value>(read_(numbers_))) {
    for (std::size_t p = 0; p < numbers_.names.size(); ++p) {
      if (std::ranges::any_of(blocks,
                              [&](const Setting& block) { return is_in_numbers(block, numbers_.names[p]); }))
        places_.push_back(p);
    }
  }

  std::shared_ptr<const Value> at(std::span<const double> values) {
    const std::lock_guard lock(mutex_);
    if (std::ranges::all_of(places_, [&](std::size_t p) { return values[p] == numbers_.values[p]; }))
      return value_;
    const NamedNumbers moved{numbers_.names, {values.begin(), values.end()}};
    value_ = std::make_shared<const Value>(read_(moved));
    numbers_ = moved;
    return value_;
  }

 private:
  NamedNumbers numbers_;
  Read read_;
  std::shared_ptr<const Value> value_;
  std::vector<std::size_t> places_;
  std::mutex mutex_;
};

void set_values(Input& input, const InputBlock& block, const std::vector<double>& values) {
  if (!block.input_at) return;
  Input moved = block.input_at(values);
  input.sample = std::move(moved.sample);
  input.photon = std::move(moved.photon);
}

class CardModel {
 public:
  explicit CardModel(const CardData& card, const Setting& top)
      : hadrons_(card,
                 {top["input"], top["nucleus"], top["denominator"]["input"], top["denominator"]["nucleus"],
                  top["nuclei"]},
                 [&card](const NamedNumbers& numbers) { return read_hadrons(card, numbers); }),
        theories_(card, {top["theory"], top["denominator"]["theory"]},
                  [&card](const NamedNumbers& numbers) {
                    std::vector<Theory> theories;
                    for (std::size_t h = 0; h < card.hadrons.size(); ++h)
                      theories.push_back(
                          card.theory_at({card.root, card.source, &numbers}, h, card.hadrons[h].first()));
                    return theories;
                  }),
        settings_(card, {top["structure_functions"]}, [&card](const NamedNumbers& numbers) {
          return read_dis(Setting(card.root, card.source, &numbers)["structure_functions"]);
        }) {}

  FitModel operator()(std::span<const double> given) {
    const std::vector<double> values(given.begin(), given.end());
    FitModel model{.settings = *settings_.at(values), .theories = *theories_.at(values)};
    const auto hadrons = hadrons_.at(values);
    for (const HadronBlock& hadron : *hadrons) {
      Input& input = model.inputs.emplace_back(hadron.first().input);
      set_values(input, hadron.block, values);
      if (!hadron.nucleon) continue;
      Input nucleon = *input.nucleon;
      set_values(nucleon, *hadron.nucleon, values);
      input.nucleon = std::make_shared<const Input>(std::move(nucleon));
    }
    return model;
  }

 private:
  CardPart<std::vector<HadronBlock>> hadrons_;
  CardPart<std::vector<Theory>> theories_;
  CardPart<DisSettings> settings_;
};

}  // namespace

FitProblem problem_of(const CardData& card) {
  FitProblem problem{.parameters = card.parameters, .accuracy = card.accuracy};
  for (std::size_t p = 0; p < card.parameters.size(); ++p)
    problem.parameters[p].value = card.numbers.values[p];
  problem.model = [model = std::make_shared<CardModel>(card, card.top())](std::span<const double> values) {
    return (*model)(values);
  };
  return problem;
}

}  // namespace partonflow::detail::inline card
