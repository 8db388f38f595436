#include "sets/lhapdf/set_theory.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "qcd/coupling.hpp"
#include "sets/lhapdf/set_coupling.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
/// A coupling within this of the set's own is the set's.
constexpr double kSameCoupling = 5e-4;
/// Users round the masses that they type.
constexpr double kTypedSlack = 0.01;

/// What the columns of one heavy quark do along Q.
struct HeavyColumns {
  bool is_listed = false;
  bool changes = false;
  bool is_zero = true;
  double zero_up_to = 0;  ///< The highest Q up to which they are.
  double changed_at = 0;  ///< The first Q at which they have.

  /// True if the quark may start at this scale, up to a relative slack.
  bool allows(double threshold, double slack) const {
    return changes && threshold >= zero_up_to * (1 - slack) && threshold <= changed_at * (1 + slack);
  }
};

HeavyColumns heavy_columns(const MemberData& member, int quark) {
  HeavyColumns found{std::ranges::count(member.codes, quark) > 0};
  const auto flavour = static_cast<Flavour>(quark);
  const Subgrid& first = member.subgrids.front();
  // Knots lie far apart in memory, so this stops at the first change.
  for (const Subgrid& subgrid : member.subgrids) {
    for (std::size_t j = 0; j < subgrid.q.size() && found.is_listed && !found.changes; ++j) {
      for (std::size_t i = 0; i < member.x.size() && (!found.changes || found.is_zero); ++i) {
        const double value = subgrid.values[i * subgrid.q.size() + j][flavour];
        const double at_start = first.values[i * first.q.size()][flavour];
        found.is_zero = found.is_zero && std::abs(value) < kNothingInSet;
        found.changes =
            found.changes || std::abs(value - at_start) > kNothingInSet + 1e-3 * std::abs(at_start);
      }
      if (found.is_zero) found.zero_up_to = subgrid.q[j];
      if (found.changes) found.changed_at = subgrid.q[j];
    }
  }
  return found;
}

std::optional<Theory> written_theory(const Metadata& metadata) {
  if (!metadata[kTheoryKey]) return std::nullopt;
  const std::string source = metadata[kTheoryKey].where();
  const YamlNode block = parse_yaml(metadata[kTheoryKey].text(), source);
  return read_theory(Setting(block, source), {}).whole();
}

/// The keys that took the place of kTheoryKey in the sets of release 0.1.
void read_older_keys(const Metadata& metadata, Theory& theory) {
  if (const Setting solution = metadata["Partonflow_Solution"])
    theory.solution = static_cast<Solution>(solution.choice({"exact", "expanded"}));
  theory.mu_r2_over_mu_f2 = metadata["Partonflow_MuR2OverMuF2"].number_or(1);
  auto* masses = std::get_if<VariableFlavours>(&theory.flavours);
  if (masses != nullptr && metadata["Partonflow_Masses"].text_or("") == "msbar")
    masses->masses = MassScheme::msbar;
  if (const Setting radius = metadata["Partonflow_RecombinationRadius"])
    theory.recombination = {radius.number(), metadata["Partonflow_KHT"].optional_number()};
}

Order stated_order(const Metadata& metadata) {
  if (!metadata["OrderQCD"])
    throw metadata["OrderQCD"].error("the set does not state its order; give theory.order");
  const int order = metadata["OrderQCD"].integer();
  if (order < 0 || order > 3)
    throw metadata["OrderQCD"].error("this is not LO, NLO, NNLO or N3LO; give theory.order");
  return static_cast<Order>(order);
}

/// Sets differ in which side a knot on a mass holds.
std::vector<AlphaS> samples_off_masses(const MemberData& member) {
  std::vector<AlphaS> samples = coupling_samples(member);
  const Thresholds running(stated_running_flavours(member.metadata));
  for (int quark = 4; quark <= 6; ++quark) {
    for (const double mass : {stated_threshold(member.metadata, quark), running.scale(quark)})
      std::erase_if(samples,
                    [&](const AlphaS& sample) { return std::abs(mass / sample.scale.q - 1) < 1e-4; });
  }
  return samples;
}

CouplingDeparture departure_from(const std::vector<AlphaS>& samples, const Theory& theory) {
  CouplingDeparture worst{0, samples.front().scale.q};
  try {
    const Coupling coupling(theory);
    for (const AlphaS& sample : samples) {
      const double q = sample.scale.q;
      const double departure =
          std::abs(2 * kPi * coupling.a_beside(q, coupling.thresholds().nf_at(q)) / sample.value - 1);
      if (departure > worst.relative) worst = {departure, q};
    }
  } catch (const InputError&) {
    worst = {kNever, samples.front().scale.q};
  }
  return worst;
}

