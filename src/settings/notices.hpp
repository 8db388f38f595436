#pragma once

#include <string>
#include <vector>

#include "partonflow/notice.hpp"

namespace partonflow::detail::inline settings {

using Code = Notice::Code;
using Severity = Notice::Severity;

/// Collects notices without repeats. The limit holds for each code, so that none crowds out another.
class Notices {
 public:
  void add(const Notice& notice);
  void add(Code code, Severity severity, std::string text, double size = 0) {
    add({code, severity, size, std::move(text)});
  }
  void add(const std::vector<Notice>& notices);
  void add(const Notices& others) { add(others.all()); }
  /// For the `warnings` of a struct that users may change. A text keeps the code that it has among `known`.
  void add_texts(const std::vector<std::string>& texts, const std::vector<Notice>& known = {});

  bool empty() const { return notices_.empty(); }
  const std::vector<Notice>& all() const { return notices_; }
  const std::vector<std::string>& texts() const { return texts_; }

 private:
  std::vector<Notice> notices_;
  std::vector<std::string> texts_;
};

}  // namespace partonflow::detail::inline settings
