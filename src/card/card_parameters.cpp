// A card at other values of its parameters.
#include <fmt/core.h>

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

/// Null where the card has none.
InputBlock* block_of(CardData& card, SumRule::Of which) {
  if (which.block == SumRule::Block::input) return &card.subject.block;
  if (which.block == SumRule::Block::nucleon) return card.subject.nucleon ? &*card.subject.nucleon : nullptr;
  if (which.block == SumRule::Block::denominator)
    return card.denominator ? &card.denominator->block : nullptr;
  const auto found = std::ranges::find(card.nuclei, std::optional(which.mass_number), &Hadron::mass_number);
  return found == card.nuclei.end() ? nullptr : &found->block;
}

/// True if a parameter stands anywhere but in the inputs' formulas and the theories.
bool is_used_elsewhere(const Setting& place, const std::string& name) {
  if (place.is_list() && !place.is_empty())
    return std::ranges::any_of(place.items(),
                               [&](const Setting& item) { return is_used_elsewhere(item, name); });
  if (!place.is_map()) return place.mentions(name);
  return std::ranges::any_of(place.entries(), [&](const Setting& entry) {
    constexpr std::array kSkipped = {"parameters", "description", "theory", "formula",
                                     "define",     "data",        "output"};
    return std::ranges::count(kSkipped, lower(entry.key())) == 0 && is_used_elsewhere(entry, name);
  });
}

void set_values(InputBlock& block, const std::vector<double>& values) {
  if (!block.input_at || !block.first) return;
  Input input = block.input_at(values);
  block.first->input.sample = std::move(input.sample);
  block.first->input.photon = std::move(input.photon);
}

void set_values(Hadron& hadron, const std::vector<double>& values) {
  set_values(hadron.block, values);
  if (hadron.nucleon) set_values(*hadron.nucleon, values);
}

YamlNode& node_at(YamlNode& map, const std::string& key) {
  const auto exact = std::ranges::find(map.children, key, &YamlNode::key);
  if (exact != map.children.end()) return *exact;
  if (const YamlNode* found = map.find(key)) return map.children[found - map.children.data()];
  return map.children.emplace_back(YamlNode{YamlNode::Kind::scalar, key});
}

void make_paths_absolute(YamlNode& node, const std::filesystem::path& folder, bool is_file = false) {
  const std::string key = lower(node.key);
  if (key == "define" || key == "formula" || key == "columns" || key == "parameters" || key == "output")
    return;
  std::error_code ignored;
  is_file = is_file || key == "files" || key == "file" || key == "table" || key == "covariance" ||
            (key == "lhapdf" && !folder.empty() &&
             std::filesystem::is_directory(folder / split_member(node.text).first, ignored));
  if (is_file && node.kind == YamlNode::Kind::scalar)
    node.text = std::filesystem::weakly_canonical(std::filesystem::absolute(folder / node.text)).string();
  for (YamlNode& child : node.children)
    make_paths_absolute(child, folder, is_file && node.kind == YamlNode::Kind::list);
}

}  // namespace

void CardData::solve_sum_rules() {
  for (const Parameter& parameter : parameters) {
    const InputBlock* block = parameter.sum_rule ? block_of(*this, parameter.sum_rule->of) : nullptr;
    if (parameter.sum_rule && (block == nullptr || !block->input_at))
      throw InputError(parameter.where +
                       "a sum rule needs that input as formulas; give them, or a value here");
  }
  const auto input_of = [&](SumRule::Of which, const std::vector<double>& values) {
    return block_of(*this, which)->input_at(values);
  };
  sum_rules.solve(parameters, input_of, numbers.values);
}

CardData CardData::at(const std::vector<double>& values) const {
  CardData card = *this;
  card.numbers.values = values;
  for (std::size_t p = 0; p < values.size(); ++p) {
    if (values[p] == numbers.values[p] || !is_used_elsewhere(top(), numbers.names[p])) continue;
    card.read_blocks();
    return card;
  }
  card.solve_sum_rules();
  set_values(card.subject, card.numbers.values);
  for (Hadron& nucleus : card.nuclei) set_values(nucleus, card.numbers.values);
  if (card.denominator) set_values(*card.denominator, card.numbers.values);
  return card;
}

}  // namespace detail::inline card

std::vector<std::pair<std::string, double>> Card::parameters() const {
  std::vector<std::pair<std::string, double>> values;
  for (std::size_t p = 0; p < data_->parameters.size(); ++p)
    values.emplace_back(data_->numbers.names[p], data_->numbers.values[p]);
  return values;
}

Card Card::with_parameters(const std::vector<std::pair<std::string, double>>& values) const {
  using namespace detail;
  auto card = std::make_shared<CardData>(
      CardData{.source = data_->source, .root = data_->root, .folder = data_->folder});
  for (const auto& [name, value] : values) {
    const auto parameter = std::ranges::find(data_->parameters, name, &Parameter::name);
    if (parameter == data_->parameters.end())
      throw InputError(fmt::format("the card has no parameter {}; {}", shown(name),
                                   suggestion(name, data_->numbers.names)));
    if (parameter->sum_rule)
      throw InputError(parameter->where + "this follows from its sum rule; leave it out");
    YamlNode& entry = node_at(node_at(card->root, "parameters"), name);
    if (parameter->prior) node_at(entry, "prior_mean").text = fmt::format("{}", parameter->prior_mean);
    (entry.kind == YamlNode::Kind::map ? node_at(entry, "value") : entry).text = fmt::format("{}", value);
  }
  read_card(*card);
  card->files = data_->files;
  return Card(card);
}

std::string Card::to_yaml() const {
  detail::YamlNode root = data_->root;
  detail::make_paths_absolute(root, data_->folder);
  return yaml_text(root);
}

void Card::save(const std::filesystem::path& path) const {
  detail::require_results_path(path, detail::all_files(*data_));
  detail::write_file(path, to_yaml());
}

}  // namespace partonflow
