#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

/// An ErrorType, in LHAPDF's syntax: "hessian", "replicas+as", "symmhessian+#fit*$foo+mb".
struct ErrorRule {
  enum class Core { replicas, hessian, symmetric };
  /// A member after those of the core.
  struct Variation {
    bool is_symmetrised = false;
    bool ends_envelope = false;
  };

  Core core = Core::replicas;
  std::vector<Variation> variations;

  /// Nothing for a type that defines no uncertainty, such as "custom".
  static std::optional<ErrorRule> parse(std::string_view text);
  /// How many members of a set of this size follow the core's rule, or nothing if it cannot have that size.
  std::optional<int> core_size(int size) const;
  /// The PdfType of those members.
  const char* member_type() const { return core == Core::replicas ? "replica" : "error"; }
};

/// A warning if the members call themselves something else than ErrorType does.
std::optional<std::string> error_type_warning(const PdfSet& set);

}  // namespace partonflow::detail::inline sets::inline lhapdf
