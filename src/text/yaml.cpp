#include "text/yaml.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <optional>
#include <sstream>

#include "text/text.hpp"

namespace partonflow::detail::inline text {
namespace {

constexpr std::size_t kDeepest = 32;
/// What anchors and aliases may copy, counting a node or 64 characters as one.
constexpr std::size_t kMostCopied = 100'000;

std::size_t weight_of(const YamlNode& node) {
  std::size_t weight = 1 + (node.key.size() + node.text.size()) / 64;
  for (const YamlNode& child : node.children) weight += weight_of(child);
  return weight;
}

std::size_t depth_of(const YamlNode& node) {
  std::size_t depth = 0;
  for (const YamlNode& child : node.children) depth = std::max(depth, 1 + depth_of(child));
  return depth;
}

/// yaml-cpp's own tree has no limits, and lets a key be repeated.
class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(const std::string& source, RepeatedKeys repeated) : source_(source), repeated_(repeated) {}
  YamlNode take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({.line = line_of(mark)}, anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add({.kind = YamlNode::Kind::scalar, .text = value, .line = line_of(mark)}, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end())
      throw error_at(source_, line_of(mark), "an alias stands inside its own anchor");
    require_depth(depth_of(found->second), mark);
    add(copy_of(found->second, line_of(mark)), 0);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(YamlNode::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(YamlNode::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    YamlNode node;
    YAML::anchor_t anchor = 0;
    std::optional<YamlNode> key = {};
    std::map<std::string, std::size_t> key_lines = {};
  };

  static std::size_t line_of(const YAML::Mark& mark) { return mark.line + 1; }

  void require_depth(std::size_t more, const YAML::Mark& mark) const {
    if (open_.size() + more > kDeepest) {
      throw error_at(source_, line_of(mark),
                     fmt::format("the nesting exceeds the limit of {} levels", kDeepest));
    }
  }

  YamlNode copy_of(const YamlNode& node, std::size_t line) {
    if ((copied_ += weight_of(node)) > kMostCopied) {
      throw error_at(source_, line, fmt::format("aliases expand beyond the limit of {} values", kMostCopied));
    }
    return node;
  }

  void open(YamlNode::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    require_depth(1, mark);
    open_.push_back({{.kind = kind, .line = line_of(mark)}, anchor});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    add(std::move(done.node), done.anchor);
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != 0) anchors_[anchor] = copy_of(node, node.line);
    if (open_.empty()) {
      if (node.kind == YamlNode::Kind::null) return;
      if (root_.kind != YamlNode::Kind::null)
        throw error_at(source_, node.line, "a second document starts here; keep one");
      root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.kind == YamlNode::Kind::map && !parent.key) {
      const auto [first, is_new] = parent.key_lines.emplace(node.text, node.line);
      if (!is_new && repeated_ == RepeatedKeys::refused) {
        throw error_at(
            source_, node.line,
            fmt::format("the key {} is also on line {}; keep one", shown(node.text), first->second));
      }
      if (!is_new)
        std::erase_if(parent.node.children, [&](const YamlNode& old) { return old.key == node.text; });
      parent.key = std::move(node);
      return;
    }
    if (parent.key) {
      node.key = std::move(parent.key->text);
      node.line = parent.key->line;
      parent.key.reset();
    }
    parent.node.children.push_back(std::move(node));
  }

  const std::string& source_;
  RepeatedKeys repeated_;
  YamlNode root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  std::size_t copied_ = 0;
};

/// The parser reads ahead through brackets before it reports any, at a cost of some hundred bytes each.
void refuse_runaway_brackets(const std::string& text, const std::string& source) {
  constexpr int kMostOpen = 10'000;  // Generous, as those in comments and quotes count too.
  int open = 0;
  std::size_t line = 1;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    open += c == '[' || c == '{' ? 1 : open > 0 && (c == ']' || c == '}') ? -1 : 0;
    if (open > kMostOpen)
      throw error_at(source, line, fmt::format("the nesting exceeds the limit of {} levels", kDeepest));
  }
}

/// YAML forbids tabs for indenting, but editors put them there.
std::string without_leading_tabs(const std::string& text) {
  std::string result;
  bool is_indent = true;
  for (const char c : text) {
    is_indent = c == '\n' || (is_indent && is_blank(c));
    result.append(is_indent && c == '\t' ? 4 : 1, is_indent && c == '\t' ? ' ' : c);
  }
  return result;
}

}  // namespace

const YamlNode* YamlNode::find(std::string_view name) const {
  if (kind != Kind::map) return nullptr;
  if (const auto exact = std::ranges::find(children, name, &YamlNode::key); exact != children.end())
    return &*exact;
  const auto found = std::ranges::find_if(children, [&](const YamlNode& child) {
    return child.key.size() == name.size() && lower(child.key) == lower(name);
  });
  return found == children.end() ? nullptr : &*found;
}

std::string YamlNode::text_of(std::string_view name) const {
  const YamlNode* entry = find(name);
  return entry == nullptr ? "" : entry->text;
}

YamlNode parse_yaml(const std::string& text, const std::string& source, RepeatedKeys repeated) {
  // The parser can stall on stray punctuation and give empty documents for ever.
  constexpr int kMostDocuments = 100;
  refuse_runaway_brackets(text, source);
  std::istringstream stream(without_leading_tabs(text));
  TreeBuilder builder(source, repeated);
  try {
    YAML::Parser parser(stream);
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == kMostDocuments)
        throw InputError(source + ": not valid YAML; look for a stray comma or bracket");
    }
  } catch (const YAML::Exception& error) {
    throw error_at(
        source, error.mark.line + 1,
        fmt::format("not valid YAML ({}); check the indentation, brackets and quotes", shown(error.msg)));
  }
  return builder.take();
}

}  // namespace partonflow::detail::inline text
