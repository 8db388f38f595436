#include <fmt/core.h>

#include <cmath>

#include "partonflow/errors.hpp"
#include "partonflow/input.hpp"
#include "qcd/unpolarised/parametrisations.hpp"

namespace partonflow {

Input preset(std::string_view name) {
  if (name == "les-houches") return {std::sqrt(2.0), detail::les_houches};
  if (name == "mrs-g") return {2.0, detail::mrs_g};
  if (name == "sk-calcium") return Input(std::sqrt(0.8), detail::sk_calcium).in_nucleus(40);
  if (name == "sk-nucleon") {
    Input nucleon(std::sqrt(0.8), detail::sk_nucleon);
    nucleon.is_proton = false;
    return nucleon;
  }
  throw InputError(
      fmt::format("there is no preset '{}'; choose les-houches, mrs-g, sk-nucleon or sk-calcium", name),
      "input.preset");
}

}  // namespace partonflow
