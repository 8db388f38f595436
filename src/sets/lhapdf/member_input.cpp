#include "sets/lhapdf/member_input.hpp"

#include <fmt/format.h>

#include <cmath>
#include <mutex>

#include "evolution/physics.hpp"
#include "sets/lhapdf/departure.hpp"
#include "sets/lhapdf/heavy_input.hpp"
#include "sets/lhapdf/interpolation.hpp"
#include "sets/lhapdf/set_kind.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/lhapdf/smooth_slice.hpp"
#include "sets/tabulated.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

/// Sets are not pinned down better than this, even where their knots are smooth.
constexpr double kBestDefaultAim = 1e-5;
/// What the roughness of LHAPDF's cubic is worth following.
constexpr double kAimForLhapdfRule = 1e-3;

/// Sets say little of what they describe, so the sum rules help.
void identify(Input& input, const MemberData& member, const Integrals& integrals,
              const KindEvidence& evidence) {
  const int particle = std::abs(member.metadata["Particle"].optional_integer().value_or(2212));
  constexpr int kNucleusBase = 1'000'000'000;
  if (particle > kNucleusBase) {
    input.mass_number = std::max(1, particle / 10 % 1000);
    const int protons = particle / 10'000 % 1000;
    // SetWriter puts A/2 where it does not know Z.
    const bool is_guessed = member.metadata["Partonflow_Version"] && protons == input.mass_number / 2;
    if (!is_guessed && protons <= input.mass_number) input.protons = protons;
  }
  const double isovector = integrals.valence(Flavour::u) - integrals.valence(Flavour::d);
  const Kind stated = stated_kind(member.metadata);
  // With spin, no sum rule counts the quarks, but a proton's u carries more of it than its d.
  const bool is_like_proton = evidence.rather_than(stated).value_or(stated) == Kind::unpolarised
                                  ? std::abs(isovector - 1) < 0.3
                                  : particle == 2212 && isovector > 0;
  input.is_proton = input.mass_number == 1 && is_like_proton;
}

using NoticesFor = std::function<Notices(const Theory&)>;

/// Judging a theory takes as long as an operator does, and the theory is mostly that of the last call.
NoticesFor remembering(NoticesFor judge) {
  struct Last {
    std::mutex mutex;
    std::optional<Theory> theory;
    Notices notices;
  };
  return [judge = std::move(judge), last = std::make_shared<Last>()](const Theory& theory) {
    const std::lock_guard lock(last->mutex);
    if (last->theory != theory) last->notices = judge(theory);
    last->theory = theory;
    return last->notices;
  };
}

/// A user may give a set's input another scale or function, and the set then says nothing of the result.
bool is_unchanged(const Input& input, double q, const Input::Sampler& own) {
  const std::array x = {std::max(0.01, input.x_min), std::max(0.3, input.x_min)};
  std::array<Partons, 2> now{};
  std::array<Partons, 2> before{};
  input.sample(x, now);
  own(x, before);
  return input.scale.q == q && std::ranges::equal(now, before, {}, &Partons::values, &Partons::values);
}

/// Its error is then its distance from the smooth reconstruction, with the error of that.
void use_lhapdf_rule(Input& input, InputOrigin& origin, const std::shared_ptr<const LhapdfSlice>& slice) {
  origin.errors = [slice, smooth = input.sample, errors = origin.errors](std::span<const double> x,
                                                                         std::span<Partons> out) {
    std::vector<Partons> values(x.size());
    smooth(x, values);
    errors(x, out);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Flavours14 cubic = (*slice)(x[i]);
      for (const Flavour f : kFlavours) out[i][f] += std::abs(cubic[f] - values[i][f]);
    }
  };
  origin.finest_accuracy = 0;
  origin.is_followed_exactly = true;
  origin.advice = [smooth = origin.advice](const Spoilage& spoilage) {
    return "LHAPDF's rule limits it, and 'interpolation: smooth' may do better; or else " + smooth(spoilage);
  };
  input.sample = [slice](std::span<const double> x, std::span<Partons> out) {
    for (std::size_t i = 0; i < x.size(); ++i)
      std::copy_n((*slice)(x[i]).values.begin(), kFlavourCount, out[i].values.begin());
  };
  input.bearable_accuracy = kAimForLhapdfRule;
}

}  // namespace

