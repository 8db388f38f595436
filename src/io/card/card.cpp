#include "dis/point_weights.hpp"
#include "io/card/card_data.hpp"
#include "partonflow/evolver.hpp"

namespace partonflow {
namespace detail {
namespace {

constexpr std::size_t kLargestCard = 4 * kMegabyte;

/// Without an input of its own, it is the nucleon beside a nucleus, or else the card's input on another
/// target.
Hadron read_denominator(const Setting& block, const Hadron& subject, const std::filesystem::path& folder) {
  block.allow({"input", "nucleus", "target"});
  Hadron hadron = block["input"]    ? read_hadron(block, folder)
                  : subject.nucleon ? Hadron{*subject.nucleon}
                                    : subject;
  if (!block["input"] && block["nucleus"])
    throw block["nucleus"].error("a nucleus needs its own 'input' beside it");
  if (block["input"] && hadron.block.members.size() > 1)
    throw block["input"]["member"].error("give one member here");
  hadron.target = read_target(block["target"]);
  return hadron;
}

std::shared_ptr<const CardData> read_card(const std::string& text, const std::string& source,
                                          const std::filesystem::path& folder,
                                          const std::vector<std::string>& overrides) {
  auto card = std::make_shared<CardData>();
  card->source = source;
  card->root = parse_yaml(text, source);
  for (const std::string& assignment : overrides) apply_override(card->root, assignment);
  const Setting top = card->top();
  top.allow({"description", "theory", "input", "nucleus", "denominator", "structure_functions", "accuracy",
             "output"});
  card->located([&] {
    if (top["description"]) card->description = top["description"].text();
    card->subject = read_hadron(top, folder);
    card->dis = read_dis(top["structure_functions"]);
    card->subject.target = card->dis.target;
    if (top["denominator"]) card->denominator = read_denominator(top["denominator"], card->subject, folder);
    card->accuracy = top["accuracy"].optional_number();
    card->output = read_output(top["output"], card->denominator.has_value());
    validate(card->dis);
    [[maybe_unused]] const Evolver validated(card->theory(), {.accuracy = card->accuracy});
  });
  return card;
}

}  // namespace

Theory CardData::theory(int member) const { return read_theory(top()["theory"], subject.block.set, member); }

DisSettings CardData::dis_for(const Hadron& hadron) const {
  DisSettings settings = dis;
  settings.target = hadron.target;
  return settings;
}

void merge_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  constexpr std::size_t kMostWarnings = 20;
  for (const std::string& warning : more) {
    if (std::ranges::count(warnings, warning) > 0 || warnings.size() > kMostWarnings) continue;
    warnings.push_back(warnings.size() < kMostWarnings ? warning : "further warnings are left out");
  }
}

}  // namespace detail

Card Card::load(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  return Card(detail::read_card(detail::read_text(path, detail::kLargestCard), path.string(),
                                path.parent_path(), overrides));
}

Card Card::parse(const std::string& text, const std::vector<std::string>& overrides) {
  if (text.size() > detail::kLargestCard) throw InputError("card: the text exceeds the limit of 4 MB");
  return Card(detail::read_card(detail::decode(text, "card"), "card", {}, overrides));
}

Theory Card::theory() const { return data_->theory(); }

Input Card::input() const {
  return data_->located([&] { return data_->subject.input(); });
}

}  // namespace partonflow