VariableFlavours stated_flavours(const Metadata& metadata, int most) {
  const auto each = [&](auto stated) {
    return std::array{stated(metadata, 4), stated(metadata, 5), stated(metadata, 6)};
  };
  return flavours_up_to(most, each(stated_mass), each(stated_threshold));
}

/// The ways in which the coupling may have been run, if not as the distributions are.
std::vector<FlavourScheme> other_flavours(const Metadata& metadata) {
  std::vector<FlavourScheme> schemes = {stated_running_flavours(metadata)};
  for (int nf = 3; nf <= 6; ++nf)
    schemes.insert(schemes.end(), {FixedFlavours{nf}, stated_flavours(metadata, nf)});
  return schemes;
}

class CouplingFinder {
 public:
  CouplingFinder(const MemberData& member, const Theory& theory)
      : metadata_(member.metadata),
        samples_(samples_off_masses(member)),
        theory_(theory),
        stated_(stated_reference(metadata_)) {}

  std::variant<AlphaS, Lambda> find() {
    if (samples_.empty())
      return stated_ ? *stated_ : AlphaS{set_alpha_s(metadata_, z_mass(metadata_)), z_mass(metadata_)};
    const Candidate plain = candidate(theory_.order, theory_.flavours);
    if (plain.departure < kSameCoupling / 10) return plain.coupling;
    // The keys are believed if the numbers agree at all. Anything else must fit closely, and far better.
    Candidate best = candidate(stated_running_order(metadata_).value_or(theory_.order),
                               stated_running_flavours(metadata_));
    if (coupling_type(metadata_) != CouplingType::table) return best.coupling;
    if (2 * best.departure >= plain.departure) best = plain;
    for (const FlavourScheme& flavours :
         best.departure < kSameCoupling ? std::vector<FlavourScheme>() : other_flavours(metadata_)) {
      for (const Order order : {Order::LO, Order::NLO, Order::NNLO, std::max(theory_.order, Order::NNLO)}) {
        const Candidate other = candidate(order, flavours);
        if (other.departure < kToleratedDeparture && 5 * other.departure < best.departure) best = other;
      }
    }
    return best.coupling;
  }

 private:
  struct Candidate {
    std::variant<AlphaS, Lambda> coupling;
    double departure = 0;
  };

  Candidate candidate(Order order, const FlavourScheme& flavours) const {
    const auto own_order = order == theory_.order ? std::nullopt : std::optional(order);
    const auto own_flavours = flavours == theory_.flavours ? std::nullopt : std::optional(flavours);
    const auto judged = [&](const std::variant<AlphaS, Lambda>& coupling,
                            const std::vector<AlphaS>& samples) {
      Theory theory = theory_;
      theory.alpha_s = coupling;
      return Candidate{coupling, departure_from(samples, theory).relative};
    };
    if (coupling_type(metadata_) == CouplingType::analytic) {
      const Thresholds thresholds(flavours);
      for (int nf = std::min(thresholds.most(), 5); nf >= thresholds.fewest(); --nf) {
        if (const Setting lambda = metadata_[fmt::format("AlphaS_Lambda{}", nf)])
          return judged(Lambda{lambda.number(), nf, own_order, own_flavours}, samples_);
      }
    }
    // The stated value counts if it leads to the nearest sample.
    const double q = stated_ ? stated_->scale.q : z_mass(metadata_);
    const AlphaS nearest = std::ranges::min(
        samples_, {}, [&](const AlphaS& sample) { return std::abs(std::log(sample.scale.q / q)); });
    const AlphaS own = stated_.value_or(nearest);
    const AlphaS from_keys{own.value, own.scale, own_order, own_flavours};
    const bool agrees = coupling_type(metadata_) == CouplingType::ode ||
                        judged(from_keys, {nearest}).departure < kSameCoupling;
    return judged(agrees ? from_keys : AlphaS{nearest.value, nearest.scale, own_order, own_flavours},
                  samples_);
  }

  const Metadata& metadata_;
  std::vector<AlphaS> samples_;
  const Theory& theory_;
  std::optional<AlphaS> stated_;
};

/// True if a user who passes `theory` has chosen another running than that of `own`.
bool is_chosen(const Theory& theory, const Theory& own) {
  if (theory.alpha_s != own.alpha_s) return theory.alpha_s != Theory().alpha_s;
  return !is_default(theory) && (theory.order != own.order || theory.flavours != own.flavours);
}

}  // namespace