Input member_input(const std::shared_ptr<const MemberData>& member, const Scale& scale,
                   Interpolation interpolation, bool is_coupling_given) {
  member->require_scale(scale.q, kStartSlack);
  const std::string& name = member->metadata.set->name;
  const std::string continued =
      continuation_warning(name, *std::prev(std::ranges::upper_bound(member->x, 1 + 1e-9)));
  const std::shared_ptr<const KnotColumns> columns = smooth_slice(*member, scale, kFlavours);
  auto [input, origin] = input_from_knots(scale, columns);
  input.bearable_accuracy = std::max(input.bearable_accuracy.value(), kBestDefaultAim);
  origin.is_set = true;
  origin.advice = [name = name, columns](const Spoilage& spoilage) {
    return set_advice(name, columns->weakness(spoilage));
  };
  origin.files = {std::filesystem::absolute(member->metadata.set->folder)};
  std::function<double(double)> followed_photon;
  if (interpolation == Interpolation::lhapdf) {
    const auto slice = std::make_shared<const LhapdfSlice>(*member, subgrid_for(*member, scale), scale.q);
    use_lhapdf_rule(input, origin, slice);
    followed_photon = [slice](double x) { return (*slice)(x)[Flavour::photon]; };
  }
  if (member->column_of(code_of(Flavour::photon)))
    set_photon(
        input, origin, [=] { return smooth_slice(*member, scale, kPhotonAlone); }, followed_photon);
  const Integrals integrals = integrals_of(input.sample, input.x_min);
  const KindEvidence evidence(*member, integrals.momentum());
  identify(input, *member, integrals, evidence);
  const bool is_stated_unpolarised = stated_kind(member->metadata) == Kind::unpolarised;
  origin.theory_notices = remembering([=, q = scale.q](const Theory& theory) {
    Notices notices;
    const bool is_said = is_stated_unpolarised && theory.kind == Kind::unpolarised;
    if (const std::string warning = evidence.warning(theory.kind); !warning.empty() && !is_said)
      notices.add(Code::theory, Severity::doubt, warning);
    for (const std::string& warning : theory_warnings(*member, theory, q, is_coupling_given))
      notices.add(Code::theory, Severity::doubt, warning);
    return notices;
  });
  origin.heavy_starts =
      [member, made = std::make_shared<Lazy<std::vector<HeavyStart>>>()]() -> const std::vector<HeavyStart>& {
    return made->get([&] { return own_heavy_starts(*member); });
  };
  origin.departure_notices = [member, evidence, q = scale.q, own = input.sample](const Input& evolved,
                                                                                 const TableData& table) {
    Notices notices;
    const std::optional<Notice> departure = departure_notice(*member, table);
    // A wrong kind has a warning of its own.
    if (departure && evidence.warning(physics_of(*table.layout).theory.kind).empty() &&
        is_unchanged(evolved, q, own))
      notices.add(*departure);
    return notices;
  };

  std::vector<std::string> doubts = flavour_warnings(*member);
  doubts.insert(doubts.end(), member->warnings.begin(), member->warnings.end());
  if (!continued.empty()) doubts.push_back(continued);
  for (const std::string& doubt : doubts) add_notice(input, origin, Code::input, Severity::doubt, doubt);
  for (const std::string& doubt : threshold_warnings(*member, obeyed_flavours(*member)))
    add_notice(input, origin, Code::theory, Severity::doubt, doubt);
  for (const int code : member->codes) {
    if (code == code_of(Flavour::photon)) {
      add_notice(input, origin, Code::photon_set_aside, Severity::minor, photon_set_aside(name));
    } else if (!is_parton(code)) {
      add_notice(input, origin, Code::input, Severity::minor,
                 fmt::format("{}: the PDG {} column is set aside, as only quarks, gluons and photons evolve",
                             name, code));
    }
  }
  if (const std::string warning = evidence.warning(Kind::unpolarised);
      is_stated_unpolarised && !warning.empty())
    add_notice(input, origin, Code::input_not_unpolarised, Severity::doubt, warning);
  input.origin = std::make_shared<const InputOrigin>(std::move(origin));
  return input;
}

}  // namespace detail::inline sets::inline lhapdf

Input PdfMember::input(std::optional<Scale> scale, Interpolation interpolation) const {
  return detail::member_input(data_, scale.value_or(data_->q_min()), interpolation, false);
}

}  // namespace partonflow
