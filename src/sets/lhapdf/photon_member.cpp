#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

std::shared_ptr<const MemberData> photon_member(const MemberData& member) {
  const auto column = std::ranges::find(member.codes, code_of(Flavour::photon));
  if (column == member.codes.end()) return nullptr;
  const std::size_t other = std::count_if(member.codes.begin(), column, std::not_fn(is_parton));
  MemberData copy{member.metadata, member.x, member.codes, member.subgrids};
  for (Subgrid& subgrid : copy.subgrids) {
    const std::size_t others = subgrid.others.size() / subgrid.values.size();
    for (std::size_t knot = 0; knot < subgrid.values.size(); ++knot)
      subgrid.values[knot][Flavour::g] = subgrid.others[knot * others + other];
  }
  return std::make_shared<const MemberData>(std::move(copy));
}

}  // namespace partonflow::detail::inline sets::inline lhapdf
