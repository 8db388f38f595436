// Checks that a set's metadata are sound, and that its grid obeys DGLAP in its own theory.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "evolution/input_origin.hpp"
#include "partonflow/evolver.hpp"
#include "qcd/flavours14.hpp"
#include "qcd/thresholds.hpp"
#include "sets/lhapdf/set_coupling.hpp"
#include "sets/lhapdf/set_kind.hpp"
#include "sets/lhapdf/set_solution.hpp"
#include "sets/lhapdf/set_theory.hpp"
#include "sets/lhapdf/uncertainty.hpp"
#include "sets/tabulated.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

constexpr std::array kRegionEdges = {1e-9, 1e-3, 0.1, kLargestCheckedX};

class MetadataCheck {
 public:
  MetadataCheck(const MemberData& member, std::vector<std::string>& faults)
      : member_(member), keys_(member.metadata), faults_(faults) {}

  void run() {
    // A value of the wrong kind is a fault like any other.
    for (const auto part : {&MetadataCheck::required_keys, &MetadataCheck::numbers, &MetadataCheck::limits,
                            &MetadataCheck::flavours, &MetadataCheck::coupling, &MetadataCheck::members}) {
      try {
        (this->*part)();
      } catch (const InputError& error) {
        faults_.emplace_back(error.what());
      }
    }
  }

 private:
  void required_keys() {
    for (const std::string key :
         {"SetDesc", "Authors", "Flavors", "NumMembers", "XMin", "XMax", "QMin", "QMax", "OrderQCD",
          "FlavorScheme", "NumFlavors", "AlphaS_MZ", "AlphaS_OrderQCD", "AlphaS_Type", "DataVersion"}) {
      if (!keys_[key]) {
        faults_.push_back(key + " is missing");
      } else if (keys_[key].key() != key) {
        faults_.push_back(fmt::format("{} is spelt {}, which LHAPDF does not find", key, keys_[key].key()));
      }
    }
    if (keys_.header.find("Format") == nullptr)
      faults_.emplace_back("Format is missing from the member's header");
  }

  void numbers() {
    const auto within = [&](const char* key, int low, int high) {
      const std::optional<int> value = keys_[key].optional_integer();
      if (value && (*value < low || *value > high))
        faults_.push_back(fmt::format("{} is {}, outside {} to {}", key, *value, low, high));
    };
    within("OrderQCD", 0, 3);
    within("NumFlavors", 3, 6);
    within("DataVersion", 1, 2'000'000'000);
    within("Particle", -2'000'000'000, 2'000'000'000);
    const std::optional<int> order = keys_["OrderQCD"].optional_integer();
    const std::optional<int> running = keys_["AlphaS_OrderQCD"].optional_integer();
    if (is_tabulated() && order && running && order != running) {
      faults_.push_back(
          fmt::format("OrderQCD is {}, but AlphaS_OrderQCD is {}; both count LO as 0", *order, *running));
    }
  }

  void limits() {
    const std::array<std::pair<const char*, double>, 4> ends = {{{"XMin", member_.x.front()},
                                                                 {"XMax", member_.x.back()},
                                                                 {"QMin", member_.q_min()},
                                                                 {"QMax", member_.q_max()}}};
    for (const auto& [key, knot] : ends) {
      const double stated = keys_[key].number_or(knot);
      if (std::abs(stated / knot - 1) > 1e-4)
        faults_.push_back(fmt::format("{} is {}, but the knots end at {}", key, stated, knot));
    }
    if (member_.x.back() > 1 + 1e-9) faults_.emplace_back("an x knot exceeds 1");
    if (member_.x.back() < 1) faults_.emplace_back("x = 1 is no knot, so LHAPDF throws at large x");
    for (std::size_t s = 1; s < member_.subgrids.size(); ++s) {
      const double below = member_.subgrids[s - 1].q.back();
      const double above = member_.subgrids[s].q.front();
      if (below != above)
        faults_.push_back(fmt::format("one subgrid ends at Q = {} and the next starts at {}", below, above));
    }
  }

  void flavours() {
    const int obeyed = Thresholds(obeyed_flavours(member_)).most();
    if (const int stated = keys_["NumFlavors"].optional_integer().value_or(obeyed);
        stated != obeyed && stated >= 3 && stated <= 6)
      faults_.push_back(fmt::format("NumFlavors is {}, but the grid has {} active flavours", stated, obeyed));
    if (!keys_["Flavors"]) return;
    std::vector<int> listed;
    for (const Setting& code : keys_["Flavors"].items())
      listed.push_back(code.integer() == 0 ? 21 : code.integer());
    if (!std::ranges::is_permutation(listed, member_.codes))
      faults_.emplace_back("Flavors differs from the grid's columns");
  }

  bool is_tabulated() const { return keys_["AlphaS_Type"] && lower(keys_["AlphaS_Type"].text()) == "ipol"; }

  void coupling() {
    if (!is_tabulated()) return;
    const std::vector<Setting> scales = keys_["AlphaS_Qs"].items();
    set_alpha_s(keys_, scales.front().number());
    if (scales.front().number() > member_.q_min() * 1.001 ||
        scales.back().number() < member_.q_max() / 1.001) {
      faults_.push_back(fmt::format("AlphaS_Qs covers {} to {}, but the grid {} to {} GeV",
                                    scales.front().number(), scales.back().number(), member_.q_min(),
                                    member_.q_max()));
    }
    if (!keys_["AlphaS_MZ"]) return;
    const AlphaS stated{keys_["AlphaS_MZ"].number(), z_mass(keys_)};
    if (stated.scale.q < scales.front().number() || stated.scale.q > scales.back().number()) return;
    if (const double found = set_alpha_s(keys_, stated.scale.q); std::abs(found / stated.value - 1) > 1e-3) {
      faults_.push_back(fmt::format("AlphaS_MZ is {}, but the table gives {:.6f} there; is AlphaS_Qs in GeV?",
                                    stated.value, found));
    }
  }

  void members() {
    int missing = 0;
    for (int m = 0; m < keys_.set->size; ++m) {
      missing += std::filesystem::exists(keys_.set->folder / member_file_name(keys_.set->name, m)) ? 0 : 1;
    }
    if (missing > 0)
      faults_.push_back(fmt::format("{} of the {} members have no file", missing, keys_.set->size));
  }

  const MemberData& member_;
  const Metadata& keys_;
  std::vector<std::string>& faults_;
};

void compare_with_evolution(const PdfMember& member, const Theory& theory, const Input& input,
                            SetReport& report) {
  const MemberData& data = member.data();
  const Table table = evolve(theory, input, {.x_max = kRegionEdges.back(), .q_max = data.q_max()});
  for (const std::string& warning : table.warnings()) {
    if (std::ranges::count(report.warnings, warning) == 0) report.warnings.push_back(warning);
  }
  for (const Flavour f : all_flavours(theory.qed.has_value())) {
    if (std::ranges::count(data.codes, code_of(f)) == 0) continue;
    for (std::size_t r = 1; r < kRegionEdges.size(); ++r) {
      if (kRegionEdges[r] > table.x_min())
        report.departures.push_back({f, std::max(kRegionEdges[r - 1], table.x_min()), kRegionEdges[r]});
    }
  }
  std::set<double> scales;
  for_each_departure(table, member, [&](Flavour f, double x, double q, double found) {
    scales.insert(q);
    for (Departure& departure : report.departures) {
      if (departure.flavour == f && x >= departure.x_from && x <= departure.x_to)
        departure.largest = std::max(departure.largest, found);
    }
  });
  for (const double q : scales) {
    try {
      report.alpha_s_departure =
          std::max(report.alpha_s_departure, std::abs(member.alpha_s(q) / table.alpha_s(q) - 1));
    } catch (const InputError&) {
      continue;  // Already among the faults.
    }
  }
}

}  // namespace
}  // namespace detail::inline sets::inline lhapdf

