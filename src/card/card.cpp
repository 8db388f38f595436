#include <fmt/core.h>

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "card/letter_case.hpp"
#include "evolution/input_checks.hpp"
#include "evolution/input_origin.hpp"
#include "fit/sum_rules.hpp"
#include "observables/point_weights.hpp"
#include "partonflow/evolver.hpp"
#include "predict/table_maker.hpp"
#include "qcd/thresholds.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

constexpr std::size_t kLargestCard = 4 * kMegabyte;

/// Unlike the check within an evolution, this also sees the x below those that are asked for.
void check_momentum(InputBlock& block) {
  if (!block.input_at || !block.is_unpolarised) return;
  Input& input = block.first.value().input;
  try {
    if (auto warning = momentum_warning("the input's formulas", input.sample, 0))
      input.warnings.push_back(std::move(*warning));
  } catch (const InputError&) {
    return;  // If the run needs that x, it says what is wrong.
  }
}

void solve_sum_rules(CardData& card) {
  if (std::ranges::none_of(card.parameters, [](const FitParameter& own) { return own.sum_rule.has_value(); }))
    return;
  place_sum_rules(card);
  const FitProblem problem = problem_of(card);
  const SumRules rules(problem);
  const Solved solved = rules.solve(card.numbers.values);
  const FitModel model = rules.model_with_errors(solved);
  card.numbers.values = solved.values;
  card.hadrons = read_hadrons(card, card.numbers);
  for (std::size_t h = 0; h < card.hadrons.size(); ++h)
    card.hadrons[h].block.first.value().input.relative_error = model.inputs[h].relative_error;
}

void note_files(const HadronBlock& hadron, std::vector<std::filesystem::path>& files) {
  for (const InputBlock* block : {&hadron.block, hadron.nucleon ? &*hadron.nucleon : nullptr}) {
    if (block == nullptr || !block->first.value().input.origin) continue;
    std::ranges::copy(block->first->input.origin->files, std::back_inserter(files));
  }
}

std::shared_ptr<CardData> card_from(const std::string& text, const std::string& source,
                                    const std::filesystem::path& folder,
                                    const std::vector<std::string>& overrides) {
  auto card = std::make_shared<CardData>();
  card->source = source;
  card->folder = folder;
  card->root = parse_yaml(text, source);
  for (const std::string& assignment : overrides) apply_override(card->root, assignment);
  read_card(*card);
  return card;
}

YamlNode block_from(const std::string& text, const std::string& name) {
  if (text.size() > kLargestCard) throw InputError(name + ": the text exceeds the limit of 4 MB");
  return parse_yaml(decode(text, name), name);
}

}  // namespace

void read_card(CardData& card) {
  card.top().allow({"description", "theory", "input", "nucleus", "denominator", "structure_functions",
                    "accuracy", "output", "data", "parameters", "nuclei"});
  card.parameters = read_parameters(Setting(card.root, card.source)["parameters"]);
  for (const FitParameter& parameter : card.parameters) {
    card.numbers.names.push_back(parameter.name);
    card.numbers.values.push_back(parameter.value);
  }
  const Setting top = card.top();
  card.located([&] {
    card.description = top["description"].text_or("");
    card.hadrons = read_hadrons(card, card.numbers);
    solve_sum_rules(card);
    card.dis = read_dis(top["structure_functions"]);
    card.accuracy = top["accuracy"].optional_number();
    const Theory theory = card.theory();
    card.output = read_output(top["output"], card.has_denominator(), theory);
    validate(card.dis);
    [[maybe_unused]] const DataBlock checked(top["data"], card.folder);
    [[maybe_unused]] const Evolver validated(theory, {.accuracy = card.accuracy});
    if (card.has_denominator()) validate(card.theory(1));
  });
  for (HadronBlock& hadron : card.hadrons) {
    check_momentum(hadron.block);
    if (hadron.nucleon) check_momentum(*hadron.nucleon);
    note_files(hadron, card.files);
  }
  std::ranges::move(letter_case_warnings(top, card.numbers.names),
                    std::back_inserter(card.hadrons.front().block.first.value().input.warnings));
}

}  // namespace detail::inline card

Card Card::load(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  const auto card = detail::card_from(detail::read_text(path, detail::kLargestCard), path.string(),
                                      path.parent_path(), overrides);
  card->files.push_back(std::filesystem::absolute(path));
  return Card(card);
}

Card Card::parse(const std::string& text, const std::vector<std::string>& overrides) {
  if (text.size() > detail::kLargestCard) throw InputError("card: the text exceeds the limit of 4 MB");
  return Card(detail::card_from(detail::decode(text, "card"), "card", {}, overrides));
}

const detail::CardData& Card::data() const {
  if (is_empty())
    throw InputError("there is no card; the fit of a FitProblem has none, so use its parameters and tables");
  return *data_;
}

Theory Card::theory() const { return data().theory(); }
DisSettings Card::dis_settings() const { return data().dis; }
std::optional<double> Card::accuracy() const { return data().accuracy; }

Table Card::table(Options options) const {
  if (data().subject().block.members.size() > 1)
    throw data().top()["input"]["member"].error("a table holds one member; give one number here");
  if (!options.accuracy) options.accuracy = accuracy();
  return data().located([&] { return detail::TableMaker(data().hadron(0), options).table(0); });
}

Input Card::input() const {
  return data().located([&] { return data().subject().first().input; });
}

Theory parse_theory(const std::string& text) {
  const std::string name = "theory";
  const detail::YamlNode block = detail::block_from(text, name);
  return detail::read_theory({block, name}, {}).whole();
}

DisSettings parse_dis_settings(const std::string& text) {
  const std::string name = "structure_functions";
  const detail::YamlNode block = detail::block_from(text, name);
  const DisSettings settings = detail::read_dis({block, name});
  detail::validate(settings);
  return settings;
}

}  // namespace partonflow
