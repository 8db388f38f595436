#pragma once

#include <exception>
#include <optional>

#include "partonflow/theory.hpp"
#include "qcd/thresholds.hpp"
#include "text/setting_fields.hpp"

// A theory in the keys of a card, which written sets use too.
namespace partonflow::detail::inline sets {

/// A theory of which a set may leave parts open.
struct PartialTheory {
  Theory theory;
  /// Why that part is not known, if it is not.
  std::exception_ptr no_order = {};
  std::exception_ptr no_coupling = {};
  /// The scale of a value of alpha_s that comes without one.
  std::optional<Scale> reference_scale = {};

  /// Throws InputError if a part is not known.
  Theory whole() const;
};

/// Q or Q2, with nf if it is there.
std::optional<Scale> read_scale(const Setting& block);
/// The keys of the block over those of `base`.
PartialTheory read_theory(const Setting& block, PartialTheory base);

/// Keys and values that read_theory turns back into this theory. With `resolves_nf`, they also spell out the
/// flavours that the coupling's reference has.
Entries theory_entries(Theory theory, bool resolves_nf);

}  // namespace partonflow::detail::inline sets