bool is_default(const Theory& theory) {
  const Theory usual;
  return theory.alpha_s == usual.alpha_s && theory.order == usual.order && theory.flavours == usual.flavours;
}

Kind stated_kind(const Metadata& metadata) {
  if (const std::optional<Theory> written = written_theory(metadata)) return written->kind;
  const Setting type = metadata["SetType"];
  const std::string word = type.is_list() || type.is_map() ? "" : lower(type.text_or(""));
  return word == "fragfn" || word == "timelike" ? Kind::fragmentation : Kind::unpolarised;
}

FlavourScheme obeyed_flavours(const MemberData& member) {
  const Metadata& metadata = member.metadata;
  if (const std::optional<Theory> written = written_theory(metadata)) return written->flavours;
  const std::optional<int> stated = metadata["NumFlavors"].optional_integer();
  bool is_fixed = lower(metadata["FlavorScheme"].text_or("")) == "fixed";
  int most = 3;
  for (int quark = 4; quark <= 6; ++quark) {
    const HeavyColumns columns = heavy_columns(member, quark);
    const double threshold = stated_threshold(metadata, quark);
    const bool is_stated = quark <= stated.value_or(columns.is_listed ? 6 : 0);
    // The grid shows nothing of a quark that starts beyond it, or of one that it leaves out in a fixed
    // scheme.
    const bool is_unseen =
        is_fixed ? !columns.is_listed && !metadata["Flavors"] : threshold >= member.q_max() * (1 - 1e-4);
    if (columns.changes || (is_stated && (!columns.is_zero || (is_unseen && most == quark - 1))))
      most = quark;
    if (columns.changes && columns.zero_up_to > member.q_min()) is_fixed = false;
  }
  if (is_fixed) return FixedFlavours{most};
  return stated_flavours(metadata, most);
}

namespace {

PartialTheory find_theory(const MemberData& member) {
  const Metadata& metadata = member.metadata;
  const std::optional<AlphaS> reference = stated_reference(metadata);
  PartialTheory found{.reference_scale = reference ? reference->scale : z_mass(metadata)};
  if (const std::optional<Theory> written = written_theory(metadata)) {
    found.theory = *written;
    return found;
  }
  found.theory.flavours = obeyed_flavours(member);
  found.theory.kind = stated_kind(metadata);
  read_older_keys(metadata, found.theory);
  try {
    found.theory.order = stated_order(metadata);
  } catch (const InputError&) {
    found.no_order = std::current_exception();
    found.theory.order = stated_running_order(metadata).value_or(Order::NNLO);
  }
  try {
    found.theory.alpha_s = CouplingFinder(member, found.theory).find();
  } catch (const InputError&) {
    found.no_coupling = std::current_exception();
  }
  return found;
}

std::vector<int> quarks_with_thresholds(const MemberData& member) {
  const FlavourScheme flavours = obeyed_flavours(member);
  if (!std::holds_alternative<VariableFlavours>(flavours)) return {};
  std::vector<int> quarks;
  for (int quark = 4; quark <= Thresholds(flavours).most(); ++quark) quarks.push_back(quark);
  return quarks;
}

}  // namespace

std::vector<std::string> threshold_warnings(const MemberData& member, const FlavourScheme& of_run) {
  const Metadata& metadata = member.metadata;
  const std::string& set = metadata.set->name;
  std::vector<std::string> warnings;
  for (const int quark : quarks_with_thresholds(member)) {
    const HeavyColumns columns = heavy_columns(member, quark);
    if (!columns.changes || columns.allows(Thresholds(of_run).scale(quark), kTypedSlack)) continue;
    const char* name = heavy_name(quark);
    const double threshold = stated_threshold(metadata, quark);
    const bool is_moved = std::abs(threshold / stated_mass(metadata, quark) - 1) > 1e-4;
    if (is_moved && columns.changed_at < 0.98 * threshold) {
      warnings.push_back(
          fmt::format("{}: Threshold{} is {} GeV, but that quark's column changes at {} GeV "
                      "already; give theory.flavours.threshold_over_mass if the key is wrong",
                      set, name, threshold, columns.changed_at));
    } else if (columns.zero_up_to > 1.02 * std::max(threshold, member.q_min()) ||
               threshold > member.q_max()) {
      warnings.push_back(
          fmt::format("{}: {}{} is {} GeV, but that quark's column is zero up to {} GeV; give the mass in "
                      "theory.flavours if that is the threshold",
                      set, is_moved ? "Threshold" : "M", name, threshold, columns.zero_up_to));
    }
  }
  return warnings;
}

