#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "text/text.hpp"
#include "text/yaml.hpp"

namespace partonflow::detail::inline text {

/// Numbers that a YAML file may use by name.
struct NamedNumbers {
  std::vector<std::string> names;
  std::vector<double> values;
};

/// A place in a YAML file, which may be empty. Its errors name the file, the line and the key.
class Setting {
 public:
  /// Keeps references to all three. With `named`, a number may be a formula in those.
  Setting(const YamlNode& root, const std::string& source, const NamedNumbers* named = nullptr)
      : node_(&root), source_(&source), named_(named), line_(root.line) {}

  explicit operator bool() const { return node_ != nullptr; }
  bool is_map() const { return node_ != nullptr && node_->kind == YamlNode::Kind::map; }
  bool is_list() const { return node_ != nullptr && node_->kind == YamlNode::Kind::list; }
  /// Missing, null, or a list or map with nothing in it.
  bool is_empty() const {
    return node_ == nullptr || (node_->kind != YamlNode::Kind::scalar && node_->children.empty());
  }
  /// This place, or an empty one if its key has no value.
  Setting unless_null() const;
  std::size_t line() const { return line_; }
  const std::string& key() const { return node_->key; }
  /// The place must not be empty.
  const YamlNode& node() const { return *node_; }

  Setting operator[](std::string_view name) const;
  /// Follows a path such as "theory.alpha_s".
  Setting at_path(std::string_view path) const;
  /// The entries of a map.
  std::vector<Setting> entries() const;
  /// The elements of a list; anything else counts as a list of one.
  std::vector<Setting> items() const;
  /// Throws unless this is empty or a map with no other keys.
  void allow(const std::vector<std::string>& keys) const;

  // These throw if the place is empty.
  std::string text() const;
  double number() const;
  int integer() const;
  bool flag() const;
  /// The place of its text among the names, in any letter case.
  std::size_t choice(const std::vector<std::string>& names) const;

  /// Free text, which may be left empty.
  std::string text_or(const std::string& otherwise) const { return unless_null() ? text() : otherwise; }
  double number_or(double otherwise) const { return *this ? number() : otherwise; }
  std::optional<double> optional_number() const { return *this ? std::optional(number()) : std::nullopt; }
  std::optional<int> optional_integer() const { return *this ? std::optional(integer()) : std::nullopt; }

  /// True if it, or anything within it, uses that name.
  bool mentions(const std::string& name) const;

  /// "file:line: key: "
  std::string where() const;
  InputError error(const std::string& message) const { return InputError(where() + message); }

 private:
  double formula_value() const;
  Setting child(const YamlNode* node, std::string_view name) const;

  const YamlNode* node_;
  const std::string* source_;
  const NamedNumbers* named_;
  std::size_t line_;
  std::string path_;
};

/// Applies "key.subkey=value". An empty value removes the key.
void apply_override(YamlNode& root, const std::string& assignment);

}  // namespace partonflow::detail::inline text
