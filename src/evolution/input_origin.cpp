#include "evolution/input_origin.hpp"

#include <algorithm>
#include <utility>

namespace partonflow::detail::inline evolution {

void add_notice(Input& input, InputOrigin& origin, Code code, Severity severity, std::string text) {
  input.warnings.push_back(text);
  origin.notices.push_back({code, severity, 0, std::move(text)});
}

std::string photon_set_aside(const std::string& source) {
  return source + ": the photon column is set aside; give theory.qed to evolve it";
}

Notices notices_in(const Input& input, const Theory& theory) {
  Notices given;
  given.add_texts(input.warnings, input.origin ? input.origin->notices : std::vector<Notice>());
  Notices holding;
  for (const Notice& notice : given.all()) {
    if (notice.code == Code::input_not_unpolarised && theory.kind != Kind::unpolarised) continue;
    if (notice.code == Code::photon_set_aside && input.photon && theory.qed) continue;
    holding.add(notice);
  }
  if (input.photon && !theory.qed &&
      std::ranges::count(given.all(), Code::photon_set_aside, &Notice::code) == 0)
    holding.add(Code::photon_set_aside, Severity::minor, photon_set_aside("the input"));
  return holding;
}

}  // namespace partonflow::detail::inline evolution