PartialTheory obeyed_theory(const MemberData& member) {
  return member.theory.get([&] { return find_theory(member); });
}

std::optional<CouplingDeparture> coupling_departure(const MemberData& member, const Theory& theory) {
  const std::vector<AlphaS> samples = samples_off_masses(member);
  return samples.empty() ? std::nullopt : std::optional(departure_from(samples, theory));
}

std::optional<double> threshold_in_grid(const MemberData& member, int quark) {
  const HeavyColumns columns = heavy_columns(member, quark);
  if (!columns.changes || columns.zero_up_to <= member.q_min() ||
      columns.allows(Thresholds(obeyed_flavours(member)).scale(quark), kEdgeSlack))
    return std::nullopt;
  const bool is_edge = std::ranges::any_of(
      member.subgrids, [&](const Subgrid& subgrid) { return subgrid.q.front() == columns.zero_up_to; });
  return is_edge ? columns.zero_up_to : columns.changed_at;
}

bool corrects_thresholds(const MemberData& member, const Theory& theory) {
  const Thresholds stated(obeyed_flavours(member));
  const Thresholds of_run(theory);
  bool is_corrected = false;
  for (int quark = 4; quark <= stated.most(); ++quark) {
    if (of_run.scale(quark) == stated.scale(quark)) continue;
    if (!heavy_columns(member, quark).allows(of_run.scale(quark), kTypedSlack)) return false;
    is_corrected = true;
  }
  return is_corrected && of_run.most() == stated.most();
}

std::vector<std::string> flavour_warnings(const MemberData& member) {
  const Metadata& metadata = member.metadata;
  std::vector<std::string> warnings;
  for (const int quark : quarks_with_thresholds(member)) {
    const char* name = heavy_name(quark);
    if (!metadata[fmt::format("M{}", name)])
      warnings.push_back(fmt::format("{}: M{} is not stated; its own theory takes LHAPDF's {} GeV",
                                     metadata.set->name, name, stated_mass(metadata, quark)));
  }
  return warnings;
}

std::vector<std::string> theory_warnings(const MemberData& member, const Theory& theory, double q_start,
                                         bool is_coupling_given) {
  const std::string& set = member.metadata.set->name;
  const PartialTheory own = obeyed_theory(member);
  std::vector<std::string> warnings = threshold_warnings(member, theory.flavours);
  if (!is_coupling_given && !own.no_coupling && !is_chosen(theory, own.theory)) {
    Theory judged = theory;
    judged.mu_r2_over_mu_f2 = own.theory.mu_r2_over_mu_f2;
    const CouplingDeparture departure = coupling_departure(member, judged).value_or(CouplingDeparture{});
    if (departure.relative > kToleratedDeparture) {
      warnings.push_back(fmt::format(
          "{}: the coupling of this run differs from the set's own alpha_s by {:.2g}% at Q = {:.4g} GeV; {}",
          set, std::min(100 * departure.relative, 999.0), departure.q,
          theory.alpha_s == own.theory.alpha_s && theory.order == own.theory.order &&
                  theory.flavours == own.theory.flavours
              ? "no running fits the set's values, so give theory.alpha_s at the scale that matters to you"
              : "pass the set's theory, or state alpha_s if you mean another"));
    }
  }
  if (theory.recombination && member.metadata[kTwinKey]) {
    warnings.push_back(set +
                       ": its recombination was driven by a free nucleon that the set does not hold; give "
                       "the same nucleus.nucleon to repeat it");
  }
  const bool has_higher_twist = own.theory.recombination && own.theory.recombination->k_ht;
  if (theory.recombination && has_higher_twist && q_start > member.q_min() * 1.001)
    warnings.push_back(set +
                       ": the set does not hold its higher-twist gluon, which starts afresh at this scale; "
                       "start from the set's lowest scale to repeat it");
  return warnings;
}

}  // namespace detail::inline sets::inline lhapdf

Theory PdfMember::theory() const { return obeyed_theory(*data_).whole(); }

double PdfMember::alpha_s(double q) const { return set_alpha_s(data_->metadata, q); }

double alpha_s_of_keys(const std::map<std::string, std::string>& keys, double q) {
  using detail::YamlNode;
  const auto set = std::make_shared<detail::SetData>();
  set->info_path = "the coupling's keys";
  set->info.kind = YamlNode::Kind::map;
  for (const auto& [key, value] : keys) set->info.children.push_back({YamlNode::Kind::scalar, key, value});
  return detail::set_alpha_s({set, set->info_path, {YamlNode::Kind::map}}, q);
}

}  // namespace partonflow
