#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "qcd/kernels.hpp"

namespace partonflow::detail::inline qcd {

/// All that the rest of the library knows of a kind of distribution.
struct KindEntry {
  Kind kind = Kind::unpolarised;
  std::string_view name;
  std::vector<Splitting (*)(int nf)> splitting;             ///< From LO on, as far as they are known.
  std::vector<Matching> (*matching)(MassScheme) = nullptr;  ///< At mu_f = m.
  Matching (*intrinsic_matching)() = nullptr;
  std::optional<Order> highest_matched = {};  ///< If the matching is not known as far as the splitting is.
  Coefficients (*coefficients)(Function, int order, int nf) = nullptr;
  bool has_gluon = true;
  bool recombines = false;
  double default_x_min = 1e-9;
  /// The first grid is laid out for this many digits more there than for unpolarised distributions. That only
  /// saves the time of an attempt that would fail; the accuracy is checked as ever.
  double extra_digits_at_small_x = 0;

  /// It adds an order to `splitting`, and has the matching and coefficient functions of that order too.
  Splitting (*splitting_n3lo)(int nf, const N3loKernels&) = nullptr;

  Order highest_order() const {
    return splitting_n3lo != nullptr ? Order::N3LO : static_cast<Order>(splitting.size() - 1);
  }
  std::vector<Splitting> splitting_up_to(Order order, int nf, const N3loKernels& choice = {}) const;
};

/// In the order of Kind.
std::span<const KindEntry> all_kinds();
inline const KindEntry& entry_of(Kind kind) { return all_kinds()[static_cast<std::size_t>(kind)]; }

}  // namespace partonflow::detail::inline qcd
