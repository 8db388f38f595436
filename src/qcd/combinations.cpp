// Named sums of flavours.
#include <array>
#include <string>

#include "numerics/strings.hpp"
#include "partonflow/flavour.hpp"

namespace partonflow {

std::optional<Partons> parse_combination(std::string_view name) {
  Partons weights;
  if (const std::optional<Flavour> flavour = parse_flavour(name)) {
    weights[*flavour] = 1;
    return weights;
  }
  // In the order in which the non-singlet combinations take them: T3 = u+ - d+, T8 = u+ + d+ - 2 s+.
  constexpr std::array kQuarks = {Flavour::u, Flavour::d, Flavour::s, Flavour::c, Flavour::b, Flavour::t};
  const std::string word = detail::lower(name);
  for (const bool is_sum : {true, false}) {
    const auto add = [&](Flavour quark, double weight) {
      weights[quark] = weight;
      weights[static_cast<Flavour>(-static_cast<int>(quark))] = is_sum ? weight : -weight;
    };
    if (word == (is_sum ? "singlet" : "valence")) {
      for (const Flavour quark : kQuarks) add(quark, 1);
      return weights;
    }
    for (int k = 0; k < std::ssize(kQuarks); ++k) {
      if (word == std::string(name_of(kQuarks[k])) + (is_sum ? "_plus" : "_v")) {
        add(kQuarks[k], 1);
        return weights;
      }
      if (k > 0 && word == (is_sum ? "t" : "v") + std::to_string(k * (k + 2))) {
        for (int lighter = 0; lighter < k; ++lighter) add(kQuarks[lighter], 1);
        add(kQuarks[k], -k);
        return weights;
      }
    }
  }
  return std::nullopt;
}

}  // namespace partonflow
