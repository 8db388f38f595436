#include "text/text.hpp"
#include "text/yaml.hpp"

namespace partonflow::detail::inline text {
namespace {

std::string scalar_text(const std::string& text) {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || contains("_.+-*/^() ", {&c, 1}); };
  const bool starts_plainly = !text.empty() && (is_letter(text.front()) || text.front() == '/' ||
                                                parse_number(text) || is_digit(text.front()));
  return starts_plainly && trim(text) == text && lower(text) != "null" && std::ranges::all_of(text, is_plain)
             ? text
             : in_quotes(text);
}

std::string flow_text(const YamlNode& node) {
  if (node.kind == YamlNode::Kind::null) return "null";
  if (node.kind == YamlNode::Kind::scalar) return scalar_text(node.text);
  const bool is_map = node.kind == YamlNode::Kind::map;
  std::string text;
  for (const YamlNode& child : node.children)
    text += (text.empty() ? "" : ", ") + (is_map ? scalar_text(child.key) + ": " : "") + flow_text(child);
  return is_map ? "{" + text + "}" : "[" + text + "]";
}

/// What fits on one line stands on one.
std::string block_text(const YamlNode& node, std::size_t indent) {
  constexpr std::size_t kLongestLine = 80;
  std::string text;
  for (const YamlNode& child : node.children) {
    text +=
        std::string(indent, ' ') + (node.kind == YamlNode::Kind::map ? scalar_text(child.key) + ":" : "-");
    const std::string flow = flow_text(child);
    text += child.children.empty() || flow.size() <= kLongestLine ? " " + flow + "\n"
                                                                  : "\n" + block_text(child, indent + 2);
  }
  return text;
}

}  // namespace

std::string yaml_text(const YamlNode& root) { return block_text(root, 0); }

}  // namespace partonflow::detail::inline text
