#include "predict/hadrons.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "partonflow/errors.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline predict {

Hadron::Hadron(std::size_t count, std::function<HadronMember(std::size_t)> make)
    : members(count), member(std::move(make)) {
  const Input& input = first.emplace(member(0)).input;
  mass_number = input.mass_number;
  protons = input.protons;
  is_proton = input.is_proton;
  x_min = input.x_min;
  q_start = input.scale.q;
}

Hadron::Hadron(const HadronMember& only) : Hadron(1, [only](std::size_t /*place*/) { return only; }) {}

Hadron::Hadron(const Table& given)
    : table(given),
      mass_number(given.mass_number()),
      protons(given.protons()),
      is_proton(given.data().input.is_proton),
      x_min(given.x_min() * (1 - 1e-12)),
      q_start(given.q_min()) {}

Hadron::Hadron(const PdfSet& set)
    : Hadron(set.size(), [set](std::size_t place) {
        const PdfMember own = set.member(static_cast<int>(place));
        return HadronMember{own.input(), own.theory(), own};
      }) {
  if (members > 1) ensemble.emplace(set);
}

bool Hadron::has_equal_u_and_d() const {
  const std::array x = {std::max(0.05, 1.001 * x_min), std::max(0.4, 1.001 * x_min)};
  std::array<Partons, 2> xf{};
  if (first) first->input.sample(x, xf);
  if (table) xf = {table->xf(x[0], q_start), table->xf(x[1], q_start)};
  return std::ranges::all_of(xf, [](const Partons& at) {
    return std::abs(at[Flavour::u] - at[Flavour::d]) <= 1e-6 * std::abs(at[Flavour::u]);
  });
}

TargetSource source_for(const Hadrons& hadrons, std::span<const std::size_t> candidates, const Target& target,
                        bool is_isoscalar, const std::string& where) {
  const auto first_that = [&](auto holds) {
    const auto found = std::ranges::find_if(candidates, [&](std::size_t i) { return holds(hadrons[i]); });
    return found == candidates.end() ? std::nullopt : std::optional(*found);
  };
  const auto has_its_a = [&](const Hadron& h) {
    return h.mass_number > 1 && h.mass_number == target.nucleons;
  };
  if (const auto exact =
          first_that([&](const Hadron& h) { return has_its_a(h) && h.protons == target.protons; }))
    return {*exact};
  if (const auto open =
          first_that([&](const Hadron& h) { return has_its_a(h) && (!h.protons || is_isoscalar); }))
    return {*open};
  if (const auto other = first_that(has_its_a)) {
    throw InputError(fmt::format(
        "{}: the data are for Z = {}, A = {}, but the input of that A has Z = {}; add their nucleus under "
        "'nuclei', or give nucleus.Z if the input is meant for them",
        where, target.protons, target.nucleons, hadrons[*other].protons.value_or(0)));
  }
  // Beside a nuclear input, a nucleus that is made of free nucleons would be an oversight.
  if (target.nucleons <= 2 || !first_that([](const Hadron& h) { return h.mass_number > 2; })) {
    const auto nucleon = first_that([&](const Hadron& h) {
      return h.mass_number == 1 &&
             (h.is_proton || (2 * target.protons == target.nucleons && h.has_equal_u_and_d()));
    });
    if (nucleon) return {*nucleon, hadrons[*nucleon].is_proton ? std::optional(target) : std::nullopt};
  }
  throw InputError(fmt::format(
      "{}: the data are for Z = {}, A = {}, and there is neither that nucleus nor a proton to make it from; "
      "give a nuclear input its A, and the other side of a ratio its own input. In a card these are "
      "nucleus.A, a 'denominator' block, and 'nuclei' for more",
      where, target.protons, target.nucleons));
}

}  // namespace partonflow::detail::inline predict
