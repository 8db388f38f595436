#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "partonflow/dis.hpp"
#include "partonflow/ensemble.hpp"
#include "partonflow/lhapdf.hpp"

namespace partonflow::detail::inline predict {

struct HadronMember {
  Input input;
  Theory theory;
  std::optional<PdfMember> stands_as =
      {};  ///< If it is set, the set's own values serve, and nothing evolves.
};

/// The distributions of one hadron or nucleus, with one member or several.
struct Hadron {
  Hadron(std::size_t count, std::function<HadronMember(std::size_t place)> make);
  explicit Hadron(const HadronMember& only);
  explicit Hadron(const Table& given);
  /// A whole set as it stands.
  explicit Hadron(const PdfSet& set);

  std::size_t members = 1;
  /// These two are empty for a given table.
  std::function<HadronMember(std::size_t place)> member;
  std::optional<HadronMember> first;
  std::optional<Table> table;
  Interpolation interpolation = Interpolation::smooth;  ///< For members that stand as they are.
  std::optional<Ensemble> ensemble;                     ///< It is set if the members give an uncertainty.

  int mass_number = 1;
  std::optional<int> protons;
  bool is_proton = true;
  double x_min = 0;
  double q_start = 0;

  const Theory& theory() const { return table ? table->theory() : first.value().theory; }
  bool has_equal_u_and_d() const;
};

/// Where the distributions of a target come from.
struct TargetSource {
  std::size_t hadron = 0;
  std::optional<Target> by_isospin = {};
  bool operator==(const TargetSource&) const = default;
};

using Hadrons = std::vector<Hadron>;

/// The first of the `candidates` that is this nucleus; failing that, a proton that makes it by isospin. Data
/// that are corrected to an isoscalar target need only its A. Throws InputError, which starts with `where`.
TargetSource source_for(const Hadrons& hadrons, std::span<const std::size_t> candidates, const Target& target,
                        bool is_isoscalar, const std::string& where);

}  // namespace partonflow::detail::inline predict
