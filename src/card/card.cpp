#include <fmt/core.h>

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "card/members.hpp"
#include "evolution/input_origin.hpp"
#include "observables/point_weights.hpp"
#include "partonflow/evolver.hpp"
#include "qcd/thresholds.hpp"
#include "sets/lhapdf/set_theory.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

constexpr std::size_t kLargestCard = 4 * kMegabyte;

/// For the `theory` blocks that apply to an input, of which the later has the last word.
InputContext context_of(const CardData& card, std::initializer_list<Setting> theories) {
  InputContext context{.folder = card.folder, .numbers = card.numbers};
  for (const Setting& theory : theories) {
    if (theory["alpha_s"]) context.is_coupling_given = true;
    if (theory["kind"]) context.is_unpolarised = read_kind(theory["kind"]) == Kind::unpolarised;
  }
  return context;
}

/// Without an input of its own, it is the nucleon beside a nucleus, or else the card's input.
Hadron read_denominator(const CardData& card) {
  const Setting top = card.top();
  const Hadron& subject = card.subject;
  const Setting block = top["denominator"];
  block.allow({"input", "nucleus", "target", "theory"});
  Hadron hadron = block["input"]    ? read_hadron(block, context_of(card, {top["theory"], block["theory"]}))
                  : subject.nucleon ? Hadron{*subject.nucleon}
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
  hadron.is_denominator = true;
  return hadron;
}

std::vector<Hadron> read_nuclei(const CardData& card) {
  std::vector<Hadron> nuclei;
  if (!card.top()["nuclei"]) return nuclei;
  std::vector<int> taken = {1, card.subject.first().input.mass_number};
  if (card.denominator) taken.push_back(card.denominator->first().input.mass_number);
  for (const Setting& block : card.top()["nuclei"].items()) {
    block.allow({"input", "nucleus"});
    Hadron& nucleus = nuclei.emplace_back(read_hadron(block, context_of(card, {card.top()["theory"]})));
    nucleus.is_among_nuclei = true;
    if (nucleus.block.members.size() > 1) throw block["input"]["member"].error("give one member here");
    if (!nucleus.block.evolves)
      throw block["input"]["evolve"].error("these nuclei are evolved; remove this key");
    const int mass_number = nucleus.first().input.mass_number;
    if (std::ranges::count(taken, mass_number) > 0)
      throw block.error("give each nucleus its own A above 1, as 'nucleus: {A: 12}' beside its input");
    nucleus.mass_number = taken.emplace_back(mass_number);
  }
  return nuclei;
}

void note_files(const Hadron& hadron, std::vector<std::filesystem::path>& files) {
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
  card.parameters = read_parameters(card.top()["parameters"]);
  NamedNumbers numbers;
  for (const Parameter& parameter : card.parameters) {
    numbers.names.push_back(parameter.name);
    numbers.values.push_back(parameter.value);
  }
  card.numbers = numbers;
  card.read_blocks();
  note_files(card.subject, card.files);
  for (const Hadron& nucleus : card.nuclei) note_files(nucleus, card.files);
  if (card.denominator) note_files(*card.denominator, card.files);
}

void CardData::read_hadrons() {
  subject = read_hadron(top(), context_of(*this, {top()["theory"]}));
  dis = read_dis(top()["structure_functions"]);
  subject.target = dis.target;
  if (top()["denominator"]) denominator = read_denominator(*this);
  nuclei = read_nuclei(*this);
}

void CardData::read_blocks() {
  located([&] {
    description = top()["description"].text_or("");
    read_hadrons();
    const std::vector<double> unsolved = numbers.values;
    solve_sum_rules();
    if (numbers.values != unsolved) read_hadrons();
    accuracy = top()["accuracy"].optional_number();
    const Theory own = theory();
    output = read_output(top()["output"], denominator.has_value(), own);
    validate(dis);
    [[maybe_unused]] const DataBlock checked(top()["data"], folder);
    [[maybe_unused]] const Evolver validated(own, {.accuracy = accuracy});
    if (denominator) validate(theory(*denominator, denominator->first()));
  });
}

Theory CardData::theory(const Hadron& hadron, const Member& member) const {
  PartialTheory found =
      member.of_set || !(hadron.is_denominator || hadron.is_among_nuclei)
          ? read_theory(top()["theory"],
                        member.of_set ? obeyed_theory(member.of_set->data()) : PartialTheory{})
          : PartialTheory{theory()};
  if (member.input.kind && !top()["theory"]["kind"]) found.theory.kind = *member.input.kind;
  if (hadron.is_denominator) found = read_theory(top()["denominator"]["theory"], std::move(found));
  return found.whole();
}

bool CardData::has_own_denominator() const {
  return top()["denominator"]["input"] || top()["denominator"]["theory"] || subject.nucleon;
}

DisSettings CardData::dis_for(const Hadron& hadron) const {
  DisSettings settings = dis;
  settings.target = hadron.target;
  return settings;
}

void merge_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  constexpr std::size_t kMostWarnings = 20;
  // Members miss an accuracy by different amounts for one reason, and the worst speaks for them all.
  constexpr std::string_view kMissed = "the accuracy reached is ";
  const auto reason = [](std::string text) {
    std::erase_if(text, [](char c) { return is_digit(c) || c == '.' || c == '-' || c == '+' || c == 'e'; });
    return text;
  };
  const auto reached = [&](const std::string& text) {
    return parse_number(words_of(std::string_view(text).substr(kMissed.size()), ", ").front());
  };
  for (const std::string& warning : more) {
    const auto alike =
        warning.starts_with(kMissed) ? std::ranges::find(warnings, reason(warning), reason) : warnings.end();
    if (alike != warnings.end()) {
      if (reached(warning) > reached(*alike)) *alike = warning;
      continue;
    }
    if (std::ranges::count(warnings, warning) > 0 || warnings.size() > kMostWarnings) continue;
    warnings.push_back(warnings.size() < kMostWarnings ? warning : "further warnings are left out");
  }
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

Theory Card::theory() const { return data_->theory(); }

DisSettings Card::dis_settings() const { return data_->dis; }
std::optional<double> Card::accuracy() const { return data_->accuracy; }

Table Card::table(Options options) const {
  if (data_->subject.block.members.size() > 1)
    throw data_->top()["input"]["member"].error("a table holds one member; give one number here");
  if (!options.accuracy) options.accuracy = accuracy();
  std::optional<Table> made;
  data_->located([&] {
    detail::for_each_table(*data_, data_->subject, {.options = options, .threads = 1},
                           [&](std::size_t /*place*/, const Table& table) { made = table; });
  });
  return made.value();
}

Input Card::input() const {
  return data_->located([&] { return data_->subject.first().input; });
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