SetReport check_set(const PdfSet& set, int member, std::optional<Kind> kind) {
  const PdfMember grid = set.member(member);
  SetReport report{.name = set.name(), .q_start = grid.data().q_min()};
  detail::MetadataCheck(grid.data(), report.faults).run();
  try {
    if (const std::optional<std::string> fault = detail::error_type_warning(set))
      report.faults.push_back(*fault);
    const Input input = grid.input();
    const detail::Integrals integrals = detail::integrals_of(input.sample, input.x_min, input.photon);
    report.momentum = integrals.momentum();
    report.up_valence = integrals.valence(Flavour::u);
    report.down_valence = integrals.valence(Flavour::d);
    report.strange_valence = integrals.valence(Flavour::s);
    report.warnings = input.warnings;
    Theory theory = grid.theory();
    report.kind = theory.kind = kind.value_or(
        detail::KindEvidence(grid.data(), report.momentum).rather_than(theory.kind).value_or(theory.kind));
    report.warnings = detail::notices_in(input, theory).texts();
    if (theory.recombination)
      report.warnings.emplace_back("the set was evolved with recombination, and so is checked with it");
    detail::compare_with_evolution(grid, theory, input, report);
    report.solutions = detail::tried_solutions(grid, theory, input);
  } catch (const InputError& error) {
    report.faults.push_back(fmt::format("it cannot be evolved as it stands: {}", error.what()));
  }
  return report;
}

SetReport check_named_set(const std::string& name, std::optional<int> member, std::optional<Kind> kind) {
  const auto [set, named_member] = detail::split_member(name);
  if (member && named_member && member != named_member)
    throw InputError(name + " names a member, and --member another; give one of them");
  return check_set(PdfSet(set), member.value_or(named_member.value_or(0)), kind);
}

std::string SetReport::to_text() const {
  std::string text = fmt::format(
      "{}\n\nSum rules at Q = {} GeV, over the set's range of x\n  momentum  {:8.5f}\n  u - ubar  {:8.5f}\n"
      "  d - dbar  {:8.5f}\n  s - sbar  {:8.5f}\n\nMetadata faults: {}\n",
      name, q_start, momentum, up_valence, down_valence, strange_valence, faults.size());
  for (const std::string& fault : faults) text += fmt::format("  {}\n", fault);
  if (departures.empty()) return text;
  if (kind != Kind::unpolarised)
    text += fmt::format("\nEvolved with theory.kind: {}, for which the integrals above are no sum rules.\n",
                        name_of(kind));
  text +=
      "\nLargest departure from the set's own evolution, at the set's knots, relative to the value or to 1% "
      "of\n"
      "the largest flavour. Below 1e-3 it is within the numerical error of this check.\n        ";
  for (const Departure& departure : departures) {
    if (departure.flavour == departures.front().flavour) {
      text += fmt::format("{:>20}", fmt::format("{:.2g} < x < {:.2g}", departure.x_from, departure.x_to));
    }
  }
  for (const Departure& departure : departures) {
    if (departure.x_to == departures.front().x_to)
      text += fmt::format("\n  {:<6}", name_of(departure.flavour));
    text += fmt::format("{:20.1e}", departure.largest);
  }
  return text + fmt::format("\n  alpha_s{:19.1e}\n", alpha_s_departure) + detail::solutions_text(solutions);
}

}  // namespace partonflow
