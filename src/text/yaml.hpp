#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace partonflow::detail::inline text {

/// A YAML document as plain data, with aliases expanded.
struct YamlNode {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string key = {};  ///< If it is an entry of a map.
  std::string text = {};
  std::vector<YamlNode> children = {};
  std::size_t line = 0;  ///< 0 for what was not read from the file.

  /// An entry of a map, in any letter case; null if there is none.
  const YamlNode* find(std::string_view name) const;
  /// The text of an entry; empty if there is none.
  std::string text_of(std::string_view name) const;
};

enum class RepeatedKeys { refused, last_counts };

/// Throws InputError with the line: for bad syntax, a repeated key, or nesting or aliases beyond the limits.
YamlNode parse_yaml(const std::string& text, const std::string& source,
                    RepeatedKeys repeated = RepeatedKeys::refused);

/// The text of a document whose top is a map.
std::string yaml_text(const YamlNode& root);

}  // namespace partonflow::detail::inline text
