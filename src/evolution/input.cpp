#include "partonflow/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "partonflow/errors.hpp"

namespace partonflow {

Input::Input(Scale start, Sampler sampler) : scale(start), sample(std::move(sampler)) {
  if (!sample) throw InputError("the input has no function", "input");
}

Input::Input(Scale start, std::function<Partons(double)> xf) : scale(start) {
  if (!xf) throw InputError("the input has no function", "input");
  sample = [function = std::move(xf)](std::span<const double> x, std::span<Partons> out) {
    std::ranges::transform(x, out.begin(), std::cref(function));
  };
}

Input Input::in_nucleus(int a, const std::optional<Input>& free_nucleon) const {
  constexpr int kHeaviest = 1000;
  if (a < 1 || a > kHeaviest) {
    throw InputError(fmt::format("the mass number is {}; it must lie between 1 and {}", a, kHeaviest),
                     "nucleus.A");
  }
  Input nucleus = *this;
  nucleus.mass_number = a;
  if (a != mass_number) nucleus.protons.reset();
  nucleus.is_proton = is_proton && a == 1;
  nucleus.nucleon = free_nucleon ? std::make_shared<const Input>(*free_nucleon) : nullptr;
  if (free_nucleon && !bearable_accuracy) nucleus.bearable_accuracy = free_nucleon->bearable_accuracy;
  return nucleus;
}

}  // namespace partonflow
