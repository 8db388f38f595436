#include "text/setting.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "text/formula.hpp"

namespace partonflow::detail::inline text {

Setting Setting::child(const YamlNode* node, std::string_view name) const {
  Setting result = *this;
  result.node_ = node;
  if (node != nullptr) result.line_ = node->line;
  if (!name.empty()) {
    const std::string printable = shown(name);
    result.path_ += (path_.empty() ? "" : ".") + printable.substr(1, printable.size() - 2);
  }
  return result;
}

Setting Setting::operator[](std::string_view name) const {
  return child(node_ == nullptr ? nullptr : node_->find(name), name);
}

Setting Setting::unless_null() const {
  return node_ != nullptr && node_->kind == YamlNode::Kind::null ? child(nullptr, "") : *this;
}

Setting Setting::at_path(std::string_view path) const {
  Setting place = *this;
  for (const std::string_view name : words_of(path, ".")) place = place[name];
  return place;
}

std::vector<Setting> Setting::entries() const {
  if (!unless_null()) return {};
  if (!is_map()) throw error("expected entries of the form 'key: value', with a space after the colon");
  std::vector<Setting> result;
  for (const YamlNode& entry : node_->children) result.push_back(child(&entry, entry.key));
  return result;
}

std::vector<Setting> Setting::items() const {
  if (!is_list()) return {*this};
  if (node_->children.empty()) throw error("the list is empty; give at least one value");
  std::vector<Setting> result;
  for (const YamlNode& item : node_->children) result.push_back(child(&item, ""));
  return result;
}

void Setting::allow(const std::vector<std::string>& keys) const {
  std::set<std::string> seen;
  for (const Setting& entry : entries()) {
    const std::string key = lower(entry.key());
    if (std::ranges::none_of(keys, [&](const std::string& known) { return lower(known) == key; })) {
      throw entry.error("unknown key; " + suggestion(key, keys));
    }
    if (!seen.insert(key).second)
      throw entry.error("this key is there twice, in different letter case; keep one");
  }
}

std::string Setting::text() const {
  if (node_ == nullptr) throw error("this key is missing; add it");
  if (!unless_null()) throw error("this key has no value; give one, or remove the key");
  if (node_->kind != YamlNode::Kind::scalar)
    throw error("expected a single value here; put text that holds ': ' or ',' in quotes");
  return node_->text;
}

double Setting::number() const {
  const std::string word(trim(text()));
  const std::size_t comma = word.find(',');
  if (comma != std::string::npos && comma + 4 == word.size() && !word.starts_with("0,") &&
      parse_number(word, true)) {
    throw error(fmt::format("{} may be a decimal or thousands; write it with a point, or without the comma",
                            shown(word)));
  }
  if (const std::optional<double> value = parse_number(word, true)) return *value;
  if (named_ != nullptr && !named_->names.empty() && !names_in(word).empty()) return formula_value();
  throw error(fmt::format("{} is not a finite number; write one such as 1.5 or 2e-3", shown(word)));
}

double Setting::formula_value() const {
  const auto place = std::ranges::find(named_->names, text());
  double value = 0;
  if (place != named_->names.end()) return named_->values[place - named_->names.begin()];
  Formulas(named_->names, {{"", text(), where()}}).evaluate(named_->values, {&value, 1});
  if (!std::isfinite(value))
    throw error(fmt::format("{} is {}; it must be a finite number", shown(text()), value));
  return value;
}

bool Setting::mentions(const std::string& name) const {
  if (node_ == nullptr) return false;
  return std::ranges::count(names_in(node_->text), lower(name), lower) > 0 ||
         std::ranges::any_of(node_->children,
                             [&](const YamlNode& part) { return child(&part, "").mentions(name); });
}

int Setting::integer() const {
  const double value = number();
  if (value != std::round(value) || std::abs(value) > 2e9) {
    throw error(fmt::format("{} is not a whole number below 2e9", shown(text())));
  }
  return static_cast<int>(value);
}

bool Setting::flag() const { return choice({"false", "true", "no", "yes", "off", "on"}) % 2 == 1; }

std::size_t Setting::choice(const std::vector<std::string>& names) const {
  const std::string word = lower(trim(text()));
  const auto found = std::ranges::find(names, word, lower);
  if (found == names.end())
    throw error(fmt::format("{} is not known; {}", shown(text()), suggestion(word, names)));
  return found - names.begin();
}

std::string Setting::where() const {
  const std::string place = line_ > 0                            ? fmt::format(":{}", line_)
                            : node_ != nullptr && !path_.empty() ? " (--set)"
                                                                 : "";
  return fmt::format("{}{}: {}{}", *source_, place, path_, path_.empty() ? "" : ": ");
}

namespace {

void forget_lines(YamlNode& node) {
  node.line = 0;
  for (YamlNode& child : node.children) forget_lines(child);
}

}  // namespace

void apply_override(YamlNode& root, const std::string& assignment) {
  const std::string source = "--set " + shown(assignment);
  const std::string text = decode(assignment, source);
  const std::size_t equals = text.find('=');
  const std::vector<std::string_view> path = words_of(std::string_view(text).substr(0, equals), ". ");
  if (equals == std::string::npos || path.empty() || path.size() > 8) {
    throw InputError(source + ": write it as key=value, such as theory.order=NLO");
  }
  YamlNode value = parse_yaml(text.substr(equals + 1), source);
  forget_lines(value);
  YamlNode* node = &root;
  for (const std::string_view& name : path) {
    if (node->kind != YamlNode::Kind::map) *node = {.kind = YamlNode::Kind::map, .key = node->key};
    // Helpers may differ by letter case alone, so an exact match comes first.
    auto entry = std::ranges::find(node->children, name, &YamlNode::key);
    if (entry == node->children.end() && node->find(name) != nullptr)
      entry = node->children.begin() + (node->find(name) - node->children.data());
    if (value.kind == YamlNode::Kind::null && (entry == node->children.end() || &name == &path.back())) {
      if (entry == node->children.end()) throw InputError(source + ": the card has no such key to remove");
      node->children.erase(entry);
      return;
    }
    node = entry != node->children.end() ? &*entry
                                         : &node->children.emplace_back(YamlNode{.key = std::string(name)});
  }
  value.key = node->key;
  *node = std::move(value);
}

}  // namespace partonflow::detail::inline text
