#include "qcd/kinds.hpp"

#include "numerics/strings.hpp"
#include "qcd/fragmentation/formulas.hpp"
#include "qcd/n3lo/formulas.hpp"
#include "qcd/polarised/formulas.hpp"
#include "qcd/transversity/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow {
namespace detail::inline qcd {

std::span<const KindEntry> all_kinds() {
  static const std::vector<KindEntry> kinds = {
      {.kind = Kind::unpolarised,
       .name = "unpolarised",
       .splitting = {unpolarised::splitting_lo, unpolarised::splitting_nlo, unpolarised::splitting_nnlo},
       .matching = unpolarised::matching,
       .intrinsic_matching = unpolarised::intrinsic_matching,
       .coefficients = unpolarised::coefficients,
       .recombines = true,
       .splitting_n3lo = n3lo::splitting},
      {.kind = Kind::polarised,
       .name = "polarised",
       .splitting = {polarised::splitting_lo, polarised::splitting_nlo, polarised::splitting_nnlo},
       .matching = polarised::matching,
       .coefficients = polarised::coefficients,
       // With spin, distributions fall towards small x, and pass through zero there.
       .extra_digits_at_small_x = 3.3},
      {.kind = Kind::transversity,
       .name = "transversity",
       .splitting = {transversity::splitting_lo, transversity::splitting_nlo},
       .has_gluon = false,
       .extra_digits_at_small_x = 4},
      {.kind = Kind::fragmentation,
       .name = "fragmentation",
       .splitting = {fragmentation::splitting_lo, fragmentation::splitting_nlo,
                     fragmentation::splitting_nnlo},
       .matching = fragmentation::matching,
       .highest_matched = Order::NLO,
       .coefficients = fragmentation::coefficients,
       .default_x_min = 1e-2,  // Below it, the powers of ln x in the kernels spoil any fixed order.
       .extra_digits_at_small_x = 3.3}};
  return kinds;
}

std::vector<Splitting> KindEntry::splitting_up_to(Order order, int nf, const N3loKernels& choice) const {
  std::vector<Splitting> orders;
  for (std::size_t k = 0; k <= static_cast<std::size_t>(order); ++k)
    orders.push_back(k < splitting.size() ? splitting[k](nf) : splitting_n3lo(nf, choice));
  return orders;
}

}  // namespace detail::inline qcd

std::string_view name_of(Kind kind) { return detail::entry_of(kind).name; }

std::optional<Kind> parse_kind(std::string_view name) {
  std::string word = detail::lower(detail::trim(name));
  if (word.ends_with("ized")) word.replace(word.size() - 4, 4, "ised");
  for (const detail::KindEntry& entry : detail::all_kinds()) {
    if (entry.name == word) return entry.kind;
  }
  return std::nullopt;
}

}  // namespace partonflow
