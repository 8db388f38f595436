// A card at other values of its parameters, and as text.
#include <fmt/core.h>

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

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

Card read_again(const CardData& card, YamlNode root) {
  auto changed = std::make_shared<CardData>(
      CardData{.source = card.source, .root = std::move(root), .folder = card.folder});
  read_card(*changed);
  changed->files = card.files;
  return Card(changed);
}

}  // namespace

Card with_q2_min(const CardData& card, double q2_min) {
  YamlNode root = card.root;
  node_at(node_at(root, "data"), "q2_min").text = fmt::format("{}", q2_min);
  return read_again(card, std::move(root));
}

}  // namespace detail::inline card

std::vector<std::pair<std::string, double>> Card::parameters() const {
  std::vector<std::pair<std::string, double>> values;
  for (std::size_t p = 0; p < data().parameters.size(); ++p)
    values.emplace_back(data().numbers.names[p], data().numbers.values[p]);
  return values;
}

Card Card::with_parameters(const std::vector<std::pair<std::string, double>>& values) const {
  using namespace detail;
  YamlNode root = data().root;
  for (const auto& [name, value] : values) {
    const auto parameter = std::ranges::find(data().parameters, name, &FitParameter::name);
    if (parameter == data().parameters.end())
      throw InputError(fmt::format("the card has no parameter {}; {}", shown(name),
                                   suggestion(name, data().numbers.names)));
    if (parameter->sum_rule)
      throw data().top()["parameters"][name].error("this follows from its sum rule; leave it out");
    YamlNode& entry = node_at(node_at(root, "parameters"), name);
    if (parameter->prior)
      node_at(entry, "prior_mean").text = fmt::format("{}", parameter->prior_mean.value_or(parameter->value));
    (entry.kind == YamlNode::Kind::map ? node_at(entry, "value") : entry).text = fmt::format("{}", value);
  }
  return read_again(data(), std::move(root));
}

std::string Card::to_yaml() const {
  detail::YamlNode root = data().root;
  detail::make_paths_absolute(root, data().folder);
  return yaml_text(root);
}

void Card::save(const std::filesystem::path& path) const {
  detail::require_results_path(path, detail::all_files(data()));
  detail::write_file(path, to_yaml());
}

}  // namespace partonflow
